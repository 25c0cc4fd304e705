// slice_data() (7.3.11.1), read into records one run at a time, by whichever thread takes the run.

import { readBits, skipBits, startReading } from "../../base/bit-reader";
import {
  cabacOverran,
  cabacPosition,
  decodeTerminate,
  restoreCabac,
  saveCabac,
  startCabac,
} from "../../base/cabac-reader";
import { counters } from "../../base/decoder-state";
import { skipSentBytes } from "../../base/emulation-prevention";
import { awaitRecord, finishOrQueueRecord } from "../../base/schedule/batch";
import { offerRun, parsesSideBySide } from "../../base/schedule/runs";
import { currentSlice, hasNextSlice, takeNextSlice } from "../../base/schedule/slice-queue";
import { Worker } from "../../base/schedule/workers";
import { startAffineModels } from "../motion/affine-model";
import { clearHistory } from "../motion/history";
import { loadSif, saveSif } from "../motion/sif";
import { initContexts } from "../syntax/context-variables";
import { FILTER_RECORD_BYTES } from "../syntax/ctu-filters";
import { setRoot } from "../syntax/partition";
import { CodingUnit, CtuRecord } from "../syntax/record";
import { SLICE_HEADER_BYTES, SliceType } from "../syntax/slice-header";
import { RUN_BYTES } from "../syntax/tiles";
import { readCodingTrees } from "./ctu/coding-tree";
import { concealTree } from "./ctu/conceal";
import { readCtuFilters } from "./ctu/filters";
import { RunStart } from "./handover";
import { ENTROPY_STATE_BYTES, Parser } from "./parser";
import { enterTileArea } from "./tile-lines";

function describeCtu(parser: Parser, ctu: CtuRecord, column: i32): void {
  const run = parser.run;
  const pps = parser.pps;
  const log2CtbSize = parser.sps.log2CtbSize;
  ctu.x = column << log2CtbSize;
  ctu.y = run.row << log2CtbSize;
  ctu.width = min(1 << log2CtbSize, pps.width - ctu.x);
  ctu.height = min(1 << log2CtbSize, pps.height - ctu.y);
  ctu.first = changetype<CodingUnit>(ctu.filters + FILTER_RECORD_BYTES);
  ctu.tileIndex = run.tileRow * pps.tileColumns + run.tileColumn;
  ctu.hasLeft = column > run.left;
  ctu.hasAbove = run.row > run.top;
  parser.ctu = ctu;
}

/** Reads the loop filters' syntax, and readies the root of the coding tree. */
function startCtu(parser: Parser, ctu: CtuRecord): void {
  const sps = parser.sps;
  // Wavefronts hide the CTU above and to the right.
  const reach = min(
    ctu.x + ((sps.entropy_coding_sync_enabled_flag ? 1 : 2) << sps.log2CtbSize),
    parser.run.right << sps.log2CtbSize,
  );
  const aboveEnd = ctu.hasAbove ? min(reach, parser.pps.width) : 0;
  setRoot(parser, parser.root, ctu.x, ctu.y, aboveEnd, ctu.hasLeft ? ctu.y + ctu.height : 0);
  ctu.hasIntra = false;
  parser.cursor = changetype<usize>(ctu.first);
  readCtuFilters(parser, ctu);
}

/** coding_tree_unit() (7.3.11.2) */
function readCtu(parser: Parser, ctu: CtuRecord): void {
  startCtu(parser, ctu);
  const isInter = parser.sh.slice_type !== SliceType.I;
  if (isInter) loadSif(parser, ctu, parser.droppedSifEdges);
  if (isInter) startAffineModels(parser, ctu, parser.root.aboveEnd);
  readCodingTrees(parser);
  if (isInter) saveSif(parser, ctu, parser.droppedSifEdges);
  if (cabacOverran()) parser.isDamaged = true;
}

function decodeCtu(worker: Worker, parser: Parser, column: i32): void {
  const ctu = changetype<CtuRecord>(awaitRecord(worker, column, parser.run.row, parser.run.right));

  describeCtu(parser, ctu, column);
  if (!parser.isDamaged) readCtu(parser, ctu);
  if (parser.isDamaged) {
    parser.sh = parser.handover.standIn;
    parser.qpY = parser.sh.sliceQp;
    parser.temporalMotion = parser.sh.temporalMotion;
    startCtu(parser, ctu);
    concealTree(parser, parser.root);
  }
  ctu.end = changetype<CodingUnit>(parser.cursor);
  ctu.sh = parser.sh;
}

