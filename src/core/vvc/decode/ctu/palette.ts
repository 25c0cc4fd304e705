// palette_coding (7.3.11.6) and its decoding process (8.4.5.3): the record gets the unit's finished samples.

import { decodeBypassBins, decodeExpGolomb } from "../../../base/cabac-reader";
import { levelScale } from "../../../base/quantisation";
import { Ctx } from "../../syntax/context-variables";
import { CodingUnit, Components } from "../../syntax/record";
import { readBin, readBypassFlag, readTruncatedBinary } from "../bins";
import { MAX_PALETTE_PREDICTOR, PalettePredictor, PaletteScan, Parser } from "../parser";
import { readChromaQpOffset, readQpDelta, setQps } from "./qp";

const GROUP_SIZE = 16;

/** Copies the reused colours into the palette. Returns a bit for each of them. */
function readReusedColours(parser: Parser, predictor: PalettePredictor, capacity: i32): u64 {
  const palette = parser.palette;
  let reused: u64 = 0;
  palette.size = 0;
  for (let index = 0; index < predictor.size && palette.size < capacity; index++) {
    const run = decodeExpGolomb(0);
    if (run === 1) break;
    if (run > 1) index += run - 1;
    if (index >= predictor.size) {
      parser.isDamaged = true;
      break;
    }
    reused |= u64(1) << u64(index);
    palette.setColour(palette.size++, predictor.colour(index));
  }
  return reused;
}

function firstComponent(cu: CodingUnit): i32 {
  return i32(cu.components === Components.Chroma);
}

function componentEnd(cu: CodingUnit): i32 {
  return cu.components === Components.Luma ? 1 : 3;
}

function readNewColours(parser: Parser, cu: CodingUnit, capacity: i32): void {
  const palette = parser.palette;
  const first = palette.size;
  const added = first < capacity ? decodeExpGolomb(0) : 0;
  if (added > capacity - first) parser.isDamaged = true;
  else palette.size += added;
  // A luma unit inside a single tree leaves grey chroma in the predictor.
  const grey = cu.components === Components.Luma ? u64(0x100010000) << u64(parser.sps.bitDepth - 1) : 0;
  for (let index = first; index < palette.size; index++) palette.setColour(index, grey);
  for (let cIdx = firstComponent(cu); cIdx < componentEnd(cu); cIdx++) {
    for (let index = first; index < palette.size; index++) {
      const value = u64(decodeBypassBins(parser.sps.bitDepth));
      palette.setColour(index, palette.colour(index) | (value << u64(16 * cIdx)));
    }
  }
}

/** The new predictor is the palette, followed by the old colours that it did not reuse. */
function updatePredictor(palette: PalettePredictor, predictor: PalettePredictor, reused: u64, capacity: i32): void {
  let size = palette.size;
  for (let index = 0; index < predictor.size && size < capacity; index++) {
    if (!((reused >> u64(index)) & 1)) palette.setColour(size++, predictor.colour(index));
  }
  for (let index = 0; index < size; index++) predictor.setColour(index, palette.colour(index));
  predictor.size = size;
}

/** The scan position of the sample in the line before. */
function lineBefore(scan: PaletteScan, position: i32): i32 {
  return (position ^ ((1 << scan.log2LineLength) - 1)) - (1 << scan.log2LineLength);
}

function runContext(scan: PaletteScan, distance: i32): i32 {
  return Ctx.RunCopy + (scan.runCopies ? 5 + ((min(distance, 4) + 1) >> 1) : min(distance, 4));
}

/** A new run never continues the one before, so its index skips the value that would. */
function readRunIndex(scan: PaletteScan, indices: usize, position: i32, previousCopies: i32): i32 {
  if (!position) return readTruncatedBinary(scan.indexCount);
  const excluded = i32(load<u8>(indices + (previousCopies ? lineBefore(scan, position) : position - 1)));
  const index = readTruncatedBinary(scan.indexCount - 1);
  return index + i32(index >= excluded);
}

/** The indices of a group, by scan position. */
function readIndices(parser: Parser, first: i32, end: i32): void {
  const scan = parser.paletteScan;
  const indices = parser.paletteIndices;
  // Bit 0 is for the position before the group.
  let copies = scan.runCopies;
  let starts = 0;
  for (let position = first; position < end; position++) {
    if (!position || !readBin(parser, runContext(scan, position - scan.runStart - 1))) {
      scan.runCopies =
        position >> scan.log2LineLength && !scan.runCopies ? readBin(parser, Ctx.CopyAbovePaletteIndices) : 0;
      scan.runStart = position;
      starts |= 2 << (position - first);
    }
    copies |= scan.runCopies << (position - first + 1);
  }
  for (let position = first; position < end; position++, copies >>= 1, starts >>= 1) {
    let index: i32;
    if (copies & 2) index = load<u8>(indices + lineBefore(scan, position));
    else index = starts & 2 ? readRunIndex(scan, indices, position, copies & 1) : load<u8>(indices + position - 1);
    store<u8>(indices + position, index);
  }
}

