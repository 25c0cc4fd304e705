// The VVC decoder's entry: sends each NAL unit to its reader, and decides which pictures are decoded.

import { bitPosition, bytePointer, readFlag, skipBits, startReading } from "../../base/bit-reader";
import { useCodec } from "../../base/decoder";
import { counters, options, pool } from "../../base/decoder-state";
import { damaged, hasFailed } from "../../base/errors";
import { useStages } from "../../base/schedule/batch";
import { useRunParser } from "../../base/schedule/runs";
import { isRandomAccess, isSlice, NalType } from "../syntax/nal";
import { readAps } from "./headers/aps";
import { readPictureHeaderRest, readPictureHeaderStart } from "./headers/picture-header";
import { readSliceHeader } from "./headers/slice-header";
import { activateParameterSets, checkAps, keepParameterSet } from "./parameter-sets";
import { completePicture, finishPicture, startPicture } from "./pictures";
import { buildReferenceLists, motionBytes } from "./references";
import { readSei } from "./sei";
import { parseRun } from "./slice-data";
import { awaitParsedCtus, decodeSliceData, overlapsEarlierSlice } from "./slices";
import { predictAhead, runStage, Stage, UNCHAINED_STAGES } from "./stages";
import { layOutStream, Phase, parserAt, stream } from "./stream";
import { Slot } from "./unit-store";

const NAL_HEADER_BYTES = 2;

/** Reads the picture header that starts `offset` bits into an RBSP. Leaves the reader after it. */
function readPictureHeader(rbsp: usize, size: i32, offset: i32): bool {
  startReading(rbsp, size, ascii("picture header"));
  skipBits(offset);
  readPictureHeaderStart(stream.ph);
  const position = bitPosition();
  if (hasFailed() || !activateParameterSets(stream.ph.pic_parameter_set_id)) return false;
  startReading(rbsp, size, ascii("picture header"));
  skipBits(position);
  readPictureHeaderRest(stream.sps, stream.pps, stream.ph);
  return !hasFailed();
}

/** Whether the options and the point of entry leave a picture to be decoded. */
function isWanted(type: NalType, temporalId: i32): bool {
  const wanted = options().maxTemporalId;
  // More temporal layers can be taken up only where the stream says that they need nothing earlier.
  if (isRandomAccess(type) || wanted < stream.highestTemporalId) stream.highestTemporalId = wanted;
  else if (type === NalType.Stsa && temporalId === stream.highestTemporalId + 1) {
    stream.highestTemporalId = min(temporalId, wanted);
  }
  if (options().keyframesOnly && stream.isRunning) endSequence();
  if (isRandomAccess(type)) return type !== NalType.Gdr || !options().keyframesOnly;
  return (
    stream.isRunning &&
    temporalId <= stream.highestTemporalId &&
    !(type === NalType.Rasl && stream.skipsLeadingPictures)
  );
}

function readHeaders(rbsp: usize, size: i32, type: NalType, holdsPictureHeader: bool): bool {
  let position = 1;
  if (holdsPictureHeader) {
    if (!readPictureHeader(rbsp, size, 1)) return false;
    position = bitPosition();
  } else if (stream.phase === Phase.Announced) {
    const units = stream.units;
    if (!readPictureHeader(units.address(Slot.PictureHeader), units.size(Slot.PictureHeader), 0)) return false;
  }
  startReading(rbsp, size, ascii("slice header"));
  skipBits(position);
  return readSliceHeader(stream.sps, stream.pps, stream.ph, stream.sh, type, holdsPictureHeader);
}

function decodeSliceOfPicture(rbsp: usize, data: usize, end: usize): void {
  const sh = stream.sh;
  if (overlapsEarlierSlice(sh)) {
    damaged(ascii("a slice covers a part of its picture that is decoded already"));
    return;
  }
  const parser = parserAt(0);
  parser.sh = sh;
  if (!buildReferenceLists(sh) || !checkAps(parser)) return;
  decodeSliceData(sh, rbsp, data, end);
  if (stream.ctusLeft) return;
  completePicture();
  if (!options().verify) finishPicture();
}

