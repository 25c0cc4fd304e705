// Takes a slice's NAL unit to its picture.

import { bitPosition, bytePointer, readFlag, skipBits, startReading } from "../../base/bit-reader";
import { options } from "../../base/decoder-state";
import { damaged, hasFailed, takeError } from "../../base/errors";
import { postponeSlice } from "../../base/layers";
import { areSlicesLeft, joinSlicesFirst, leaveSlices } from "../../base/run-ahead";
import { MAX_QUEUED_SLICES, queuedSlices } from "../../base/schedule/slice-queue";
import { disownSei } from "../../base/sei-store";
import { isRandomAccess, NalType } from "../syntax/nal";
import { readPictureHeaderRest, readPictureHeaderStart } from "./headers/picture-header";
import { readSliceHeader } from "./headers/slice-header";
import { activateAps, activateParameterSets } from "./parameter-sets";
import { announcePicture, completePicture, endSequence, finishPicture, startPicture } from "./pictures";
import { buildReferenceLists } from "./references";
import { finishSliceData, overlapsEarlierSlice, startSliceData } from "./slice-data";
import { Phase, Stream } from "./stream";
import { Slot } from "./unit-store";

/** Reads the picture header that starts `offset` bits into an RBSP. Leaves the reader after it. */
function readPictureHeader(stream: Stream, rbsp: usize, size: i32, offset: i32): bool {
  startReading(rbsp, size, ascii("picture header"));
  skipBits(offset);
  readPictureHeaderStart(stream.ph);
  const position = bitPosition();
  if (hasFailed() || !activateParameterSets(stream, stream.ph.pic_parameter_set_id)) return false;
  startReading(rbsp, size, ascii("picture header"));
  skipBits(position);
  readPictureHeaderRest(stream.sps, stream.pps, stream.ph);
  return !hasFailed();
}

/** Whether the options and the point of entry leave a picture to be decoded. */
function isWanted(stream: Stream, type: NalType, temporalId: i32): bool {
  const wanted = options().maxTemporalId;
  // More temporal layers can be taken up only where the stream says that they need nothing earlier.
  if (isRandomAccess(type) || wanted < stream.highestTemporalId) stream.highestTemporalId = wanted;
  else if (type === NalType.Stsa && temporalId === stream.highestTemporalId + 1) {
    stream.highestTemporalId = min(temporalId, wanted);
  }
  if (options().keyframesOnly && stream.isRunning) endSequence(stream);
  if (isRandomAccess(type)) return type !== NalType.Gdr || !options().keyframesOnly;
  return (
    stream.isRunning &&
    temporalId <= stream.highestTemporalId &&
    !(type === NalType.Rasl && stream.skipsLeadingPictures)
  );
}

function readHeaders(stream: Stream, rbsp: usize, size: i32, type: NalType, holdsPictureHeader: bool): bool {
  let position = 1;
  if (holdsPictureHeader) {
    if (!readPictureHeader(stream, rbsp, size, 1)) return false;
    position = bitPosition();
  } else if (stream.phase === Phase.Announced) {
    const units = stream.units;
    if (!readPictureHeader(stream, units.address(Slot.PictureHeader), units.size(Slot.PictureHeader), 0)) return false;
  }
  startReading(rbsp, size, ascii("slice header"));
  skipBits(position);
  if (!readSliceHeader(stream.sps, stream.pps, stream.ph, stream.sh, type, holdsPictureHeader)) return false;
  stream.sh.rbsp = rbsp;
  stream.sh.data = bytePointer();
  stream.sh.end = rbsp + size;
  return true;
}

/** Returns whether the slice was taken. */
function decodeSliceOfPicture(stream: Stream): bool {
  const sh = stream.sh;
  stream.forgetSei();
  if (overlapsEarlierSlice(stream, sh))
    return damaged(ascii("a slice covers a part of its picture that is decoded already"));
  if (!buildReferenceLists(stream, sh) || !activateAps(stream)) return false;
  if (!startSliceData(stream, sh)) return false;
  if (!leaveSlices() && !(LAYERS && postponeSlice())) finishSlice(stream);
  return true;
}

export function finishSlice(stream: Stream): void {
  finishSliceData(stream);
  if (queuedSlices() > 0 || stream.ctusLeft) return;
  completePicture(stream);
  if (!options().verify) finishPicture(stream);
}

/** Returns false to be given the unit again. */
export function decodeSlice(stream: Stream, type: NalType, temporalId: i32, rbsp: usize, size: i32): bool {
  startReading(rbsp, size, ascii("slice header"));
  const holdsPictureHeader = readFlag();
  if (THREADS && areSlicesLeft()) {
    const mayQueue = !holdsPictureHeader && stream.ctusLeft > 0 && queuedSlices() < MAX_QUEUED_SLICES;
    if (mayQueue && readHeaders(stream, rbsp, size, type, false) && decodeSliceOfPicture(stream)) return true;
    // A fault is found again below, after those of the slices before it.
    takeError();
    if (!joinSlicesFirst()) return false;
  }
  if (holdsPictureHeader && stream.phase !== Phase.Announced) {
    announcePicture(stream);
    if (hasFailed()) return false;
  }
  if (stream.phase === Phase.Announced && !isWanted(stream, type, temporalId)) stream.phase = Phase.Skipping;
  if (stream.phase !== Phase.Announced && stream.phase !== Phase.Decoding) {
    if (stream.phase !== Phase.Skipping && stream.isRunning) damaged(ascii("a slice has no picture header"));
    disownSei();
    stream.forgetSei();
    return true;
  }
  if (!readHeaders(stream, rbsp, size, type, holdsPictureHeader)) {
    if (holdsPictureHeader) stream.phase = Phase.Skipping;
    return true;
  }
  if (stream.phase === Phase.Announced && !startPicture(stream, type, temporalId)) return false;
  if (stream.phase === Phase.Decoding) decodeSliceOfPicture(stream);
  else stream.forgetSei();
  return true;
}
