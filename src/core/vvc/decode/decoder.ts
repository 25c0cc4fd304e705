// The VVC decoder's entry: sends each NAL unit to its reader.

import { Limits } from "../../abi/limits";
import { isPlacing } from "../../base/arena";
import { startReading } from "../../base/bit-reader";
import { useCodec } from "../../base/decoder";
import { counters } from "../../base/decoder-state";
import { damaged } from "../../base/errors";
import { useStages } from "../../base/schedule/batch";
import { useRunParser } from "../../base/schedule/runs";
import { isSlice, NalType } from "../syntax/nal";
import { readAps } from "./headers/aps";
import { layOutStream } from "./layout";
import { keepParameterSet } from "./parameter-sets";
import { announcePicture, endSequence, finishPicture } from "./pictures";
import { motionBytes } from "./references";
import { readRun } from "./runs";
import { readSei } from "./sei";
import { awaitParsedCtus } from "./slice-data";
import { decodeSlice } from "./slices";
import { predictAhead, runStage, STAGE_COUNT, UNCHAINED_STAGES } from "./stages";
import { Phase, Stream } from "./stream";
import { Slot } from "./unit-store";

const NAL_HEADER_BYTES: i32 = 2;

/** Only this file knows where the state lies. It passes it on. */
let stream = changetype<Stream>(0);

function layOut(limits: Limits): void {
  const placed = layOutStream(limits);
  if (isPlacing()) stream = placed;
}

function receiveAps(rbsp: usize, size: i32): void {
  if (THREADS && stream.phase === Phase.Decoding) awaitParsedCtus(stream);
  startReading(rbsp, size, ascii("APS"));
  readAps(stream.apsStore);
}

/** The base layer is the lowest that has slices, as far as the stream has shown. */
function isOfBaseLayer(layer: i32, type: NalType): bool {
  const isLower = !stream.hasBaseLayer || layer < stream.baseLayer;
  if (isLower && isSlice(type)) {
    stream.baseLayer = layer;
    stream.hasBaseLayer = true;
  }
  return isLower || layer === stream.baseLayer;
}

/** nal_unit() (7.3.1). Returns false to be given the unit again. */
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
  else if (isSlice(type)) return decodeSlice(stream, type, temporalId, rbsp, size);
  else if (type === NalType.Sps || type === NalType.Pps) keepParameterSet(stream, type, rbsp, size);
  else if (type === NalType.PrefixAps || type === NalType.SuffixAps) receiveAps(rbsp, size);
  else if (type === NalType.PrefixSei || type === NalType.SuffixSei)
    readSei(stream, rbsp, size, type === NalType.PrefixSei);
  else if (type === NalType.PictureHeader) {
    announcePicture(stream);
    stream.units.put(Slot.PictureHeader, rbsp, size);
  } else if (type >= NalType.AccessUnitDelimiter && type <= NalType.EndOfBitstream) {
    finishPicture(stream);
    if (type !== NalType.AccessUnitDelimiter) endSequence(stream);
  }
  return true;
}

function endStream(): void {
  if (!changetype<usize>(stream)) return;
  finishPicture(stream);
  stream.isRunning = false;
  stream.previous = null;
  stream.hasBaseLayer = false;
  stream.forgetSei();
}

export function useVvcDecoder(): void {
  useCodec(layOut, motionBytes, decodeUnit, endStream);
  useRunParser(readRun);
  useStages(predictAhead, runStage, STAGE_COUNT, UNCHAINED_STAGES);
}
