// The HEVC decoder's entry: sends each NAL unit to its reader.

import { Limits } from "../../abi/limits";
import { isPlacing } from "../../base/arena";
import { useCodec } from "../../base/decoder";
import { counters, layerIndex, layerOffset, layers, options, pool } from "../../base/decoder-state";
import { damaged, hasFailed } from "../../base/errors";
import { decoderCount, endLayers, enterLayer, enterLayerFor, keepSlice, useLayers } from "../../base/layers";
import { joinSlicesFirst, useRunAhead } from "../../base/run-ahead";
import { useEdgeStore, useStages } from "../../base/schedule/batch";
import { useEdgeStages } from "../../base/schedule/edge-stages";
import { useRunParser } from "../../base/schedule/runs";
import { afterSlice } from "../../base/sei-store";
import { collocatedBytes } from "../motion/collocated";
import { isSlice, NalType } from "../syntax/nal";
import { runEdgeStage, storeEdges } from "./edge-stages";
import { chooseLayers } from "./layers";
import { layOutStream } from "./layout";
import { keepParameterSet } from "./parameter-sets";
import { finishPicture } from "./pictures";
import { readRun } from "./runs";
import { readSei } from "./sei";
import { decodeSlice, finishSlice } from "./slices";
import { predictAhead, runStage, UNCHAINED_STAGES } from "./stages";
import { Stream } from "./stream";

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
  stream().entry.forget();
}

function finishLayerSlice(): void {
  finishSlice(stream());
}

function finishLayerPicture(): void {
  finishPicture(stream());
}

/** Every upper layer may use any set. The base layer uses only its own, so that damage above cannot reach it. */
function shareParameterSet(type: NalType, layerId: i32, rbsp: usize, size: i32): void {
  for (let index = decoderCount() - 1; index >= i32(layerId > 0); index--) {
    enterLayer(index);
    keepParameterSet(stream(), type, layerId, rbsp, size);
  }
  if (type === NalType.Vps && layerId === 0 && !hasFailed()) chooseLayers(stream().vps);
}

/** Whether a unit can be read only once its layer's last slice is decoded. */
function awaitsSlice(type: NalType): bool {
  return type !== NalType.PrefixSei && (type !== NalType.SuffixSei || options().verify !== 0);
}

/** nal_unit() (7.3.1). Returns false to be given the unit again. */
function decodeUnit(unit: usize, unitSize: i32): bool {
  const header = i32(bswap<u16>(load<u16>(unit)));
  const type = (header >> 9) & 63;
  const layerId = (header >> 3) & 63;
  const temporalId = (header & 7) - 1;
  const rbsp = unit + NAL_HEADER_BYTES;
  const size = unitSize - NAL_HEADER_BYTES;
  const index = layerId === 0 ? 0 : LAYERS ? layers().choice.indexOf(layerId) : -1;
  if (THREADS && !isSlice(type) && awaitsSlice(type) && !joinSlicesFirst()) return false;
  if (header >= 0x8000 || temporalId < 0) {
    // Bytes that no NAL unit starts with are stray data, unless they take the place of a slice.
    if (type <= NalType.RaslR && header >= 0x8000) damaged(ascii("a NAL unit has its forbidden bit set"));
  } else if (index < 0 || (LAYERS && index >= decoderCount())) {
    counters().upperLayerUnits++;
  } else if (type >= NalType.Vps && type <= NalType.Pps) {
    if (LAYERS) shareParameterSet(type, layerId, rbsp, size);
    else keepParameterSet(stream(), type, 0, rbsp, size);
  } else if (LAYERS && !enterLayerFor(index, isSlice(type), awaitsSlice(type))) {
    return false;
  } else if (isSlice(type)) {
    return afterSlice(decodeSlice(stream(), type, temporalId, LAYERS ? keepSlice(rbsp, size) : rbsp, size));
  } else if (type === NalType.PrefixSei || type === NalType.SuffixSei) {
    readSei(stream(), rbsp, size, type === NalType.PrefixSei);
  } else if (type === NalType.EndOfSequence || type === NalType.EndOfBitstream) {
    if (LAYERS && index === 0) endLayers();
    endStream();
    pool().empty(true);
  } else if (type === NalType.AccessUnitDelimiter) {
    finishPicture(stream());
  }
  return true;
}

export function useHevcDecoder(): void {
  useCodec(layOut, collocatedBytes, decodeUnit, endStream);
  if (LAYERS) useLayers(finishLayerSlice, finishLayerPicture, endStream);
  if (THREADS) useRunAhead(finishLayerSlice);
  useRunParser(readRun);
  useStages(predictAhead, runStage, UNCHAINED_STAGES);
  if (EDGE_STAGES) useEdgeStore(storeEdges);
  if (EDGE_STAGES) useEdgeStages(runEdgeStage);
}
