// The HEVC decoder's entry: sends each NAL unit to its reader.

import { Limits } from "../../abi/limits";
import { isPlacing } from "../../base/arena";
import { useCodec } from "../../base/decoder";
import { counters, pool } from "../../base/decoder-state";
import { damaged } from "../../base/errors";
import { useStages } from "../../base/schedule/batch";
import { useRunParser } from "../../base/schedule/runs";
import { collocatedBytes } from "../motion/collocated";
import { isSlice, NalType } from "../syntax/nal";
import { layOutStream } from "./layout";
import { keepParameterSet } from "./parameter-sets";
import { finishPicture } from "./pictures";
import { readRun } from "./runs";
import { readSei } from "./sei";
import { decodeSlice } from "./slices";
import { predictAhead, runStage, STAGE_COUNT, UNCHAINED_STAGES } from "./stages";
import { Stream } from "./stream";

const NAL_HEADER_BYTES: i32 = 2;

/** Only this file knows where the state lies. It passes it on. */
let stream = changetype<Stream>(0);

function layOut(limits: Limits): void {
  const placed = layOutStream(limits);
  if (isPlacing()) stream = placed;
}

function endStream(): void {
  if (changetype<usize>(stream) === 0) return;
  finishPicture(stream);
  stream.isRunning = false;
  stream.previous = null;
}

/** nal_unit() (7.3.1). Returns false to be given the unit again. */
function decodeUnit(unit: usize, unitSize: i32): bool {
  const header = i32(bswap<u16>(load<u16>(unit)));
  const type = (header >> 9) & 63;
  const layer = (header >> 3) & 63;
  const temporalId = (header & 7) - 1;
  const rbsp = unit + NAL_HEADER_BYTES;
  const size = unitSize - NAL_HEADER_BYTES;
  if (header >= 0x8000 || temporalId < 0) {
    // Bytes that no NAL unit starts with are stray data, unless they take the place of a slice.
    if (type <= NalType.RaslR && header >= 0x8000) damaged(ascii("a NAL unit has its forbidden bit set"));
  } else if (layer !== 0) {
    counters().upperLayerUnits++;
  } else if (isSlice(type)) {
    return decodeSlice(stream, type, temporalId, rbsp, size);
  } else if (type >= NalType.Vps && type <= NalType.Pps) {
    keepParameterSet(stream, type, rbsp, size);
  } else if (type === NalType.PrefixSei || type === NalType.SuffixSei) {
    readSei(stream, rbsp, size, type === NalType.PrefixSei);
  } else if (type === NalType.EndOfSequence || type === NalType.EndOfBitstream) {
    endStream();
    pool().empty(true);
  } else if (type === NalType.AccessUnitDelimiter) {
    finishPicture(stream);
  }
  return true;
}

export function useHevcDecoder(): void {
  useCodec(layOut, collocatedBytes, decodeUnit, endStream);
  useRunParser(readRun);
  useStages(predictAhead, runStage, STAGE_COUNT, UNCHAINED_STAGES);
}
