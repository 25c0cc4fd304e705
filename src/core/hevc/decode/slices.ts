// Takes a slice's NAL unit to its picture. A slice may come in several units, its segments.

import { ParallelTools } from "../../abi/decoder";
import { startReading } from "../../base/bit-reader";
import { counters, options } from "../../base/decoder-state";
import { damaged, hasFailed, takeError } from "../../base/errors";
import { postponeSlice } from "../../base/layers";
import { areSlicesLeft, joinSlicesFirst, leaveSlices } from "../../base/run-ahead";
import { MAX_QUEUED_SLICES, queuedSlices } from "../../base/schedule/slice-queue";
import { disownSei } from "../../base/sei-store";
import { isIdr, isIrap, isRasl, NalType } from "../syntax/nal";
import { Segment } from "../syntax/segment";
import { SliceType } from "../syntax/slice-header";
import { readSegmentHeader, readSegmentStart } from "./headers/slice-header";
import { collectInterLayerReferences } from "./layers";
import { activateParameterSets } from "./parameter-sets";
import { completePicture, finishPicture, PictureStart, startPicture } from "./pictures";
import { buildReferenceLists } from "./references";
import { finishSliceData, orderOf, startSliceData } from "./slice-data";
import { Stream } from "./stream";

/** Whether the options and the state of the stream let this kind of picture through. */
function isWanted(stream: Stream, type: NalType, temporalId: i32): bool {
  const allowed = options().maxTemporalId;
  // More sub-layers can be taken on only where nothing refers back into them.
  const isSwitch = type >= NalType.TsaN && type <= NalType.StsaR && temporalId === stream.highestTemporalId + 1;
  const joins = !stream.isRunning && stream.entry.isOffered && temporalId === 0 && type < NalType.RadlN;
  if (isIrap(type) || joins || (temporalId === 0 && stream.sps.temporal_id_nesting_flag))
    stream.highestTemporalId = allowed;
  else stream.highestTemporalId = min(stream.highestTemporalId + i32(isSwitch), allowed);
  if (isIrap(type)) return true;
  if (options().keyframesOnly !== 0) stream.isRunning = false;
  else if (joins) return true;
  return stream.isRunning && temporalId <= stream.highestTemporalId && !(isRasl(type) && stream.skipsLeadingPictures);
}

/** Whether a segment that is not the first of its picture is of a later picture than the last, whose first was lost. */
function isOfLaterPicture(stream: Stream): bool {
  const segment = stream.segment;
  if (segment.dependent_slice_segment_flag) return false;
  if (!stream.isRunning || segment.pic_order_cnt_lsb !== stream.pocLsb) return true;
  return isIdr(segment.nal_unit_type) && orderOf(stream, segment.slice_segment_address) <= stream.lastSegmentOrder;
}

function decodeSliceOfPicture(stream: Stream): void {
  const segment = stream.segment;
  const sh = stream.sh;
  const picture = stream.picture;
  stream.lastSegmentOrder = orderOf(stream, segment.slice_segment_address);
  if (!segment.first_slice_segment_in_pic_flag && !segment.dependent_slice_segment_flag)
    counters().parallelTools |= ParallelTools.Slices;
  if (picture === null || stream.isComplete) return;
  if (!segment.dependent_slice_segment_flag) {
    if (sh.slice_type !== SliceType.I && stream.referenceCount === 0 && !(LAYERS && segment.activeLayers)) {
      damaged(ascii("an inter slice of the picture with order count %d has no reference"), picture.poc);
      return;
    }
    if (LAYERS && !collectInterLayerReferences(stream, picture)) return;
    if (sh.slice_type !== SliceType.I) buildReferenceLists(stream, picture.poc);
    sh.firstCtu = stream.lastSegmentOrder;
  }
  startSliceData(stream);
  if (!leaveSlices() && !(LAYERS && postponeSlice())) finishSlice(stream);
}

export function finishSlice(stream: Stream): void {
  finishSliceData(stream);
  stream.hasSlice = !stream.handover.isLost;
  if (queuedSlices() > 0 || stream.nextAddress < stream.tiles.columns * stream.tiles.rows) return;
  // With nothing left to wait for, the picture need not wait for the next one's data.
  if (options().verify !== 0) completePicture(stream);
  else finishPicture(stream);
}

function startSegment(segment: Segment, type: NalType, temporalId: i32, rbsp: usize, size: i32): void {
  segment.nal_unit_type = type;
  segment.temporalId = temporalId;
  segment.unit = rbsp;
  segment.end = rbsp + usize(size);
  startReading(rbsp, size, ascii("slice header"));
  readSegmentStart(segment);
}

/** Reads the header of a segment that can join those which the threads have: a slice of their picture, with their PPS. */
function readsAsNextSlice(stream: Stream): bool {
  const segment = stream.segment;
  if (queuedSlices() === MAX_QUEUED_SLICES || segment.first_slice_segment_in_pic_flag) return false;
  if (segment.pic_parameter_set_id !== stream.queued(0).pic_parameter_set_id) return false;
  readSegmentHeader(segment, stream.sh, stream.sps, stream.pps, stream.vps);
  return !hasFailed() && !segment.dependent_slice_segment_flag && !isOfLaterPicture(stream);
}

/** Returns false to be given the unit again. */
export function decodeSlice(stream: Stream, type: NalType, temporalId: i32, rbsp: usize, size: i32): bool {
  const segment = stream.segment;
  const isFirst = size > 0 && load<i8>(rbsp) < 0;
  if (THREADS && areSlicesLeft()) {
    startSegment(segment, type, temporalId, rbsp, size);
    if (readsAsNextSlice(stream)) {
      decodeSliceOfPicture(stream);
      return true;
    }
    // A fault is found again below, after those of the slices before it.
    takeError();
    if (!joinSlicesFirst()) return false;
  }
  if (isFirst) finishPicture(stream);
  if (hasFailed()) return false;
  if (stream.picture === null && !isWanted(stream, type, temporalId)) {
    disownSei();
    stream.entry.skipPicture();
    return true;
  }
  // If this picture is refused, those that predict from it are no place to start.
  if (isIrap(type)) stream.entry.forget();

  const hadSlice = stream.hasSlice;
  stream.hasSlice = false;
  startSegment(segment, type, temporalId, rbsp, size);
  if (!hasFailed()) activateParameterSets(stream);
  if (!hasFailed()) readSegmentHeader(segment, stream.sh, stream.sps, stream.pps, stream.vps);
  if (hasFailed()) stream.entry.forget();
  if (hasFailed() || (segment.dependent_slice_segment_flag && !hadSlice)) return true;

  if (isFirst || isOfLaterPicture(stream)) {
    if (stream.picture !== null) {
      finishPicture(stream);
      return !hasFailed() && decodeSlice(stream, type, temporalId, rbsp, size);
    }
    if (!stream.tiles.derive(stream.pps, stream.sps.widthInCtus, stream.sps.heightInCtus)) {
      damaged(ascii("the PPS's tiles do not fit the picture"));
      return true;
    }
    if (startPicture(stream) === PictureStart.Waiting) return false;
  }
  decodeSliceOfPicture(stream);
  return true;
}
