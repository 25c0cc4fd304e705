// The VVC decoder's entry: sends each NAL unit to its reader.

import { Limits } from "../../abi/limits";
import { isPlacing } from "../../base/arena";
import { startReading } from "../../base/bit-reader";
import { useCodec } from "../../base/decoder";
import { counters, layerIndex, layerOffset, layers, options } from "../../base/decoder-state";
import { damaged, hasFailed } from "../../base/errors";
import {
  awaitLayer,
  decoderCount,
  endLayers,
  enterLayer,
  enterLayerFor,
  keepSlice,
  useLayers,
} from "../../base/layers";
import { joinSlicesFirst, useRunAhead } from "../../base/run-ahead";
import { useEdgeStore, useStages } from "../../base/schedule/batch";
import { useEdgeStages } from "../../base/schedule/edge-stages";
import { useRunParser } from "../../base/schedule/runs";
import { awaitTrailingPicture } from "../../base/schedule/trailing";
import { afterSlice } from "../../base/sei-store";
import { isSlice, NalType } from "../syntax/nal";
import { runEdgeStage, storeEdges } from "./edge-stages";
import { readAps } from "./headers/aps";
import { chooseBaseLayer, chooseLayers, readOperatingPoint } from "./layers";
import { layOutStream } from "./layout";
import { keepParameterSet } from "./parameter-sets";
import { announcePicture, endSequence, finishPicture } from "./pictures";
import { motionBytes } from "./references";
import { readRun } from "./runs";
import { readSei } from "./sei";
import { awaitParsedCtus } from "./slice-data";
import { decodeSlice, finishSlice } from "./slices";
import { predictAhead, runStage, UNCHAINED_STAGES } from "./stages";
import { Phase, Stream } from "./stream";
import { Slot } from "./unit-store";

const NAL_HEADER_BYTES: i32 = 2;

/** Only this file knows where the state lies. It passes it on. */
let firstStream: usize = 0;

/** That of the layer at hand. */
/** @inline */
function stream(): Stream {
  return changetype<Stream>(firstStream + layerOffset(layerIndex()));
}

function layOut(limits: Limits): void {
  const placed = layOutStream(limits);
  if (isPlacing() && layerIndex() === 0) firstStream = changetype<usize>(placed);
}

function endStream(): void {
  if (firstStream === 0) return;
  finishPicture(stream());
  stream().isRunning = false;
  stream().previous = null;
  stream().hasBaseLayer = false;
  stream().forgetSei();
}

function finishLayerSlice(): void {
  finishSlice(stream());
}

function finishLayerPicture(): void {
  finishPicture(stream());
}

function keepSet(type: NalType, rbsp: usize, size: i32): void {
  if (type <= NalType.Pps) {
    keepParameterSet(stream(), type, rbsp, size);
    return;
  }
  awaitTrailingPicture();
  if (THREADS && stream().phase === Phase.Decoding) awaitParsedCtus(stream());
  startReading(rbsp, size, ascii("APS"));
  readAps(stream().apsStore);
}

/** A set serves its own layer and those above. Returns false to be given it again. */
function shareParameterSet(index: i32, type: NalType, rbsp: usize, size: i32): bool {
  // An SPS without a VPS starts a stream of one layer.
  if (index === 0 && type === NalType.Sps && size > 0 && (load<u8>(rbsp) & 15) === 0) chooseBaseLayer(stream());
  for (; index < decoderCount(); index++) {
    enterLayer(index);
    if (type >= NalType.PrefixAps) awaitLayer();
    if (hasFailed()) return false;
    keepSet(type, rbsp, size);
    if (hasFailed()) break;
  }
  return true;
}

/** The index of a unit's layer among those that are decoded, or -1. */
function indexOfLayer(layerId: i32, type: NalType): i32 {
  if (LAYERS && layers().choice.count > 0) {
    const index = layers().choice.indexOf(layerId);
    return index < decoderCount() ? index : -1;
  }
  // The base layer is the lowest that has slices, as far as the stream has shown.
  const isLower = !stream().hasBaseLayer || layerId < stream().baseLayer;
  if (isLower && isSlice(type)) {
    stream().baseLayer = layerId;
    stream().hasBaseLayer = true;
  }
  return isLower || layerId === stream().baseLayer ? 0 : -1;
}

/** Whether a unit can be read only once its layer's last slice is decoded. */
function awaitsSlice(type: NalType): bool {
  return type !== NalType.PrefixSei && (type !== NalType.SuffixSei || options().verify !== 0);
}

/** nal_unit() (7.3.1). Returns false to be given the unit again. */
function decodeUnit(unit: usize, unitSize: i32): bool {
  const layerId = i32(load<u8>(unit));
  const type = i32(load<u8>(unit, 1)) >> 3;
  const temporalId = (i32(load<u8>(unit, 1)) & 7) - 1;
  const rbsp = unit + NAL_HEADER_BYTES;
  const size = unitSize - NAL_HEADER_BYTES;
  if (layerId & 0x80 || temporalId < 0) damaged(ascii("a NAL unit has a forbidden header"));
  // Units with nuh_reserved_zero_bit or a reserved layer are to be discarded.
  if (layerId > 55 || temporalId < 0) return true;
  if (LAYERS && stream().opi_htid_plus1 > 0 && temporalId >= i32(stream().opi_htid_plus1)) return true;
  if (THREADS && !isSlice(type) && awaitsSlice(type) && !joinSlicesFirst()) return false;
  const index = indexOfLayer(layerId, type);
  if (LAYERS && type === NalType.OperatingPoint) {
    readOperatingPoint(stream(), rbsp, size);
  } else if (LAYERS && type === NalType.Vps) {
    chooseLayers(stream(), rbsp, size);
  } else if (index < 0) {
    counters().upperLayerUnits++;
  } else if (type >= NalType.Sps && type <= NalType.SuffixAps) {
    if (LAYERS) return shareParameterSet(index, type, rbsp, size);
    keepSet(type, rbsp, size);
  } else if (LAYERS && !enterLayerFor(index, isSlice(type), awaitsSlice(type))) {
    return false;
  } else if (isSlice(type)) {
    return afterSlice(decodeSlice(stream(), type, temporalId, LAYERS ? keepSlice(rbsp, size) : rbsp, size));
  } else if (type === NalType.PrefixSei || type === NalType.SuffixSei) {
    readSei(stream(), rbsp, size, type === NalType.PrefixSei);
  } else if (type === NalType.PictureHeader) {
    announcePicture(stream());
    stream().units.put(Slot.PictureHeader, rbsp, size);
  } else if (LAYERS && type === NalType.EndOfBitstream) {
    endLayers();
    stream().opi_ols_info_present_flag = false;
    stream().opi_htid_plus1 = 0;
  } else if (type >= NalType.AccessUnitDelimiter && type <= NalType.EndOfBitstream) {
    finishPicture(stream());
    if (type !== NalType.AccessUnitDelimiter) endSequence(stream());
  }
  return true;
}

export function useVvcDecoder(): void {
  useCodec(layOut, motionBytes, decodeUnit, endStream);
  if (LAYERS) useLayers(finishLayerSlice, finishLayerPicture, endStream);
  if (THREADS) useRunAhead(finishLayerSlice);
  useRunParser(readRun);
  useStages(predictAhead, runStage, UNCHAINED_STAGES);
  if (EDGE_STAGES) useEdgeStore(storeEdges);
  if (EDGE_STAGES) useEdgeStages(runEdgeStage);
}
