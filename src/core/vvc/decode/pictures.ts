// The life of a picture: its order count (8.3.1), its place in the pool, and its output (C.5.2).

import { ParallelTools } from "../../abi/decoder";
import { PictureFlags, Sequence, SequenceTools } from "../../abi/picture";
import { activeLimits } from "../../base/arena";
import { openSequence, readsHeadersOnly, reserveLines, reservePictures } from "../../base/decoder";
import { activeSequence, band, counters, pool, tags } from "../../base/decoder-state";
import { damaged } from "../../base/errors";
import { drainLayers, inheritDescription, noteLayerPicture } from "../../base/layers";
import { Marking, orderCount, Picture } from "../../base/picture";
import { MAX_PICTURES } from "../../base/picture-pool";
import { mayTrail } from "../../base/run-ahead";
import { startEdgeBatches } from "../../base/schedule/edge-batch";
import { awaitTrailingPicture, endPictureSchedule, isPictureTrailing } from "../../base/schedule/trailing";
import { isStaged, startPictureSchedule } from "../../base/schedule/workers";
import { attachSei } from "../../base/sei-store";
import { layOutFilterLines } from "../filter/line-buffers";
import { REFERENCE_DISTANCE_BYTES } from "../motion/collocated";
import { isIdr, isRandomAccess, NalType } from "../syntax/nal";
import { NO_SIF_LIMIT } from "../syntax/sif-declaration";
import { Sps } from "../syntax/sps";
import { widestTile } from "../syntax/tiles";
import { edgeSlotBytes } from "./edge-stages";
import { pictureBelow } from "./layers";
import { resetParsers } from "./layout";
import { parserAt } from "./parser";
import {
  addStandIns,
  countMissingReferences,
  describePlanes,
  extrasOf,
  markReferences,
  resetReferenceIds,
  shapePicture,
} from "./references";
import { chooseSifMode, tallySif } from "./sif-mode";
import { concealUpTo, prepareConcealment } from "./slice-data";
import { Phase, Stream } from "./stream";
import { startAreas } from "./tile-lines";
import { Slot } from "./unit-store";

function describeSequence(stream: Stream): Sequence {
  const sps = stream.sps;
  const sequence = sps.sequence;
  sequence.codedWidth = sps.maxWidth;
  sequence.codedHeight = sps.maxHeight;
  sequence.width = sps.maxWidth - sps.cropLeft - sps.cropRight;
  sequence.height = sps.maxHeight - sps.cropTop - sps.cropBottom;
  sequence.chromaFormat = sps.chromaFormat;
  sequence.lumaDepth = sequence.chromaDepth = sps.bitDepth;
  sequence.pictures = sps.maxDecPicBuffering;
  sequence.reorder = sps.maxNumReorder;
  sequence.transfer = stream.transfer.inPlaceOf(sps.transfer_characteristics);
  sequence.ctuSize = 1 << sps.log2CtbSize;
  sequence.tools = sps.chromaFormat > 1 || sps.palette_enabled_flag ? SequenceTools.FullChroma : 0;
  if (sps.field_seq_flag) sequence.tools |= SequenceTools.Fields;
  if (LAYERS) inheritDescription(sequence);
  return sequence;
}

/** Whether the pool is cut for such pictures. What merely describes them may change in an untidy stream. */
function fitsActiveSequence(stream: Stream): bool {
  const sps = stream.sps;
  const active = activeSequence();
  if (active.codedWidth !== sps.maxWidth || active.codedHeight !== sps.maxHeight) return false;
  if (active.chromaFormat !== sps.chromaFormat || active.lumaDepth !== sps.bitDepth) return false;
  return (FULL_CHROMA || !sps.palette_enabled_flag) && active.ctuSize === 1 << sps.log2CtbSize;
}

/** PicOrderCntVal (8.3.1) */
function derivePoc(stream: Stream, startsSequence: bool): i32 {
  const ph = stream.ph;
  const lsbBits = stream.sps.log2MaxPocLsb;
  const below = LAYERS ? pictureBelow(stream) : null;
  if (below !== null) return below.poc;
  if (ph.pocMsbCycle >= 0) return (ph.pocMsbCycle << lsbBits) + ph.pic_order_cnt_lsb;
  return startsSequence ? ph.pic_order_cnt_lsb : orderCount(ph.pic_order_cnt_lsb, stream.prevTid0Poc, lsbBits);
}

function maxLatencyOf(sps: Sps): i32 {
  return sps.maxLatencyIncreasePlus1 ? sps.maxNumReorder + sps.maxLatencyIncreasePlus1 - 1 : 0;
}

function bump(stream: Stream, maxKept: i32): void {
  pool().bumpWhileOver(stream.sps.maxNumReorder, maxLatencyOf(stream.sps), maxKept);
}

