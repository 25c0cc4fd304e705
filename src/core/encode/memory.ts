// An encoder's memory: one routine measures it and lays it out.

import { Input, Limits } from "../abi/limits";
import { claim, claimLineBuffer, isPlacing } from "../base/arena";
import { EncodingMark } from "../base/cabac-writer";
import { ceilShift, clip3, toCacheLines } from "../base/math";
import { OutputMark } from "../base/nal-writer";
import { PICTURE_TABLE_BYTES, PicturePool, pictureBytes } from "../base/picture-pool";
import { SIGNAL_BYTES } from "../base/threads";
import { BLOCK_SAMPLES, BLOCK_WIDTH } from "./block";
import { contextBytes, entropyBytes, layOutCodec, lineBytes, motionBytes } from "./codec";
import { Coder } from "./coder";
import { marginLines, worksInPlace } from "./in-place";
import { BASES_BYTES, useBases } from "./kernels/forward-transform";
import { CtuRate } from "./rate/state";
import { BLOCK_MEMORY_BYTES, encoderMemory, MAX_KEPT_PICTURES, STATE_BYTES } from "./state";

export const MIN_LOG2_CTU: i32 = 5;
/** One cache line for each CTU row: how many of its CTUs are done. */
export const ROW_SIGNAL_BYTES: i32 = 8 * SIGNAL_BYTES;
const HEADER_MARK: usize = (offsetof<Coder>() + 7) & ~7;
const TRIAL_MARK: usize = HEADER_MARK + ((offsetof<OutputMark>() + 7) & ~7);
const CODER_BYTES: i32 = i32(TRIAL_MARK + offsetof<EncodingMark>() + 63) & ~63;
const POOL_BYTES: i32 = i32(offsetof<PicturePool>() + 15) & ~15;

/** Coder 0 belongs to the thread that calls the encoder. */
export function coderAt(index: i32): Coder {
  return changetype<Coder>(encoderMemory().coders + usize(index * encoderMemory().coderBytes));
}

function lineWidthOf(limits: Limits): i32 {
  return limits.lineWidth > 0 ? min(limits.lineWidth, limits.width) : limits.width;
}

function layOutLines(limits: Limits): void {
  const budget = limits.lineBufferBytes > 0 ? limits.lineBufferBytes : i32.MAX_VALUE;
  const hasSaoRow = toCacheLines(lineBytes(lineWidthOf(limits), limits.bytesPerSample, true)) <= budget;
  const each = toCacheLines(lineBytes(lineWidthOf(limits), limits.bytesPerSample, hasSaoRow));
  const sets = lineWidthOf(limits) < limits.width ? clip3(1, limits.workers, budget / each) : 1;
  const lines = claimLineBuffer(ascii("line buffers"), sets * each);
  if (!isPlacing()) return;
  const state = encoderMemory();
  state.lines = lines;
  state.lineSets = sets;
  state.lineSetBytes = each;
  state.hasSaoRow = hasSaoRow;
}

/** A job's bytes get twice its share of the output, and a CTU row no less than its raw samples take. */
function stagingBytesFor(limits: Limits): i32 {
  if (limits.workers === 1) return 0;
  const row = limits.width * BLOCK_WIDTH * 2 * limits.bytesPerSample;
  const hasTiles = lineWidthOf(limits) < limits.width;
  const tile = hasTiles ? (i64(limits.nalBytes) * 2 * i64(lineWidthOf(limits))) / i64(limits.width) : 0;
  return toCacheLines(i32(min(max(i64(row), tile), i64(limits.nalBytes))));
}