function takeSlice(parser: Parser): void {
  const handover = parser.handover;
  if (THREADS) parser.enterPicture(handover.current);
  parser.sh = THREADS ? parser.ownSliceHeader : handover.header;
  if (THREADS && parser.sliceSerial !== handover.serial) {
    memory.copy(changetype<usize>(parser.sh), changetype<usize>(handover.header), SLICE_HEADER_BYTES);
    parser.sliceSerial = handover.serial;
  }
  const sh = parser.sh;
  const ph = parser.ph;
  const isIntra = sh.slice_type === SliceType.I;
  parser.temporalMotion = sh.temporalMotion;
  parser.qpSubdivision = parser.pps.cu_qp_delta_enabled_flag ? (isIntra ? ph.qpSubdivIntra : ph.qpSubdivInter) : -1;
  parser.chromaOffsetSubdivision = -1;
  if (sh.cu_chroma_qp_offset_enabled_flag) {
    parser.chromaOffsetSubdivision = isIntra ? ph.chromaOffsetSubdivIntra : ph.chromaOffsetSubdivInter;
  }
  parser.qpY = parser.previousQp = sh.sliceQp;
  parser.chromaOffsets = 0;
  parser.awaitsQpDelta = parser.awaitsChromaOffsets = false;
}

/** Starts on the substream on offer. With entry points, this leaves the next one on offer. */
function startSubstream(parser: Parser): void {
  const handover = parser.handover;
  const sh = parser.sh;
  const start = handover.substream;
  let end = sh.end;
  if (handover.substreamIndex < sh.entryPointCount) {
    startReading(sh.rbsp, i32(end - sh.rbsp), ascii("slice header"));
    skipBits(sh.entryPointsAt + handover.substreamIndex++ * sh.entryPointBits);
    end = handover.substream = skipSentBytes(start, min(u32(readBits(sh.entryPointBits)), 1 << 30) + 1, end);
  }
  startCabac(start, end);
}

function takeRun(parser: Parser): void {
  const handover = parser.handover;
  takeSlice(parser);
  memory.copy(changetype<usize>(parser.run), changetype<usize>(handover.run), RUN_BYTES);

  if (TILE_LINES) enterTileArea(parser);
  clearHistory(parser);
  parser.isDamaged = handover.isLost;
  if (handover.start === RunStart.Continued) {
    restoreCabac(handover.cabac);
    parser.previousQp = handover.previousQp;
  } else startSubstream(parser);
  if (handover.start !== RunStart.Fresh) memory.copy(parser.entropyState, handover.entropyState, ENTROPY_STATE_BYTES);
  else {
    initContexts(parser.entropyState, parser.sh);
    if (FULL_CHROMA) parser.palettePredictor(false).size = parser.palettePredictor(true).size = 0;
  }
}

/** Writes down what the next run needs from the end of this one. */
function handOver(parser: Parser, hasEntryPoints: bool): void {
  const handover = parser.handover;
  if (handover.start === RunStart.Continued) {
    saveCabac(handover.cabac);
    memory.copy(handover.entropyState, parser.entropyState, ENTROPY_STATE_BYTES);
    handover.previousQp = parser.previousQp;
    handover.isLost = parser.isDamaged;
  } else if (!hasEntryPoints) {
    handover.substream = min(cabacPosition(), handover.header.end);
    handover.isLost = parser.isDamaged;
  }
}

/** Offers the next slice's first run, if its header has been read. A slice needs nothing from the one before. */
function offerNextSlice(worker: Worker, parser: Parser): void {
  if (worker.hasPassedOn || !takeNextSlice()) return;
  parser.handover.startSlice(parser.handover.queued(currentSlice()), parser.pps);
  offerRun(worker);
}

export function readRun(worker: Worker): void {
  const parser = changetype<Parser>(worker.context);
  const handover = parser.handover;
  const header = handover.header;
  takeRun(parser);
  const hasNext = handover.run.advance(parser.pps);
  let next = parser.sps.entropy_coding_sync_enabled_flag ? RunStart.Wavefront : RunStart.Continued;
  if (!hasNext || handover.run.row === handover.run.top) next = RunStart.Fresh;
  const hasEntryPoints = parser.sh.entryPointCount > 0;
  const offersEarly = hasNext && hasEntryPoints && next !== RunStart.Continued && parsesSideBySide();
  handover.start = next;
  if (hasEntryPoints) handover.isLost = false;
  if (THREADS && !hasNext && parsesSideBySide() && hasNextSlice()) {
    counters().overlappedSlices++;
    offerNextSlice(worker, parser);
  }

  const run = parser.run;
  for (let column = run.left; column < run.right; column++) {
    decodeCtu(worker, parser, column);
    if (column === run.left) {
      if (next === RunStart.Wavefront) memory.copy(handover.entropyState, parser.entropyState, ENTROPY_STATE_BYTES);
      if (offersEarly) offerRun(worker);
    }
    if (column === run.right - 1) {
      if (next !== RunStart.Continued && !parser.isDamaged) parser.isDamaged = !decodeTerminate();
      if (parser.isDamaged) header.isDamaged = true;
      if (hasNext && !offersEarly) {
        handOver(parser, hasEntryPoints);
        offerRun(worker);
      }
      if (THREADS && !hasNext) offerNextSlice(worker, parser);
    }
    finishOrQueueRecord(worker, parser.cursor);
  }
}