/** Returns false when the slice must wait. */
function startSequence(stream: Stream, type: NalType): bool {
  awaitTrailingPicture();
  pool().empty(!stream.isRunning || !stream.sh.no_output_of_prior_pics_flag);
  stream.transfer.startSequence(stream.sps.transfer_characteristics);
  if ((LAYERS && !drainLayers()) || !openSequence(describeSequence(stream))) {
    stream.previous = null;
    stream.isRunning = stream.hasParsers = false;
    return false;
  }
  if (!stream.hasParsers) resetParsers(stream);
  stream.hasParsers = true;
  stream.isRecovering = type === NalType.Gdr;
  chooseSifMode(stream, stream.hasSifDeclaration ? stream.declaredSifLimit : NO_SIF_LIMIT);
  return true;
}

/** Marks the references, and makes sure of memory for the picture. Returns the slots that it keeps, or -1 to wait. */
function reserveMemory(stream: Stream): i32 {
  const pps = stream.pps;
  const isPerTile =
    pps.tileColumns > 1 && !pps.loop_filter_across_tiles_enabled_flag && stream.sps.subpictureCount <= 1;
  if (!reserveLines(isPerTile ? widestTile(pps, stream.sps.log2CtbSize) : pps.width, isPerTile)) return -1;
  const marked = markReferences(stream, stream.sh);
  return reservePictures(popcnt(marked), countMissingReferences(stream, stream.sh), 0) ? marked : -1;
}

/** Counts what a picture would take. */
function passOver(stream: Stream): void {
  const sps = stream.sps;
  if (pool().isHollow && reserveMemory(stream) >= 0) {
    const maxKept = sps.maxDecPicBuffering - 1;
    pool().passHollow(stream.poc, stream.ph.pic_output_flag, sps.maxNumReorder, maxLatencyOf(sps), maxKept);
  }
  stream.phase = Phase.Skipping;
}

/** Makes room in the pool (C.5.2.2) and takes a place there. Returns null when the slice must wait. */
function acquirePicture(stream: Stream): Picture | null {
  if (!stream.isPrepared) {
    // An order count that starts again means that the picture which restarted it was lost.
    if (pool().hasPassed(stream.poc) && stream.ph.pic_output_flag) {
      pool().bumpWhileOver(0, 0, 0);
      pool().hasOutput = false;
    }
    const nearest = pool().nearestReference(stream.poc);
    const source = nearest !== null ? nearest : stream.previous;
    // A source may give its place to a picture that imitates it, and beyond a smaller one lies stale memory.
    const isOfSize =
      source !== null && source.codedWidth === stream.pps.width && source.codedHeight === stream.pps.height;
    stream.concealmentSource = isOfSize ? source : null;
    stream.isPrepared = true;
  }
  const marked = reserveMemory(stream);
  if (marked < 0) return null;
  const kept = addStandIns(stream, stream.sh, marked);
  if (kept < 0) return null;
  bump(stream, stream.sps.maxDecPicBuffering - 1);
  return pool().acquire(stream.poc, kept);
}

function parallelTools(stream: Stream): ParallelTools {
  const pps = stream.pps;
  const tiles = pps.tileColumns * pps.tileRows;
  const hasSlices = pps.rect_slice_flag ? pps.sliceCount > 1 : stream.sh.tileCount < tiles;
  const tools = stream.sps.entropy_coding_sync_enabled_flag ? ParallelTools.Wavefronts : 0;
  return tools | (tiles > 1 ? ParallelTools.Tiles : 0) | (hasSlices ? ParallelTools.Slices : 0);
}

function startDecoding(stream: Stream, picture: Picture, isKey: bool): void {
  const pps = stream.pps;
  stream.phase = Phase.Decoding;
  stream.picture = picture;
  if (LAYERS) noteLayerPicture(picture);
  stream.sliceCount = 0;
  resetReferenceIds(stream);
  stream.ctusLeft = pps.widthInCtus * pps.heightInCtus;
  memory.fill(stream.parsedColumns, 0, 2 * pps.heightInCtus);
  picture.tag = tags().current;
  picture.flags = isKey ? PictureFlags.Key : 0;
  attachSei(picture);
  if (stream.sps.field_seq_flag) {
    const byParity = stream.poc & 1 ? PictureFlags.BottomField : PictureFlags.TopField;
    picture.flags |= stream.fieldFlag ? stream.fieldFlag : byParity;
  }
  shapePicture(stream, picture);
  const isPacked: bool = PACKED && picture.isPacked !== 0;
  const isPerTile: bool = TILE_LINES && pps.width > activeLimits().lineWidth;
  if (isPacked) band().startPicture(picture);
  const extras = extrasOf(picture);
  extras.hasMotion =
    stream.sps.temporal_mvp_enabled_flag && stream.ph.inter_slice_allowed_flag && !stream.ph.non_ref_pic_flag;
  const current = stream.current;
  stream.handover.current = current;
  current.output = picture;
  current.poc = stream.poc;
  current.collocatedMotion = extras.hasMotion ? extras.motion : 0;
  describePlanes(current.planes, picture);
  // While a picture trails, its threads have all this already, and enter the new picture with their next run.
  for (let index = 0; index < activeLimits().workers && !isPictureTrailing(); index++) {
    const parser = parserAt(index);
    parser.enterPicture(current);
    if (TILE_LINES) startAreas(parser, activeLimits().lineWidth);
    parser.ctbMask = (1 << stream.sps.log2CtbSize) - 1;
  }
  prepareConcealment(stream);
  layOutFilterLines(parserAt(0));
  startPictureSchedule(pps.widthInCtus, pps.heightInCtus, parallelTools(stream), isPacked || isPerTile);
  if (EDGE_STAGES && isStaged()) {
    const log2CtbSize = stream.sps.log2CtbSize;
    startEdgeBatches(
      pps.widthInCtus,
      pps.heightInCtus,
      log2CtbSize,
      edgeSlotBytes(log2CtbSize, stream.sps.chromaFormat),
    );
  }
}