function layOutCoders(limits: Limits, rows: i32): void {
  const entropy = toCacheLines(entropyBytes);
  const source = BLOCK_SAMPLES * limits.bytesPerSample;
  // An entry point takes up to four bytes, and six when escaped.
  const header = toCacheLines(128 + (limits.workers > 1 ? 6 * rows : 0));
  const context = toCacheLines(contextBytes(limits.bytesPerSample));
  const each = CODER_BYTES + entropy + header + source + context;
  const stagingBytes = stagingBytesFor(limits);
  const coders = claim(ascii("thread contexts"), limits.workers * each);
  const staging = THREADS ? claim(ascii("thread output"), i64(limits.workers) * i64(stagingBytes)) : 0;
  const inherited = THREADS ? claim(ascii("wavefront contexts"), 2 * entropy) : 0;
  if (!isPlacing()) return;
  const state = encoderMemory();
  state.coders = coders;
  state.coderBytes = each;
  state.stagingBytes = stagingBytes;
  state.headerBytes = header;
  state.inherited = inherited;
  for (let index = 0; index < limits.workers; index++) {
    const coder = coderAt(index);
    const start = changetype<usize>(coder);
    coder.headerMark = changetype<OutputMark>(start + HEADER_MARK);
    coder.trialMark = changetype<EncodingMark>(start + TRIAL_MARK);
    coder.savedEntropy = start + usize(CODER_BYTES);
    coder.header = coder.savedEntropy + usize(entropy);
    coder.source = coder.header + usize(header);
    coder.context = coder.source + usize(source);
    coder.staging = staging + usize(index * stagingBytes);
  }
}

function layOutPictures(limits: Limits): void {
  const motion = toCacheLines(motionBytes(limits.width, limits.height, limits.area));
  const each = worksInPlace(limits)
    ? pictureBytes(limits.area + marginLines(limits) * limits.width, 1, limits.bytesPerSample, 2 * motion)
    : pictureBytes(limits.area, 1, limits.bytesPerSample, motion);
  const count = min(
    limits.pictures,
    (limits.references > 0 ? min(limits.references, MAX_KEPT_PICTURES) : MAX_KEPT_PICTURES) + 1,
  );
  const hasRows = ROWS || limits.input === Input.Rows;
  const inputArea = hasRows ? limits.width * BLOCK_WIDTH : limits.area;
  const table = claim(ascii("picture table"), POOL_BYTES + PICTURE_TABLE_BYTES);
  const samples = claim(ascii("pictures"), i64(count) * i64(each));
  const input = claim(
    hasRows ? ascii("input row") : ascii("input frame"),
    (i64(inputArea) * i64(limits.bytesPerSample) * 3) / 2,
  );
  const output = claim(ascii("output"), limits.nalBytes);
  if (!isPlacing()) return;
  const state = encoderMemory();
  state.input = input;
  state.output = output;
  state.pool = changetype<PicturePool>(table);
  state.pool.table = table + usize(POOL_BYTES);
  state.pool.samples = samples;
  state.pool.bytes = u32(count) * u32(each);
}

export function layOutEncoder(limits: Limits): void {
  const rows = ceilShift(limits.height, MIN_LOG2_CTU);
  const ctus = (limits.area >> (2 * MIN_LOG2_CTU)) + rows + ceilShift(limits.width, MIN_LOG2_CTU);
  claim(ascii("encoder state"), STATE_BYTES);
  const bases = claim(ascii("transform bases"), BASES_BYTES);
  const ctuRates = claim(ascii("bits of each CTU"), ctus * i32(offsetof<CtuRate>()));
  const blocks = (limits.area >> 8) + ((limits.width + limits.height) >> 4) + 1;
  const blockMemories = claim(ascii("noise of each block"), blocks * BLOCK_MEMORY_BYTES);
  const maps = claim(ascii("QP offsets and motion"), 2 * blocks);
  const rowSignals = THREADS ? claim(ascii("row progress"), rows * (ROW_SIGNAL_BYTES + 4)) : 0;
  if (isPlacing()) {
    const state = encoderMemory();
    state.bases = bases;
    state.ctuRates = ctuRates;
    state.blockMemories = blockMemories;
    state.qpMap = maps;
    state.motionMap = maps + usize(blocks);
    state.rowSignals = rowSignals;
    state.substreamSizes = rowSignals + usize(rows * ROW_SIGNAL_BYTES);
    useBases(bases);
  }
  layOutCodec(limits);
  layOutCoders(limits, rows);
  layOutLines(limits);
  layOutPictures(limits);
}
