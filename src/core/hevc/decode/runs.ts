// slice_segment_data() (7.3.8.1), read into records one run at a time, by whichever thread takes the run.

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
import { copyBytes } from "../../base/kernels/block";
import { awaitRecord, finishOrQueueRecord } from "../../base/schedule/batch";
import { offerRun, parsesSideBySide } from "../../base/schedule/runs";
import { Worker } from "../../base/schedule/workers";
import { Available } from "../syntax/context";
import { CONTEXT_VARIABLES_BYTES, initContexts } from "../syntax/context-variables";
import { loadNeighbours, saveNeighbours, saveSaoCtu } from "../syntax/neighbours";
import { CtuRecord } from "../syntax/record";
import { SLICE_HEADER_BYTES } from "../syntax/slice-header";
import { readCodingTree } from "./ctu/coding-tree";
import { concealCtu } from "./ctu/conceal";
import { readCtuFilters } from "./ctu/filters";
import { Parser } from "./parser";
import { Stream } from "./stream";

/** Where the substream that starts at `from` ends. */
function substreamEnd(stream: Stream, substream: i32, from: usize): usize {
  const segment = stream.segment;
  if (substream >= segment.entryPointCount) return segment.end;
  startReading(segment.unit, i32(segment.data - segment.unit), 0);
  skipBits(segment.entryPointsAt + substream * segment.entryPointBits);
  return skipSentBytes(from, u32(readBits(segment.entryPointBits)) + 1, segment.end);
}

function offerSubstream(worker: Worker, stream: Stream, address: i32, substream: i32, data: usize): void {
  const handover = stream.handover;
  handover.address = address;
  handover.substream = substream;
  handover.data = data;
  handover.isLost = handover.startsSegment = false;
  offerRun(worker);
}

/** Leaves the state for the next run of the substream, or for a dependent slice segment. */
function handOver(parser: Parser, address: i32): void {
  const handover = parser.stream.handover;
  saveCabac(handover);
  copyBytes(parser.stream.handoverContexts, parser.contextVariables, CONTEXT_VARIABLES_BYTES);
  handover.address = address;
  handover.data = 0;
  handover.qpY = parser.qpY;
  handover.isLost = parser.isDamaged;
  handover.startsSegment = false;
}

/** Sets the contexts and the QP predictor at a substream's first CTU, unless a dependent segment keeps them (9.3.1). */
function startSubstream(parser: Parser, isDependent: bool): void {
  const ctu = parser.ctu;
  const startsRow = ctu.column === parser.tile.left;
  const startsWavefront = startsRow && parser.pps.entropy_coding_sync_enabled_flag;
  if (isDependent && !startsWavefront && !(startsRow && ctu.row === parser.tile.top)) return;
  parser.qpY = parser.sh.sliceQp;
  if (startsWavefront && (parser.available & Available.AboveRight) !== 0) {
    copyBytes(parser.contextVariables, parser.stream.wavefrontContexts, CONTEXT_VARIABLES_BYTES);
  } else {
    initContexts(parser.contextVariables, parser.sh.initType, parser.sh.sliceQp);
  }
}

/** coding_tree_unit() (7.3.8.2) and the flag after it. Returns that flag, and sets `isDamaged` if the data was bad. */
function readCtu(parser: Parser): bool {
  const sh = parser.sh;
  parser.cursor = parser.ctu.commands;
  if (sh.sao_luma_flag || sh.sao_chroma_flag) readCtuFilters(parser);
  readCodingTree(parser, 0, 0, parser.sps.log2CtbSize);
  const end_of_slice_segment_flag = decodeTerminate();
  if (cabacOverran()) parser.isDamaged = true;
  return end_of_slice_segment_flag;
}

function submitRecord(worker: Worker, parser: Parser, isDeblocked: bool): void {
  const ctu = parser.ctu;
  ctu.commandsEnd = parser.cursor;
  saveNeighbours(parser, isDeblocked);
  saveSaoCtu(parser, ctu);
  if (ctu.column === parser.tile.left + 1 && parser.pps.entropy_coding_sync_enabled_flag) {
    copyBytes(parser.stream.wavefrontContexts, parser.contextVariables, CONTEXT_VARIABLES_BYTES);
  }
  finishOrQueueRecord(worker, parser.cursor);
}

function concealRecord(worker: Worker, parser: Parser, ctu: CtuRecord, order: i32): void {
  loadNeighbours(parser, ctu, order);
  concealCtu(parser);
  submitRecord(worker, parser, false);
}

function concealRun(worker: Worker, parser: Parser, column: i32, row: i32): void {
  const stream = parser.stream;
  const tile = parser.tile;
  const gapEnd = stream.handover.gapEnd;
  // A gap is a slice of its own, whichever slice this thread saw last. The slices beside it decide on the borders.
  parser.sh.firstCtu = -1;
  parser.sliceSerial = stream.sliceSerial - 1;
  let order = stream.tiles.order(column, row, tile);
  for (; column < tile.right && order < gapEnd; column++) {
    concealRecord(worker, parser, changetype<CtuRecord>(awaitRecord(worker, column, row, tile.right)), order++);
  }
  stream.handover.address = stream.nextAddress = stream.tiles.after(column - 1, row, tile);
  if (order < gapEnd) offerRun(worker);
}

