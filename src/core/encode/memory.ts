// An encoder's memory: one routine measures it and lays it out.
import { Limits } from "../abi/limits";
import { claim, claimLineBuffer, isPlacing } from "../base/arena";
import { EncodingMark } from "../base/cabac-writer";
import { ceilShift, clip3, toCacheLines } from "../base/math";
import { OutputMark } from "../base/nal-writer";
import { PICTURE_TABLE_BYTES, PicturePool, pictureBytes } from "../base/picture-pool";
import { SIGNAL_BYTES } from "../base/threads";
import { BLOCK_SAMPLES, BLOCK_WIDTH } from "./block";
import { contextBytes, entropyBytes, layOutCodec, lineBytes, motionBytes } from "./codec";
import { Coder } from "./coder";
import { BASES_BYTES, useBases } from "./kernels/forward-transform";
import { MAX_REFERENCES, Record, recordAt, STATE_BYTES } from "./state";

export const MIN_LOG2_CTU: i32 = 5;
export const LEDGER_ENTRY_BYTES: i32 = 16;
/** One cache line for each CTU row: how many of its CTUs are done. */
export const ROW_SIGNAL_BYTES: i32 = 8 * SIGNAL_BYTES;
const CODER_BYTES: i32 = 128;
const MARKS_BYTES: i32 = 64;

@unmanaged
export class EncoderMemory {
  frame: usize;
  output: usize;
  pool!: PicturePool;
  bases: usize;
  ledger: usize;
  substreamSizes: usize;
  rowSignals: usize;
  /** The entropy states that even and odd rows leave to the wavefronts below them. */
  inherited: usize;
  lines: usize;
  /** Sets of line buffers: one for each tile that is coded at the same time. */
  lineSets: i32;
  lineSetBytes: i32;
  hasSaoRow: bool;
  coders: usize;
  coderBytes: i32;
  stagingBytes: i32;
  headerBytes: i32;
}

/** @inline */
export function encoderMemory(): EncoderMemory {
  return changetype<EncoderMemory>(recordAt(Record.Memory));
}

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
  const each = CODER_BYTES + MARKS_BYTES + entropy + header + source + context;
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
    const marks = changetype<usize>(coder) + usize(CODER_BYTES);
    coder.headerMark = changetype<OutputMark>(marks);
    coder.trialMark = changetype<EncodingMark>(marks + 16);
    coder.savedEntropy = marks + usize(MARKS_BYTES);
    coder.header = coder.savedEntropy + usize(entropy);
    coder.source = coder.header + usize(header);
    coder.context = coder.source + usize(source);
    coder.staging = staging + usize(index * stagingBytes);
  }
}

function layOutPictures(limits: Limits): void {
  const each = pictureBytes(
    limits.area,
    1,
    limits.bytesPerSample,
    motionBytes(limits.width, limits.height, limits.area),
  );
  const count = min(
    limits.pictures,
    (limits.references > 0 ? min(limits.references, MAX_REFERENCES) : MAX_REFERENCES) + 1,
  );
  const table = claim(ascii("picture table"), 64 + PICTURE_TABLE_BYTES);
  const samples = claim(ascii("pictures"), i64(count) * i64(each));
  const frame = claim(ascii("input frame"), (i64(limits.area) * i64(limits.bytesPerSample) * 3) / 2);
  const output = claim(ascii("output"), limits.nalBytes);
  if (!isPlacing()) return;
  const state = encoderMemory();
  state.frame = frame;
  state.output = output;
  state.pool = changetype<PicturePool>(table);
  state.pool.table = table + 64;
  state.pool.samples = samples;
  state.pool.bytes = u32(count) * u32(each);
}

export function layOutEncoder(limits: Limits): void {
  const rows = ceilShift(limits.height, MIN_LOG2_CTU);
  const ctus = (limits.area >> (2 * MIN_LOG2_CTU)) + rows + ceilShift(limits.width, MIN_LOG2_CTU);
  claim(ascii("encoder state"), STATE_BYTES);
  const bases = claim(ascii("transform bases"), BASES_BYTES);
  const ledger = claim(ascii("rate ledger"), ctus * LEDGER_ENTRY_BYTES);
  const rowSignals = THREADS ? claim(ascii("row progress"), rows * (ROW_SIGNAL_BYTES + 4)) : 0;
  if (isPlacing()) {
    const state = encoderMemory();
    state.bases = bases;
    state.ledger = ledger;
    state.rowSignals = rowSignals;
    state.substreamSizes = rowSignals + usize(rows * ROW_SIGNAL_BYTES);
    useBases(bases);
  }
  layOutCodec(limits);
  layOutCoders(limits, rows);
  layOutLines(limits);
  layOutPictures(limits);
}
