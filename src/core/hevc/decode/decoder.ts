// The HEVC decoder as the shell sees it: its memory, and what it does with each NAL unit.

import { Limits } from "../../abi/limits";
import { claim, isPlacing } from "../../base/arena";
import { startReading } from "../../base/bit-reader";
import { useCodec } from "../../base/decoder";
import { counters, pool } from "../../base/decoder-state";
import { damaged } from "../../base/errors";
import { useStages } from "../../base/schedule/batch";
import { useRunParser } from "../../base/schedule/runs";
import { layOutWorkers } from "../../base/schedule/workers";
import { collocatedBytes } from "../motion/collocated";
import { maxRecordBytes } from "../syntax/commands";
import { LOG2_MIN_CTB_SIZE, layOutLineBuffers } from "../syntax/line-buffers";
import { isIrap, NalType } from "../syntax/nal";
import { readPps } from "./headers/pps";
import { readSps } from "./headers/sps";
import { readVps } from "./headers/vps";
import { PARSER_BYTES } from "./parser";
import { finishPicture } from "./pictures";
import { readSei } from "./sei";
import { parseRun } from "./slice-data";
import { decodeSlice } from "./slices";
import { predictAhead, runStage, STAGE_COUNT, UNCHAINED_STAGES } from "./stages";
import { STREAM_BYTES, Stream } from "./stream";

let stream = changetype<Stream>(0);

function layOut(limits: Limits): void {
  const state = changetype<Stream>(claim(ascii("parameter sets"), STREAM_BYTES));
  if (isPlacing()) stream = state;
  const recordBytes = maxRecordBytes(limits.chromaFormat);
  layOutWorkers(limits, i32(PARSER_BYTES), recordBytes, recordBytes, LOG2_MIN_CTB_SIZE);
  layOutLineBuffers(limits, state.lines, LOG2_MIN_CTB_SIZE, true);
}

function endStream(): void {
  if (changetype<usize>(stream) === 0) return;
  finishPicture(stream);
  stream.isRunning = false;
  stream.previous = null;
}

function decodeUnit(unit: usize, size: i32): bool {
  const header = i32(bswap<u16>(load<u16>(unit)));
  const type = (header >> 9) & 63;
  const temporalId = (header & 7) - 1;
  const payload = unit + 2;
  if (header >= 0x8000 || temporalId < 0) {
    // Bytes that no NAL unit starts with are stray data, unless they take the place of a slice.
    if (type <= NalType.RaslR && header >= 0x8000) damaged(ascii("a NAL unit has its forbidden bit set"));
  } else if (((header >> 3) & 63) !== 0) {
    counters().upperLayerUnits++;
  } else if (type <= NalType.RaslR || isIrap(type)) {
    return decodeSlice(stream, type, temporalId, payload, size - 2);
  } else if (type === NalType.PrefixSei || type === NalType.SuffixSei) {
    readSei(stream, payload, size - 2, type === NalType.PrefixSei);
  } else if (type === NalType.EndOfSequence || type === NalType.EndOfBitstream) {
    endStream();
    pool().empty(true);
  } else if (type === NalType.AccessUnitDelimiter) {
    finishPicture(stream);
  } else {
    startReading(payload, size - 2, type === NalType.Pps ? ascii("PPS") : ascii("SPS"));
    if (type === NalType.Vps) readVps(stream);
    else if (type === NalType.Sps) readSps(stream);
    else if (type === NalType.Pps) readPps(stream);
  }
  return true;
}

export function useHevcDecoder(): void {
  useCodec(layOut, collocatedBytes, decodeUnit, endStream);
  useRunParser(parseRun);
  useStages(predictAhead, runStage, STAGE_COUNT, UNCHAINED_STAGES);
}