function readEscape(parser: Parser, cu: CodingUnit, cIdx: i32): i32 {
  const sps = parser.sps;
  const qp = max(i32(cIdx === 0 ? cu.qpY : cIdx === 1 ? cu.qpCb : cu.qpCr) + sps.qpBdOffset, sps.minTsQp);
  const level = decodeExpGolomb(5);
  if (level >> (sps.bitDepth + 1)) parser.isDamaged = true;
  const scaled = i64(level) * i64(levelScale(qp));
  return i32(min((scaled + 32) >> 6, i64((1 << sps.bitDepth) - 1)));
}

/** Writes one component's samples of a group, reading the escape values among them. */
function readSamples(parser: Parser, cu: CodingUnit, cIdx: i32, block: usize, first: i32, end: i32): void {
  const sps = parser.sps;
  const scan = parser.paletteScan;
  const isSubsampled = cIdx > 0 && cu.components === Components.Both;
  const shiftX = isSubsampled ? sps.chromaShiftX : 0;
  const shiftY = isSubsampled ? sps.chromaShiftY : 0;
  const log2Width = i32(cu.log2Width) - (cIdx ? sps.chromaShiftX : 0);
  for (let position = first; position < end; position++) {
    const line = position >> scan.log2LineLength;
    const along = (line & 1 ? ~position : position) & ((1 << scan.log2LineLength) - 1);
    const x = scan.isTransposed ? line : along;
    const y = scan.isTransposed ? along : line;
    if ((x & shiftX) | (y & shiftY)) continue;
    const index = i32(load<u8>(parser.paletteIndices + position));
    const isEscape = index === parser.palette.size;
    const sample = isEscape ? readEscape(parser, cu, cIdx) : i32(parser.palette.colour(index) >> u64(16 * cIdx));
    store<u16>(block + 2 * (((y >> shiftY) << log2Width) + (x >> shiftX)), sample);
  }
}

function readBlock(parser: Parser, cu: CodingUnit): void {
  const sps = parser.sps;
  const scan = parser.paletteScan;
  const isChroma = cu.components === Components.Chroma;
  const log2Width = i32(cu.log2Width) - (isChroma ? sps.chromaShiftX : 0);
  const log2Height = i32(cu.log2Height) - (isChroma ? sps.chromaShiftY : 0);
  const area = 1 << (log2Width + log2Height);
  const lumaBytes = isChroma ? 0 : 2 * area;
  const chromaBytes =
    cu.components === Components.Luma ? 0 : (2 * cu.width * cu.height) >> (sps.chromaShiftX + sps.chromaShiftY);
  cu.field = parser.reserve(lumaBytes + 2 * chromaBytes);
  scan.log2LineLength = scan.isTransposed ? log2Height : log2Width;
  scan.runStart = scan.runCopies = 0;
  if (scan.indexCount === 1) memory.fill(parser.paletteIndices, 0, area);
  for (let first = 0; first < area; first += GROUP_SIZE) {
    if (scan.indexCount > 1) readIndices(parser, first, first + GROUP_SIZE);
    for (let cIdx = firstComponent(cu); cIdx < componentEnd(cu); cIdx++) {
      const block = cu.field + (cIdx ? lumaBytes + (cIdx - 1) * chromaBytes : 0);
      readSamples(parser, cu, cIdx, block, first, first + GROUP_SIZE);
    }
  }
}

/** palette_coding() (7.3.11.6). `inDualTree` tells a slice's separate trees from a luma unit of a single tree. */
export function readPalette(parser: Parser, cu: CodingUnit, inDualTree: bool): void {
  const scan = parser.paletteScan;
  const predictor = parser.palettePredictor(cu.components === Components.Chroma);
  const capacity = cu.components === Components.Both || !parser.sps.chromaFormat ? 31 : 15;
  const reused = readReusedColours(parser, predictor, capacity);
  readNewColours(parser, cu, capacity);
  const hasEscapes = !parser.palette.size || readBypassFlag() !== 0;
  scan.indexCount = parser.palette.size + i32(hasEscapes);
  scan.isTransposed = scan.indexCount > 1 && readBin(parser, Ctx.PaletteTranspose) !== 0;
  if (hasEscapes && parser.awaitsQpDelta && cu.components & Components.Luma) readQpDelta(parser);
  if (hasEscapes && parser.awaitsChromaOffsets && cu.components & Components.Chroma) readChromaQpOffset(parser);
  setQps(parser, cu);
  readBlock(parser, cu);
  updatePredictor(parser.palette, predictor, reused, inDualTree ? 31 : MAX_PALETTE_PREDICTOR);
}
