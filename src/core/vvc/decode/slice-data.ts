// slice_data (7.3.11.1): parses runs of CTUs into records.

import { readBits, skipBits, startReading } from "../../base/bit-reader";
import {
  cabacOverran,
  cabacPosition,
  decodeTerminate,
  restoreCabac,
  saveCabac,
  startCabac,
} from "../../base/cabac-reader";
import { skipSentBytes } from "../../base/emulation-prevention";
import { closeRecord, openRecord } from "../../base/schedule/batch";
import { Worker } from "../../base/schedule/crew";
import { offerRun, parsesSideBySide } from "../../base/schedule/runs";
import { FILTER_RECORD_BYTES, parseCtuFilters } from "../filter/index";
import { beginAffineModels } from "../motion/affine-model";
import { clearHistory } from "../motion/history";
import { loadSif, saveSif } from "../motion/sif";
import { initialiseContexts } from "../syntax/contexts";
import { SLICE_HEADER_BYTES, SliceType } from "../syntax/headers";
import { setRoot } from "../syntax/partition";
import { CodingUnit, Ctu } from "../syntax/record";
import { RUN_BYTES } from "../syntax/runs";
import { useContexts } from "./bins";
import { decodeCodingTrees } from "./ctu/coding-tree";
import { concealTree } from "./ctu/conceal";
import { ENTROPY_STATE_BYTES, Parser } from "./parser";
import { RunStart } from "./slice-work";
import { Record } from "./stages";

function describeCtu(parser: Parser, ctu: Ctu, column: i32): void {
  const run = parser.run;
  const pps = parser.pps;
  const ctbLog2 = parser.sps.ctbLog2;
  ctu.x = column << ctbLog2;
  ctu.y = run.row << ctbLog2;
  ctu.width = min(1 << ctbLog2, pps.width - ctu.x);
  ctu.height = min(1 << ctbLog2, pps.height - ctu.y);
  ctu.first = changetype<CodingUnit>(ctu.filters + FILTER_RECORD_BYTES);
  ctu.tileIndex = run.tileRow * pps.tileColumnCount + run.tileColumn;
  ctu.hasLeft = column > run.left;
  ctu.hasAbove = run.row > run.top;
  parser.ctu = ctu;
}

/** Reads the loop filters' syntax, and readies the root of the coding tree. */
function beginCtu(parser: Parser, ctu: Ctu): void {
  const sps = parser.sps;
  // Wavefronts hide the CTU above and to the right.
  const reach = min(ctu.x + ((sps.entropyCodingSyncEnabled ? 1 : 2) << sps.ctbLog2), parser.run.right << sps.ctbLog2);
  const aboveEnd = ctu.hasAbove ? min(reach, parser.pps.width) : 0;
  setRoot(parser, parser.root, ctu.x, ctu.y, aboveEnd, ctu.hasLeft ? ctu.y + ctu.height : 0);
  ctu.hasIntra = false;
  parser.cursor = changetype<usize>(ctu.first);
  parseCtuFilters(parser, ctu);
}

function parseCtu(parser: Parser, ctu: Ctu): void {
  beginCtu(parser, ctu);
  const isInter = parser.sh.type !== SliceType.I;
  if (isInter) loadSif(parser, ctu, parser.droppedSifEdges);
  if (isInter) beginAffineModels(parser, ctu, parser.root.aboveEnd);
  decodeCodingTrees(parser);
  if (isInter) saveSif(parser, ctu, parser.droppedSifEdges);
  if (cabacOverran()) parser.isDamaged = true;
}

function decodeCtu(worker: Worker, parser: Parser, column: i32): void {
  const record = changetype<Record>(openRecord(worker, column, parser.run.row, parser.run.right));
  const ctu = record.ctu;
  describeCtu(parser, ctu, column);
  if (!parser.isDamaged) parseCtu(parser, ctu);
  if (parser.isDamaged) {
    parser.sh = parser.slices.standIn;
    parser.qp = parser.sh.qp;
    parser.temporalMotion = parser.slices.standInMotion;
    beginCtu(parser, ctu);
    concealTree(parser, parser.root);
  }
  ctu.end = changetype<CodingUnit>(parser.cursor);
  record.sh = parser.sh;
}

