// The life of a picture: its order count (8.3.1), its place in the pool, and its output (C.5.2).

import { ParallelTools } from "../../abi/decoder";
import { PictureFlags, SequenceTools } from "../../abi/picture";
import { activeLimits } from "../../base/arena";
import { openSequence, readsHeadersOnly, reserveLines, reservePictures } from "../../base/decoder";
import { band, counters, pool, tags } from "../../base/decoder-state";
import { damaged } from "../../base/errors";
import { drainLayers, noteLayerPicture } from "../../base/layers";
import { orderCount, Picture } from "../../base/picture";
import { MAX_PICTURES } from "../../base/picture-pool";
import { mayTrail } from "../../base/run-ahead";
import { startEdgeBatches } from "../../base/schedule/edge-batch";
import { endPictureSchedule, isPictureTrailing } from "../../base/schedule/trailing";
import { isStaged, startPictureSchedule } from "../../base/schedule/workers";
import { attachSei } from "../../base/sei-store";
import { COEFFICIENT_BYTES } from "../kernels/transform";
import { anchorsOrderCount, isIrap, NalType } from "../syntax/nal";
import { Pps } from "../syntax/pps";
import { Fault } from "../syntax/segment";
import { edgeSlotBytes } from "./edge-stages";
import { alignedPoc } from "./layers";
import { parserAt } from "./parser";
import { collectReferences, countMissingReferences, markReferences, nearestPicture } from "./references";
import { concealUpTo, reportFault } from "./slice-data";
import { Stream } from "./stream";

export const enum PictureStart {
  Started,
  Skipped,
  /** The same slice must be offered again. */
  Waiting,
}

/** The values of pic_struct (Table D.2) that mean a top field, and a bottom one, as bits. */
const TOP_FIELDS: i32 = (1 << 1) | (1 << 9) | (1 << 11);
const BOTTOM_FIELDS: i32 = (1 << 2) | (1 << 10) | (1 << 12);

function fieldFlags(stream: Stream): i32 {
  const sps = stream.sps;
  if ((sps.tools & SequenceTools.Fields) === 0 || !sps.frame_field_info_present_flag) return 0;
  if (((TOP_FIELDS >> stream.picStruct) & 1) !== 0) return PictureFlags.TopField;
  return ((BOTTOM_FIELDS >> stream.picStruct) & 1) !== 0 ? PictureFlags.BottomField : 0;
}

/** Ends the coded video sequence before, and makes the active SPS's format the pool's. */
function startSequence(stream: Stream, startsAfresh: bool): bool {
  const segment = stream.segment;
  if (startsAfresh) pool().empty(!segment.no_output_of_prior_pics_flag || segment.nal_unit_type === NalType.Cra);
  if ((!LAYERS || !startsAfresh || drainLayers()) && openSequence(stream.sps)) return true;
  stream.previous = null;
  stream.isRunning = false;
  return false;
}

function parallelTools(pps: Pps): ParallelTools {
  const wavefronts = pps.entropy_coding_sync_enabled_flag ? ParallelTools.Wavefronts : 0;
  return wavefronts | (pps.tiles_enabled_flag ? ParallelTools.Tiles : 0);
}

function startDecoding(stream: Stream, picture: Picture): void {
  const sps = stream.sps;
  const segment = stream.segment;
  picture.crop(sps.cropLeft, sps.cropTop, sps.width, sps.height);
  picture.tag = tags().current;
  picture.flags = fieldFlags(stream) | (isIrap(segment.nal_unit_type) ? PictureFlags.Key : 0);
  attachSei(picture);
  stream.entry.startPicture(picture.poc, stream.startsAfresh);
  for (let index = 0; index < stream.referenceCount; index++) {
    const reference = load<Picture>(stream.referenceAt(index));
    if (reference.poc >= stream.entry.exactFromPoc) picture.flags |= reference.flags & PictureFlags.Concealed;
  }

  stream.picture = picture;
  if (LAYERS) noteLayerPicture(picture);
  stream.isOutput = segment.pic_output_flag;
  stream.isComplete = false;
  stream.nextAddress = stream.picStruct = 0;
  const isPacked: bool = PACKED && picture.isPacked !== 0;
  const overlaps: bool = ONE_PICTURE && pool().margin > 0;
  const isPerTile: bool = TILE_LINES && sps.codedWidth > activeLimits().lineWidth;
  if (isPacked) band().startPicture(picture);
  if (TILE_LINES) stream.lines.isPerTile = isPerTile;
  // While a picture trails, its threads have all this already, and take the new picture with their next run.
  for (let index = 0; index < activeLimits().workers && !isPictureTrailing(); index++) {
    const parser = parserAt(index);
    parser.stream = stream;
    parser.sps = sps;
    parser.pps = stream.pps;
    parser.lines = stream.lines;
    parser.picture = isPacked ? band().view : picture;
    if (ONE_PICTURE) parser.verticalRange = overlaps ? sps.verticalRange : 0;
    // A resize may have moved the context onto other data.
    memory.fill(parser.coefficients, 0, COEFFICIENT_BYTES);
  }
  // Only a later slice shows that a picture has several, so the pictures before this one have to tell.
  const tools = parallelTools(stream.pps) | (counters().parallelTools & ParallelTools.Slices);
  startPictureSchedule(sps.widthInCtus, sps.heightInCtus, tools, isPacked || overlaps || isPerTile);
  if (EDGE_STAGES && isStaged()) {
    startEdgeBatches(
      sps.widthInCtus,
      sps.heightInCtus,
      sps.log2CtbSize,
      edgeSlotBytes(sps.log2CtbSize, sps.chromaArrayType),
    );
  }
}

