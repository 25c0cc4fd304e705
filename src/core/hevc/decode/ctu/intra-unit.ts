// The modes or the PCM samples of an intra coding unit (7.3.8.5, 7.3.8.7).

import { bytePointer, readBits, startReading } from "../../../base/bit-reader";
import { cabacEnd, cabacPosition, decodeBypassBins, startCabac } from "../../../base/cabac-reader";
import { markTransformEdges } from "../../filter/edges";
import { storeCollocated } from "../../motion/collocated";
import { BlockCommand, CommandKind } from "../../syntax/commands";
import { Ctx } from "../../syntax/context-variables";
import { chromaModeOf, modeOfRemainder, probableMode, probableModes } from "../../syntax/intra-modes";
import { storeMotion } from "../../syntax/neighbours";
import { INTRA_DC } from "../../syntax/record";
import { readBin, readBinFlag, readBypassBin } from "../bins";
import { modeOfPart, Parser, PartMode } from "../parser";

const DERIVED_CHROMA_MODE: i32 = 4;
/** Repeats a byte for all four partitions. */
const EVERY_BYTE: i32 = 0x01010101;

function storeIntra(parser: Parser, x: i32, y: i32, size: i32, mode: i32): void {
  const motion = parser.candidate(0);
  motion.reset(mode);
  storeMotion(parser, x, y, size, size, motion);
  storeCollocated(parser, x, y, size, size, motion);
}

function readChromaModes(parser: Parser, count: i32): void {
  let modes = 0;
  let derived = 0;
  for (let part = 0; part < count; part++) {
    const intra_chroma_pred_mode = readBinFlag(parser, Ctx.IntraChromaPredMode)
      ? decodeBypassBins(2)
      : DERIVED_CHROMA_MODE;
    const lumaMode = modeOfPart(parser.lumaModes, part);
    modes |= chromaModeOf(intra_chroma_pred_mode, lumaMode, parser.sps.chromaArrayType) << (8 * part);
    derived |= i32(intra_chroma_pred_mode === DERIVED_CHROMA_MODE) << part;
  }
  parser.chromaModes = count === 1 ? modes * EVERY_BYTE : modes;
  parser.derivedChromaModes = count === 1 ? -derived : derived;
}

/** The modes of coding_unit() (7.3.8.5), as 8.4.2 and 8.4.3 derive them. */
export function readIntraModes(parser: Parser, x: i32, y: i32, log2Size: i32): void {
  const count = parser.partMode === PartMode.PartNxN ? 4 : 1;
  const size = count === 1 ? 1 << log2Size : 1 << (log2Size - 1);
  let isProbable = 0;
  for (let part = 0; part < count; part++) isProbable |= readBin(parser, Ctx.PrevIntraLumaPred) << part;
  let modes = 0;
  for (let part = 0; part < count; part++) {
    const xPb = x + (part & 1) * size;
    const yPb = y + (part >> 1) * size;
    const probable = probableModes(parser, xPb, yPb);
    let mode: i32;
    if (((isProbable >> part) & 1) !== 0) {
      const mpm_idx = readBypassBin() === 0 ? 0 : 1 + readBypassBin();
      mode = probableMode(probable, mpm_idx);
    } else {
      mode = modeOfRemainder(probable, decodeBypassBins(5));
    }
    storeIntra(parser, xPb, yPb, size, mode);
    modes |= mode << (8 * part);
  }
  parser.lumaModes = count === 1 ? modes * EVERY_BYTE : modes;
  const format = parser.sps.chromaArrayType;
  if (format !== 0) readChromaModes(parser, format === 3 ? count : 1);
}

/** pcm_sample() (7.3.8.7) */
export function readPcmSamples(parser: Parser, x: i32, y: i32, log2Size: i32): void {
  const sps = parser.sps;
  const size = 1 << log2Size;
  storeIntra(parser, x, y, size, INTRA_DC);
  markTransformEdges(parser.ctu, x, y, size);
  const end = cabacEnd();
  let from = cabacPosition();
  for (let cIdx = 0; cIdx < parser.picture.planeCount; cIdx++) {
    const shiftX = sps.shiftX(cIdx);
    const shiftY = sps.shiftY(cIdx);
    const count = (size * size) >> (shiftX + shiftY);
    const bits = cIdx === 0 ? sps.pcmLumaDepth : sps.pcmChromaDepth;
    const bytes = (count * bits) >> 3;
    if (from + usize(bytes) > end) {
      parser.isDamaged = true;
      return;
    }
    const command = changetype<BlockCommand>(parser.cursor);
    command.start(CommandKind.Pcm, cIdx, x >> shiftX, y >> shiftY);
    command.width = u16(size >> shiftX);
    command.height = u16(size >> shiftY);
    parser.cursor += offsetof<BlockCommand>();
    startReading(from, bytes, 0);
    for (let left = count; left > 0; left--, parser.cursor += 2)
      store<u16>(parser.cursor, readBits(bits) << (sps.depth(cIdx) - bits));
    from = bytePointer();
  }
  startCabac(from, end);
}