/** Returns false to be given the unit again. */
function decodeSlice(rbsp: usize, size: i32, type: NalType, temporalId: i32): bool {
  startReading(rbsp, size, ascii("slice header"));
  const holdsPictureHeader = readFlag();
  if (holdsPictureHeader && stream.phase !== Phase.Announced) {
    announcePicture();
    if (hasFailed()) return false;
  }
  if (stream.phase === Phase.Announced && !isWanted(type, temporalId)) stream.phase = Phase.Skipping;
  if (stream.phase !== Phase.Announced && stream.phase !== Phase.Decoding) {
    if (stream.phase !== Phase.Skipping && stream.isRunning) damaged(ascii("a slice has no picture header"));
    stream.sifDeclarationPlus1 = stream.fieldFlag = 0;
    return true;
  }
  if (!readHeaders(rbsp, size, type, holdsPictureHeader)) {
    if (holdsPictureHeader) stream.phase = Phase.Skipping;
    return true;
  }
  const data = bytePointer();
  if (stream.phase === Phase.Announced && !startPicture(type, temporalId)) return false;
  stream.sifDeclarationPlus1 = stream.fieldFlag = 0;
  if (stream.phase === Phase.Decoding) decodeSliceOfPicture(rbsp, data, rbsp + size);
  return true;
}

function announcePicture(): void {
  finishPicture();
  stream.units.remove(Slot.PictureHeader);
  stream.phase = Phase.Announced;
  stream.isPrepared = false;
}

function endSequence(): void {
  pool().empty(true);
  stream.isRunning = false;
}

function receiveAps(rbsp: usize, size: i32): void {
  if (THREADS && stream.phase === Phase.Decoding) awaitParsedCtus();
  startReading(rbsp, size, ascii("APS"));
  readAps(stream.apsStore);
}

/** The base layer is the lowest that has slices, as far as the stream has shown. */
function isOfBaseLayer(layer: i32, type: NalType): bool {
  const isLower = !stream.baseLayerPlus1 || layer + 1 < stream.baseLayerPlus1;
  if (isLower && isSlice(type)) stream.baseLayerPlus1 = layer + 1;
  return isLower || layer + 1 === stream.baseLayerPlus1;
}

function decodeUnit(unit: usize, unitSize: i32): bool {
  const layer = i32(load<u8>(unit));
  const type = i32(load<u8>(unit, 1)) >> 3;
  const temporalId = (i32(load<u8>(unit, 1)) & 7) - 1;
  const rbsp = unit + NAL_HEADER_BYTES;
  const size = unitSize - NAL_HEADER_BYTES;
  if (layer & 0x80 || temporalId < 0) damaged(ascii("a NAL unit has a forbidden header"));
  // Units with nuh_reserved_zero_bit or a reserved layer are to be discarded.
  if (layer > 55 || temporalId < 0) return true;
  if (!isOfBaseLayer(layer, type)) counters().upperLayerUnits++;
  else if (isSlice(type)) return decodeSlice(rbsp, size, type, temporalId);
  else if (type === NalType.Sps || type === NalType.Pps) keepParameterSet(type === NalType.Sps, rbsp, size);
  else if (type === NalType.PrefixAps || type === NalType.SuffixAps) receiveAps(rbsp, size);
  else if (type === NalType.PrefixSei || type === NalType.SuffixSei) readSei(rbsp, size, type === NalType.PrefixSei);
  else if (type === NalType.PictureHeader) {
    announcePicture();
    stream.units.put(Slot.PictureHeader, rbsp, size);
  } else if (type >= NalType.AccessUnitDelimiter && type <= NalType.EndOfBitstream) {
    finishPicture();
    if (type !== NalType.AccessUnitDelimiter) endSequence();
  }
  return true;
}

function endStream(): void {
  if (!changetype<usize>(stream)) return;
  finishPicture();
  stream.isRunning = false;
  stream.previous = null;
  stream.baseLayerPlus1 = stream.sifDeclarationPlus1 = stream.fieldFlag = 0;
}

export function useVvcDecoder(): void {
  useCodec(layOutStream, motionBytes, decodeUnit, endStream);
  useRunParser(parseRun);
  useStages(predictAhead, runStage, Stage.Count, UNCHAINED_STAGES);
}