/** Marks the references, and makes sure of memory for the picture. Returns the slots that it uses, or -1 to wait. */
function reserveMemory(stream: Stream, poc: i32): i32 {
  const sps = stream.sps;
  const widestTile = stream.tiles.widestTile(sps.codedWidth, sps.log2CtbSize);
  const hasColumns = widestTile < sps.codedWidth;
  const isPerTile = hasColumns && !stream.pps.loop_filter_across_tiles_enabled_flag;
  if (!reserveLines(isPerTile ? widestTile : sps.codedWidth, isPerTile)) return -1;
  const missing = countMissingReferences(stream, poc);
  if (pool().hasPassed(poc) && missing > 0) {
    // The order count has started again, so the picture that restarted it was lost.
    pool().empty(true);
    stream.startPoc = stream.entry.exactFromPoc = i32.MIN_VALUE;
  }
  const inUse = markReferences(stream, poc);
  // A later column of tiles would find the reference gone that an earlier one was decoded over.
  return reservePictures(stream.segment.usedReferences, missing, hasColumns ? 0 : sps.verticalRange) ? inUse : -1;
}

/** Counts what a picture would take. */
function passOver(stream: Stream, poc: i32): PictureStart {
  const sps = stream.sps;
  if (pool().isHollow && reserveMemory(stream, poc) >= 0) {
    pool().passHollow(poc, stream.segment.pic_output_flag, sps.reorder, sps.maxLatency, sps.pictures - 1);
  }
  return PictureStart.Skipped;
}

/** Makes room in the pool (C.5.2.2) and takes a place there, after the references have theirs. */
function allocatePicture(stream: Stream, poc: i32): PictureStart {
  const sps = stream.sps;
  const marked = reserveMemory(stream, poc);
  if (marked < 0) return PictureStart.Waiting;
  if (!stream.isRunning && !isIrap(stream.segment.nal_unit_type) && stream.segment.usedReferences > 0) {
    damaged(ascii("the stream starts with no key frame: its pictures are concealed until it has refreshed them"));
  }
  const inUse = collectReferences(stream, poc, marked);
  if (inUse < 0) return PictureStart.Waiting;
  pool().bumpWhileOver(sps.reorder, sps.maxLatency, sps.pictures - 1);
  const source = nearestPicture(stream, poc);
  stream.concealmentSource = source;
  stream.concealsWithMotion = source !== null && ((inUse >> source.slot) & 1) !== 0;
  const picture = pool().acquire(poc, inUse);
  if (picture === null) return PictureStart.Waiting;
  startDecoding(stream, picture);
  return PictureStart.Started;
}

/** Starts the picture of the segment just read, whose SPS and PPS are active. */
export function startPicture(stream: Stream): PictureStart {
  const segment = stream.segment;
  const sps = stream.sps;
  const isKey = isIrap(segment.nal_unit_type);
  const startsAfresh = stream.startsAfresh;
  if ((isKey || startsAfresh) && !startSequence(stream, startsAfresh)) return PictureStart.Waiting;
  const lsb = segment.pic_order_cnt_lsb;
  let poc = startsAfresh ? lsb : orderCount(lsb, stream.prevTid0Poc, sps.log2MaxPocLsb);
  if (LAYERS) poc = alignedPoc(stream, poc);
  // The stand-ins of the first picture's references are not shown, whatever their order counts.
  if (startsAfresh) stream.startPoc = i32.MAX_VALUE;
  const start = readsHeadersOnly() ? passOver(stream, poc) : allocatePicture(stream, poc);
  if (start === PictureStart.Waiting) return start;
  if (startsAfresh) stream.startPoc = poc;
  if (startsAfresh || (segment.temporalId === 0 && anchorsOrderCount(segment.nal_unit_type))) stream.prevTid0Poc = poc;
  if (isKey || startsAfresh) stream.skipsLeadingPictures = startsAfresh;
  stream.isRunning = true;
  stream.pocLsb = lsb;
  counters().parallelTools |= parallelTools(stream.pps);
  counters().codedPictures++;
  return start;
}

/** Conceals what is missing from the picture, and waits until all of it is filtered. */
export function completePicture(stream: Stream): void {
  if (stream.picture === null || stream.isComplete) return;
  const tiles = stream.tiles;
  if (concealUpTo(stream, tiles.columns * tiles.rows)) reportFault(stream, Fault.FollowsGap);
  endPictureSchedule(tiles.columns, tiles.rows, mayTrail());
  if (PACKED) band().finishRun();
  stream.isComplete = true;
}

/** Ends the current picture, and sends it on its way out (C.5.2.3). */
export function finishPicture(stream: Stream): void {
  const picture = stream.picture;
  if (picture === null) return;
  completePicture(stream);
  stream.picture = null;
  stream.previous = picture;
  if (stream.isOutput) pool().awaitOutput(picture);
  pool().bumpWhileOver(stream.sps.reorder, stream.sps.maxLatency, MAX_PICTURES);
}
