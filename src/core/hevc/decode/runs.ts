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
import { Picture } from "../../base/picture";
import { awaitRecord, finishOrQueueRecord } from "../../base/schedule/batch";
import { offerRun, parsesSideBySide } from "../../base/schedule/runs";
import { currentSlice, hasNextSlice, takeNextSlice } from "../../base/schedule/slice-queue";
import { isShared, Worker } from "../../base/schedule/workers";
import { Available } from "../syntax/context";
import { CONTEXT_VARIABLES_BYTES, initContexts } from "../syntax/context-variables";
import { loadNeighbours, saveNeighbours, saveSaoCtu } from "../syntax/neighbours";
import { CtuRecord } from "../syntax/record";
import { Fault, Segment } from "../syntax/segment";
import { SLICE_HEADER_BYTES } from "../syntax/slice-header";
import { readCodingTree } from "./ctu/coding-tree";
import { concealCtu } from "./ctu/conceal";
import { readCtuFilters } from "./ctu/filters";
import { Handover } from "./handover";
import { Parser } from "./parser";
import { Stream } from "./stream";
import { copyLines, endTrial, fitsTrial, giveVerdict, offerTrial } from "./trial";

/** Where the substream that starts at `from` ends. */
function substreamEnd(segment: Segment, substream: i32, from: usize): usize {
  if (substream >= segment.entryPointCount) return segment.end;
  startReading(segment.unit, i32(segment.data - segment.unit), 0);
  skipBits(segment.entryPointsAt + substream * segment.entryPointBits);
  return skipSentBytes(from, u32(readBits(segment.entryPointBits)) + 1, segment.end);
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
  parser.lastInter = 0;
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

/** Conceals a row of the parser's tile from `column` on, up to a place in decoding order. Returns the place reached. */
function concealCtus(worker: Worker, parser: Parser, column: i32, row: i32, gapEnd: i32): i32 {
  const stream = parser.stream;
  const tile = parser.tile;
  // A gap is a slice of its own, whichever slice this thread saw last. The slices beside it decide on the borders.
  parser.sh.firstCtu = -1;
  let order = stream.tiles.order(column, row, tile);
  for (; column < tile.right && order < gapEnd; column++) {
    concealRecord(worker, parser, changetype<CtuRecord>(awaitRecord(worker, column, row, tile.right)), order++);
  }
  stream.handover.address = stream.nextAddress = stream.tiles.after(column - 1, row, tile);
  return order;
}

/** Takes the state that the run on offer starts with. Returns where its substream ends. */
function takeRun(parser: Parser, handover: Handover, isDependent: bool): usize {
  if (THREADS || handover.startsSegment)
    copyBytes(changetype<usize>(parser.sh), changetype<usize>(handover.segment.sh), SLICE_HEADER_BYTES);
  parser.isDamaged = handover.isLost;
  parser.qpY = handover.qpY;
  if (isDependent || handover.data === 0)
    copyBytes(parser.contextVariables, parser.stream.handoverContexts, CONTEXT_VARIABLES_BYTES);
  if (handover.data === 0) {
    restoreCabac(handover);
    return handover.end;
  }
  const end = substreamEnd(handover.segment, handover.substream, handover.data);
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

/** Puts the next slice in the handover, if it is queued and starts where the last one has ended. */
function startNextSlice(stream: Stream): bool {
  if (!hasNextSlice() || stream.queued(currentSlice() + 1).slice_segment_address !== stream.nextAddress) return false;
  takeNextSlice();
  stream.handover.startSegment(stream.queued(currentSlice()));
  return true;
}

/**
 * Reads the run that `offer` describes. Returns false if it was a trial, and is undone. Nothing here depends on how far
 * other threads have come, so even a damaged stream gives the result of one thread.
 */
function readCodedRun(worker: Worker, parser: Parser, offer: Handover, column: i32, row: i32): bool {
  const stream = parser.stream;
  const tiles = stream.tiles;
  const tile = parser.tile;
  const segment = offer.segment;
  const substream = offer.substream;
  const isDependent = offer.startsSegment && segment.dependent_slice_segment_flag;
  let startsSubstream = offer.data !== 0;
  let isOnTrial: bool = THREADS && offer !== stream.handover;
  const dataEnd = takeRun(parser, offer, isDependent);

  const nextRun = tiles.after(tile.right - 1, row, tile);
  const endsPicture = nextRun === tiles.columns * tiles.rows;
  const endsSubstream = parser.pps.entropy_coding_sync_enabled_flag || row + 1 === tile.bottom;
  // Some encoders list entry points that lie past the slice segment's end.
  const hasEntryPoint = hasLaterSubstream(parser, row) && dataEnd < segment.end;
  const offersEarly = hasEntryPoint && endsSubstream && parsesSideBySide() && !isOnTrial;
  if (offersEarly) {
    stream.handover.startSubstream(nextRun, substream + 1, dataEnd);
    offerRun(worker);
  }
  const owesVerdict: bool = THREADS && !hasEntryPoint && !isOnTrial && offerTrial(worker, parser, nextRun);

  let endsSegment: bool = false;
  for (let order = tiles.order(column, row, tile); column < tile.right && !endsSegment; column++, order++) {
    loadNeighbours(parser, changetype<CtuRecord>(awaitRecord(worker, column, row, tile.right)), order);
    if (THREADS && isOnTrial) copyLines(worker, parser, column, false);
    if (startsSubstream) startSubstream(parser, isDependent);
    startsSubstream = false;
    endsSegment = decodeCtu(worker, parser, order, hasEntryPoint);
    if (!(THREADS && isOnTrial) || (!endsSegment && fitsTrial(worker, parser, column + 1))) continue;
    if (!endTrial(worker, parser, column + 1)) return false;
    isOnTrial = false;
  }
  if (parser.isDamaged || (endsPicture && !endsSegment)) segment.noteDamage();
  if (offersEarly) return true;

  let goesOn: bool = true;
  if (endsSegment || endsPicture) {
    stream.nextAddress = tiles.after(column - 1, row, tile);
    if (THREADS && owesVerdict && column < tile.right) {
      // The trial waits for this row, so the gap before its slice cannot be left to the caller's thread.
      concealCtus(worker, parser, column, row, i32.MAX_VALUE);
      stream.trial.segment.fault = Fault.FollowsGap;
    }
    handOver(parser, stream.nextAddress);
    goesOn = THREADS && startNextSlice(stream);
  } else if (!endsSubstream) {
    handOver(parser, nextRun);
  } else {
    // Without an entry point, the next substream follows end_of_subset_one_bit.
    if (!hasEntryPoint && !decodeTerminate()) segment.noteDamage();
    stream.handover.startSubstream(nextRun, substream + 1, hasEntryPoint ? dataEnd : min(cabacPosition(), dataEnd));
  }
  if (THREADS && owesVerdict) giveVerdict(parser, endsSegment);
  else if (goesOn) offerRun(worker);
  return true;
}

export function readRun(worker: Worker): void {
  const parser = changetype<Parser>(worker.context);
  const stream = parser.stream;
  const offer = THREADS && stream.trial.isOnOffer ? changetype<Handover>(stream.trial) : stream.handover;
  if (THREADS) stream.trial.isOnOffer = false;
  if (isShared()) parser.picture = changetype<Picture>(stream.picture);
  const column = offer.address % stream.tiles.columns;
  const row = offer.address / stream.tiles.columns;
  stream.tiles.find(column, row, parser.tile);
  if (offer.gapEnd > 0) {
    if (concealCtus(worker, parser, column, row, offer.gapEnd) < offer.gapEnd) offerRun(worker);
  } else if (!readCodedRun(worker, parser, offer, column, row) && THREADS) readRun(worker);
}