function takeSlice(parser: Parser): void {
  const slices = parser.slices;
  parser.sh = THREADS ? parser.ownSliceHeader : slices.header;
  if (THREADS && parser.sliceSerial !== slices.serial) {
    memory.copy(changetype<usize>(parser.sh), changetype<usize>(slices.header), SLICE_HEADER_BYTES);
    parser.sliceSerial = slices.serial;
  }
  const sh = parser.sh;
  const ph = parser.ph;
  const isIntra = sh.type === SliceType.I;
  parser.temporalMotion = slices.temporalMotion;
  parser.qpSubdivision = parser.pps.cuQpDeltaEnabled ? (isIntra ? ph.qpSubdivIntra : ph.qpSubdivInter) : -1;
  parser.chromaOffsetSubdivision = -1;
  if (sh.cuChromaQpOffsetEnabled) {
    parser.chromaOffsetSubdivision = isIntra ? ph.chromaOffsetSubdivIntra : ph.chromaOffsetSubdivInter;
  }
  parser.qp = parser.previousQp = sh.qp;
  parser.chromaOffsets = 0;
  parser.awaitsQpDelta = parser.awaitsChromaOffsets = false;
}

/** Starts on the substream on offer. With entry points, this leaves the next one on offer. */
function openSubstream(parser: Parser): void {
  const slices = parser.slices;
  const sh = parser.sh;
  const start = slices.substream;
  let end = slices.rbspEnd;
  if (slices.substreamIndex < sh.entryPointCount) {
    startReading(slices.rbsp, i32(end - slices.rbsp), ascii("slice header"));
    skipBits(sh.entryPointPosition + slices.substreamIndex++ * sh.entryPointBits);
    end = slices.substream = skipSentBytes(start, min(u32(readBits(sh.entryPointBits)), 1 << 30) + 1, end);
  }
  startCabac(start, end);
}

function takeRun(parser: Parser): void {
  const slices = parser.slices;
  takeSlice(parser);
  memory.copy(changetype<usize>(parser.run), changetype<usize>(slices.run), RUN_BYTES);
  useContexts(parser.entropyState);
  clearHistory(parser);
  parser.isDamaged = slices.isLost;
  if (slices.start === RunStart.Continued) {
    restoreCabac(slices.cabac);
    parser.previousQp = slices.previousQp;
  } else openSubstream(parser);
  if (slices.start !== RunStart.Fresh) memory.copy(parser.entropyState, slices.entropyState, ENTROPY_STATE_BYTES);
  else {
    initialiseContexts(parser.entropyState, parser.sh);
    if (FULL_CHROMA) parser.palettePredictor(false).size = parser.palettePredictor(true).size = 0;
  }
}

/** Writes down what the next run needs from the end of this one. */
function handOver(parser: Parser, hasEntryPoints: bool): void {
  const slices = parser.slices;
  if (slices.start === RunStart.Continued) {
    saveCabac(slices.cabac);
    memory.copy(slices.entropyState, parser.entropyState, ENTROPY_STATE_BYTES);
    slices.previousQp = parser.previousQp;
    slices.isLost = parser.isDamaged;
  } else if (!hasEntryPoints) {
    slices.substream = min(cabacPosition(), slices.rbspEnd);
    slices.isLost = parser.isDamaged;
  }
}

export function parseRun(worker: Worker): void {
  const parser = changetype<Parser>(worker.context);
  const slices = parser.slices;
  takeRun(parser);
  const hasNext = slices.run.advance(parser.pps);
  let next = parser.sps.entropyCodingSyncEnabled ? RunStart.Wavefront : RunStart.Continued;
  if (!hasNext || slices.run.row === slices.run.top) next = RunStart.Fresh;
  const hasEntryPoints = parser.sh.entryPointCount > 0;
  const offersEarly = hasNext && hasEntryPoints && next !== RunStart.Continued && parsesSideBySide();
  slices.start = next;
  if (hasEntryPoints) slices.isLost = false;

  const run = parser.run;
  for (let column = run.left; column < run.right; column++) {
    decodeCtu(worker, parser, column);
    if (column === run.left) {
      if (next === RunStart.Wavefront) memory.copy(slices.entropyState, parser.entropyState, ENTROPY_STATE_BYTES);
      if (offersEarly) offerRun(worker);
    }
    if (column === run.right - 1) {
      if (next !== RunStart.Continued && !parser.isDamaged) parser.isDamaged = !decodeTerminate();
      if (parser.isDamaged) slices.isDamaged = true;
      if (hasNext && !offersEarly) {
        handOver(parser, hasEntryPoints);
        offerRun(worker);
      }
    }
    closeRecord(worker, parser.cursor);
  }
}