/** Follows a gradual refresh. At its recovery point the pictures before it no longer matter. */
function followRecovery(stream: Stream, type: NalType): void {
  if (type === NalType.Gdr && (!stream.isRefreshing || !stream.isRunning)) {
    stream.recoveryPoc = stream.poc + stream.ph.recovery_poc_cnt;
    stream.isRefreshing = true;
  }
  stream.isOutput = stream.ph.pic_output_flag && !(stream.isRecovering && stream.poc < stream.recoveryPoc);
}

function endRecovery(stream: Stream): void {
  if (stream.poc < stream.recoveryPoc) return;
  for (let slot = 0; stream.isRefreshing && slot < pool().count; slot++) {
    // An unused place may lie under the picture that the caller keeps on screen.
    if (pool().at(slot).marking !== Marking.Unused) extrasOf(pool().at(slot)).isInexact = false;
  }
  stream.isRecovering = stream.isRefreshing = false;
}

/** Starts the picture whose first slice header has been read, or skips it. Returns false when the slice must wait. */
export function startPicture(stream: Stream, type: NalType, temporalId: i32): bool {
  const isEntry = isRandomAccess(type) && !stream.pps.mixed_nalu_types_in_pic_flag;
  const startsSequence = isEntry && (isIdr(type) || !stream.isRunning);
  if (!startsSequence && !(stream.isRunning && fitsActiveSequence(stream))) {
    if (stream.isRunning) damaged(ascii("the picture format changes in the middle of a sequence"));
    stream.isRunning = false;
    stream.phase = Phase.Skipping;
    return true;
  }
  stream.poc = derivePoc(stream, startsSequence);
  if (startsSequence && !stream.isPrepared && !startSequence(stream, type)) return false;
  if (readsHeadersOnly()) {
    passOver(stream);
  } else {
    const picture = acquirePicture(stream);
    if (picture === null) return false;
    if (startsSequence) stream.isRefreshing = false;
    followRecovery(stream, type);
    startDecoding(stream, picture, isEntry && (type !== NalType.Gdr || !stream.ph.recovery_poc_cnt));
  }
  const isLeading = type === NalType.Radl || type === NalType.Rasl;
  if (!temporalId && !isLeading && !stream.ph.non_ref_pic_flag) stream.prevTid0Poc = stream.poc;
  // A CRA subpicture of a mixed picture has leading slices of its own.
  if (isEntry || (stream.pps.mixed_nalu_types_in_pic_flag && !temporalId))
    stream.skipsLeadingPictures = startsSequence && !isIdr(type);
  stream.isRunning = true;
  counters().parallelTools |= parallelTools(stream);
  counters().codedPictures++;
  return true;
}

/** Conceals what no slice brought, and waits for the last CTU. */
export function completePicture(stream: Stream): void {
  const pps = stream.pps;
  concealUpTo(stream, pps.widthInCtus, 0, pps.heightInCtus);
  const extras = extrasOf(stream.picture);
  // The stages of concealed CTUs read the stand-in header, which the next picture rewrites.
  endPictureSchedule(pps.widthInCtus, pps.heightInCtus, mayTrail() && !extras.isInexact);
  if (isPictureTrailing()) stream.turn ^= 1;
  if (PACKED) band().finishRun();
  if (extras.hasMotion)
    memory.copy(extras.motion, stream.referenceDistances, REFERENCE_DISTANCE_BYTES * (stream.referenceIdCount + 1));
  endRecovery(stream);
  if (!tallySif(stream)) extras.isInexact = true;
  if (extras.isInexact) stream.picture.flags |= PictureFlags.Concealed;
  stream.previous = stream.picture;
  stream.phase = Phase.Decoded;
}

/** Ends the current picture, whatever its phase, and sends it on its way out (C.5.2.3). */
export function finishPicture(stream: Stream): void {
  if (stream.phase === Phase.Decoding) completePicture(stream);
  if (stream.phase === Phase.Decoded) {
    if (stream.isOutput) pool().awaitOutput(stream.picture);
    bump(stream, MAX_PICTURES);
  }
  stream.phase = Phase.Idle;
}

export function announcePicture(stream: Stream): void {
  finishPicture(stream);
  stream.units.remove(Slot.PictureHeader);
  stream.phase = Phase.Announced;
  stream.isPrepared = false;
}

export function endSequence(stream: Stream): void {
  pool().empty(true);
  stream.isRunning = false;
}