/** Takes the state that the run on offer starts with. Returns where its substream ends. */
function takeRun(parser: Parser, isDependent: bool): usize {
  const stream = parser.stream;
  const handover = stream.handover;
  parser.isDamaged = handover.isLost;
  parser.qpY = handover.qpY;
  if (isDependent || handover.data === 0)
    copyBytes(parser.contextVariables, stream.handoverContexts, CONTEXT_VARIABLES_BYTES);
  if (handover.data === 0) {
    restoreCabac(handover);
    return handover.end;
  }
  const end = substreamEnd(stream, handover.substream, handover.data);
  startCabac(handover.data, end);
  return end;
}

/** Whether the picture has a substream after the one that holds this CTU row of the parser's tile. */
function hasLaterSubstream(parser: Parser, row: i32): bool {
  const tiles = parser.stream.tiles;
  const bottom = parser.pps.entropy_coding_sync_enabled_flag ? row + 1 : parser.tile.bottom;
  return parser.tile.right < tiles.columns || bottom < tiles.rows;
}

/**
 * Reads or conceals the CTU just entered, and returns whether the slice segment ends with it. Damage ends the segment,
 * unless an entry point says where the next substream starts: then the rest of this one is concealed.
 */
function decodeCtu(worker: Worker, parser: Parser, order: i32, hasEntryPoint: bool): bool {
  const stops = parser.isDamaged || readCtu(parser) || parser.isDamaged;
  if (parser.isDamaged) concealRecord(worker, parser, parser.ctu, order);
  else submitRecord(worker, parser, !parser.sh.deblocking_filter_disabled_flag);
  if (stops && hasEntryPoint) parser.isDamaged = true;
  return stops && !hasEntryPoint;
}

/** Nothing here depends on how far other threads have come, so even a damaged stream gives the result of one thread. */
function readCodedRun(worker: Worker, parser: Parser, column: i32, row: i32): void {
  const stream = parser.stream;
  const tiles = stream.tiles;
  const tile = parser.tile;
  const substream = stream.handover.substream;
  const isDependent = stream.handover.startsSegment && stream.segment.dependent_slice_segment_flag;
  let startsSubstream = stream.handover.data !== 0;
  const dataEnd = takeRun(parser, isDependent);

  const nextRun = tiles.after(tile.right - 1, row, tile);
  const endsPicture = nextRun === tiles.columns * tiles.rows;
  const endsSubstream = parser.pps.entropy_coding_sync_enabled_flag || row + 1 === tile.bottom;
  // Some encoders list entry points that lie past the slice segment's end.
  const hasEntryPoint = hasLaterSubstream(parser, row) && dataEnd < stream.segment.end;
  if (hasEntryPoint && endsSubstream && parsesSideBySide()) {
    offerSubstream(worker, stream, nextRun, substream + 1, dataEnd);
  }

  let endsSegment: bool = false;
  for (let order = tiles.order(column, row, tile); column < tile.right && !endsSegment; column++, order++) {
    loadNeighbours(parser, changetype<CtuRecord>(awaitRecord(worker, column, row, tile.right)), order);
    if (startsSubstream) startSubstream(parser, isDependent);
    startsSubstream = false;
    endsSegment = decodeCtu(worker, parser, order, hasEntryPoint);
  }
  if (parser.isDamaged || (endsPicture && !endsSegment)) stream.isSliceDamaged = true;

  if (endsSegment || endsPicture) {
    stream.nextAddress = tiles.after(column - 1, row, tile);
    handOver(parser, stream.nextAddress);
  } else if (!endsSubstream) {
    handOver(parser, nextRun);
    offerRun(worker);
  } else if (!worker.hasPassedOn) {
    // Without an entry point, the next substream follows end_of_subset_one_bit.
    if (!hasEntryPoint && !decodeTerminate()) stream.isSliceDamaged = true;
    offerSubstream(worker, stream, nextRun, substream + 1, hasEntryPoint ? dataEnd : min(cabacPosition(), dataEnd));
  }
}

export function readRun(worker: Worker): void {
  const parser = changetype<Parser>(worker.context);
  const stream = parser.stream;
  if (parser.sliceSerial !== stream.sliceSerial) {
    copyBytes(changetype<usize>(parser.sh), changetype<usize>(stream.sh), SLICE_HEADER_BYTES);
    parser.sliceSerial = stream.sliceSerial;
  }
  const column = stream.handover.address % stream.tiles.columns;
  const row = stream.handover.address / stream.tiles.columns;
  stream.tiles.find(column, row, parser.tile);
  if (stream.handover.gapEnd > 0) concealRun(worker, parser, column, row);
  else readCodedRun(worker, parser, column, row);
}
