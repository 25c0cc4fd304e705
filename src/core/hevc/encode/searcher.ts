// One thread's state while it decides a CTU: the decoder's view of the CTU, and the candidates that compete in it.

import { Picture } from "../../base/picture";
import { BLOCK_SAMPLES, blockOffset, sampleBytes } from "../../encode/block";
import { Coder } from "../../encode/coder";
import { CELL_GRID_BYTES } from "../../encode/kernels/cells";
import { CHANGES_BYTES, Changes } from "../../encode/search/changes";
import { MotionSearch, motionScratchBytes } from "../../encode/search/motion";
import { QUICK_SEARCH_BYTES, QuickSearch } from "../../encode/search/quick-motion";
import { Survey } from "../../encode/search/survey";
import { MAX_REFERENCES, sequence, shownHeight, shownWidth } from "../../encode/state";
import { Counting, takeCount } from "../../encode/syntax/sink";
import { COEFFICIENT_BYTES } from "../kernels/transform";
import { CONTEXT_BYTES, CONTEXT_FIELD_BYTES, Context } from "../syntax/context";
import { CONTEXT_VARIABLES_BYTES } from "../syntax/context-variables";
import { LeftColumn, LineBuffers } from "../syntax/line-buffers";
import { Pps } from "../syntax/pps";
import { CtuRecord, RECORD_HEADER_BYTES } from "../syntax/record";
import { Sps } from "../syntax/sps";
import { ModeTrial, MotionChoice } from "./realtime/state";
import { QUANTISER_BYTES, Quantiser } from "./search/quantiser";
import { COSTS_BYTES } from "./syntax/bins";
import { codeUnit } from "./syntax/coding-unit";
import { LAST_COSTS_BYTES } from "./transform-block";
import { CodingUnit, MAX_CTU_BYTES, MAX_UNIT_BYTES, Mode, Shape } from "./units";

/** The contexts, then qPY_PREV. */
export const ENTROPY_BYTES: i32 = CONTEXT_VARIABLES_BYTES + 64;
const DEPTHS: i32 = 4;
/** The best at each depth, the one on trial, and a spare. The real-time search has none. */
const CANDIDATES: i32 = WITHOUT_FAST ? 0 : DEPTHS + 2;
export const UNTRIED: f32 = f32.MAX_VALUE;

/** One way to code a unit. It is followed by the unit, and then by a block with its prediction. */
@unmanaged
export class Candidate {
  /** Squared error, plus bits at lambda. */
  cost: f32;
  /** The squared error of the prediction alone. */
  error: f32;

  /** How many of its levels are not 0. */
  levelCount: i32;

  /** @inline */
  get unit(): CodingUnit {
    return changetype<CodingUnit>(changetype<usize>(this) + CANDIDATE_UNIT);
  }

  /** At a position in that component's samples from the CTU's corner. */
  /** @inline */
  predictionAt(cIdx: i32, x: i32, y: i32): usize {
    return changetype<usize>(this) + CANDIDATE_BLOCK + blockOffset(cIdx, x, y);
  }
}

const CANDIDATE_UNIT: usize = (offsetof<Candidate>() + 15) & ~15;
const CANDIDATE_BLOCK: usize = (CANDIDATE_UNIT + usize(MAX_UNIT_BYTES) + 63) & ~63;

/**
 * Its `picture`, `sps` and `ctu` describe the tile as if it were a picture of its own, which a tile that is closed to
 * filtering is to everything but motion.
 */
@unmanaged
export class Searcher extends Context {
  coder!: Coder;
  /** The tile's first column in the picture. */
  tileX: i32;
  /** The end of the units decided so far. */
  unitsEnd: usize;
  trial!: Candidate;
  spare!: Candidate;
  /** A block that the search for a second vector aims at. */
  target: usize;
  motionSearch!: MotionSearch;
  saoMerge: i32;
  /** The vector that the real-time search last found in the CTU. */
  lastFound: i32;
  /** The `rightmostVector` of its unit at hand. */
  rightmost: i32;
  /** A bit for each cell whose `slopes` have been measured. */
  knownSlopes: u64;

  /** The best candidate at a depth. */
  /** @inline */
  best(depth: i32): Candidate {
    return load<Candidate>(changetype<usize>(this) + usize(depth << 2), BESTS);
  }

  /** @inline */
  setBest(depth: i32, candidate: Candidate): void {
    store<Candidate>(changetype<usize>(this) + usize(depth << 2), candidate, BESTS);
  }

  /** @inline */
  get contexts(): usize {
    return this.coder.context;
  }

  /** qPY_PREV */
  /** @inline */
  get previousQp(): i32 {
    return load<i32>(this.contexts, CONTEXT_VARIABLES_BYTES);
  }

  setPreviousQp(qp: i32): void {
    store<i32>(this.contexts, qp, CONTEXT_VARIABLES_BYTES);
  }

  /** @inline */
  quantiser(cIdx: i32): Quantiser {
    return changetype<Quantiser>(changetype<usize>(this) + QUANTISERS + (cIdx === 0 ? 0 : QUANTISER_BYTES));
  }

  /** @inline */
  get costs(): usize {
    return changetype<usize>(this) + COSTS;
  }

  /** @inline */
  get lastCosts(): usize {
    return changetype<usize>(this) + LAST_COSTS;
  }

  /** Where ctxInc of a block's split_cu_flag is kept. */
  /** @inline */
  splitContextAt(x: i32, y: i32, depth: i32): usize {
    return changetype<usize>(this) + SPLIT_CONTEXTS + usize((depth << 4) + ((y >> 4) << 2) + (x >> 4));
  }

  /** Where the vector last found in a reference at a depth is kept, as a start for the searches inside that unit. */
  /** @inline */
  hintAt(depth: i32, refIdx: i32): usize {
    return changetype<usize>(this) + HINTS + usize((MAX_REFERENCES * depth + refIdx) << 2);
  }

  /** For the costs by which modes or merge candidates are ranked. */
  /** @inline */
  get ranking(): usize {
    return changetype<usize>(this) + RANKING;
  }

  /** For a block's forward transform. */
  /** @inline */
  get spectrum(): usize {
    return changetype<usize>(this) + SPECTRUM;
  }

  /** @inline */
  get changes(): Changes {
    return changetype<Changes>(changetype<usize>(this) + CHANGES);
  }

  /** @inline */
  get quickSearch(): QuickSearch {
    return changetype<QuickSearch>(changetype<usize>(this) + QUICK_SEARCH);
  }

  /** Grids of cells, for the real-time search: the error of the prediction in the picture, and the slopes of the source. */
  /** @inline */
  get cells(): usize {
    return changetype<usize>(this) + CELLS;
  }

  /** @inline */
  get slopes(): usize {
    return changetype<usize>(this) + SLOPES;
  }

  /** @inline */
  get survey(): Survey {
    return changetype<Survey>(changetype<usize>(this) + SURVEY);
  }

  /** @inline */
  get modeTrial(): ModeTrial {
    return changetype<ModeTrial>(changetype<usize>(this) + MODE_TRIAL);
  }

  /** @inline */
  get motionChoice(): MotionChoice {
    return changetype<MotionChoice>(changetype<usize>(this) + MOTION_CHOICE);
  }

  /** Describes the block at hand, as a whole unit with no mode yet. */
  /** @inline */
  get block(): CodingUnit {
    return changetype<CodingUnit>(changetype<usize>(this) + BLOCK);
  }

  /** @inline */
  get units(): CodingUnit {
    return changetype<CodingUnit>(changetype<usize>(this) + UNITS);
  }

  /** @inline */
  sourceAt(cIdx: i32, x: i32, y: i32): usize {
    return this.coder.source + blockOffset(cIdx, x, y);
  }

  /** At a position in that component's samples from the CTU's corner. */
  pictureAt(cIdx: i32, x: i32, y: i32): usize {
    const shift = i32(cIdx !== 0);
    const row = this.picture.plane(cIdx) + usize(((this.ctu.y >> shift) + y) * this.picture.stride(cIdx));
    return row + sampleBytes((this.ctu.x >> shift) + x);
  }

  /** How many of a block's columns, and of its rows, are not padding. All count the component's samples. */
  shownColumns(cIdx: i32, x: i32, width: i32): i32 {
    const shift = i32(cIdx !== 0);
    return shownWidth(this.coder.x + (x << shift), width << shift) >> shift;
  }

  shownRows(cIdx: i32, y: i32, height: i32): i32 {
    const shift = i32(cIdx !== 0);
    return shownHeight(this.coder.y + (y << shift), height << shift) >> shift;
  }

  /** Whether a block is all padding. */
  /** @inline */
  isHidden(x: i32, y: i32): bool {
    return this.coder.x + x >= sequence().width || this.coder.y + y >= sequence().height;
  }

  /** @inline */
  depthOf(unit: CodingUnit): i32 {
    return this.sps.log2CtbSize - unit.log2Size;
  }

  /** The absolute error that so many BIT-ths of a bit are worth. */
  /** @inline */
  roughCostOf(bits: i32): i32 {
    return (bits * this.motionSearch.lambda) >> 12;
  }

  /** Whether a block's rough cost is above so many sixteenths of a quantiser step for each sample. */
  /** @inline */
  isAbove(roughCost: i32, log2Size: i32, sixteenths: i32): bool {
    return roughCost >> (2 * log2Size - 6) >= (this.quantiser(0).scale * sixteenths) >> 4;
  }

  /** The cost of all of a unit's syntax but its levels. */
  syntaxCost(unit: CodingUnit): f32 {
    codeUnit<Counting>(unit, this.depthOf(unit));
    return f32(takeCount()) * this.coder.lambda;
  }

  /** Starts the trial as another way to code the block of `rival`. */
  startTrial(rival: CodingUnit, mode: Mode, shape: Shape): CodingUnit {
    const unit = this.trial.unit;
    unit.x = rival.x;
    unit.y = rival.y;
    unit.log2Size = rival.log2Size;
    unit.skipContext = rival.skipContext;
    unit.mode = u8(mode);
    unit.shape = u8(shape);
    unit.isSplit = false;
    unit.dropResidual();
    this.trial.levelCount = 0;
    return unit;
  }

  /** Makes the trial the best of its depth if it costs less. */
  finishTrial(cost: f32): void {
    const trial = this.trial;
    const depth = this.depthOf(trial.unit);
    if (cost >= this.best(depth).cost) return;
    trial.cost = cost;
    this.trial = this.best(depth);
    this.setBest(depth, trial);
  }

  swapSpare(): void {
    const trial = this.trial;
    this.trial = this.spare;
    this.spare = trial;
  }
}

if (offsetof<Searcher>() > CONTEXT_FIELD_BYTES) ERROR("Searcher has outgrown its slot");

const SPS: usize = (CONTEXT_BYTES + 63) & ~63;
const PPS: usize = SPS + ((offsetof<Sps>() + 15) & ~15);
const PICTURE: usize = PPS + ((offsetof<Pps>() + 15) & ~15);
const LINES: usize = PICTURE + ((offsetof<Picture>() + 15) & ~15);
const MOTION_SEARCH: usize = LINES + ((offsetof<LineBuffers>() + 15) & ~15);
const QUANTISERS: usize = MOTION_SEARCH + ((offsetof<MotionSearch>() + 15) & ~15);
const HINTS: usize = QUANTISERS + 2 * QUANTISER_BYTES;
const BESTS: usize = HINTS + usize(4 * DEPTHS * MAX_REFERENCES);
const SPLIT_CONTEXTS: usize = BESTS + usize(4 * DEPTHS);
const BLOCK: usize = SPLIT_CONTEXTS + usize(16 * (DEPTHS - 1));
const RANKING: usize = BLOCK + ((offsetof<CodingUnit>() + 15) & ~15);
const COSTS: usize = RANKING + 36 * 4;
const LAST_COSTS: usize = COSTS + usize(COSTS_BYTES);
const LEFT_COLUMN: usize = (LAST_COSTS + LAST_COSTS_BYTES + 15) & ~15;
const RECORD: usize = LEFT_COLUMN + usize(LeftColumn.BYTES);
const CHANGES: usize = (RECORD + RECORD_HEADER_BYTES + 15) & ~15;
const QUICK_SEARCH: usize = CHANGES + CHANGES_BYTES;
const CELLS: usize = QUICK_SEARCH + QUICK_SEARCH_BYTES;
const SLOPES: usize = CELLS + CELL_GRID_BYTES;
const MODE_TRIAL: usize = SLOPES + CELL_GRID_BYTES;
const SURVEY: usize = MODE_TRIAL + offsetof<ModeTrial>();
const MOTION_CHOICE: usize = SURVEY + offsetof<Survey>();
const SPECTRUM: usize = (MOTION_CHOICE + offsetof<MotionChoice>() + 63) & ~63;
const UNITS: usize = SPECTRUM + usize(COEFFICIENT_BYTES);
/** What depends on the size of a sample comes last. */
const BLOCKS: usize = (UNITS + usize(MAX_CTU_BYTES) + 63) & ~63;

function candidateBytes(bytesPerSample: i32): i32 {
  return i32(CANDIDATE_BLOCK) + BLOCK_SAMPLES * bytesPerSample;
}

export function searcherBytes(bytesPerSample: i32): i32 {
  return (
    ENTROPY_BYTES + i32(BLOCKS) + CANDIDATES * candidateBytes(bytesPerSample) + 2 * motionScratchBytes(bytesPerSample)
  );
}

/** @inline */
export function searcherOf(coder: Coder): Searcher {
  return changetype<Searcher>(coder.context + usize(ENTROPY_BYTES));
}

/** Only the thread that codes a CTU row needs its left column, so each thread has just one. */
export function useLeftColumn(ctx: Searcher, row: i32): void {
  ctx.lines.leftColumns = changetype<usize>(ctx) + LEFT_COLUMN - usize(row * LeftColumn.BYTES);
}

/** Points the searcher at its parts, and clears those that must start as zeros. */
export function placeSearcher(coder: Coder): Searcher {
  const ctx = searcherOf(coder);
  const base = changetype<usize>(ctx);
  const bytesPerSample = i32(sampleBytes(1));
  memory.fill(base + SPS, 0, PICTURE - SPS);
  memory.fill(ctx.coefficients, 0, usize(COEFFICIENT_BYTES));
  ctx.coder = coder;
  ctx.sps = changetype<Sps>(base + SPS);
  ctx.pps = changetype<Pps>(base + PPS);
  ctx.picture = changetype<Picture>(base + PICTURE);
  ctx.lines = changetype<LineBuffers>(base + LINES);
  ctx.ctu = changetype<CtuRecord>(base + RECORD);
  ctx.motionSearch = changetype<MotionSearch>(base + MOTION_SEARCH);
  const step = usize(candidateBytes(bytesPerSample));
  for (let depth = 0; depth < DEPTHS; depth++)
    ctx.setBest(depth, changetype<Candidate>(base + BLOCKS + usize(depth) * step));
  ctx.trial = changetype<Candidate>(base + BLOCKS + usize(DEPTHS) * step);
  ctx.spare = changetype<Candidate>(base + BLOCKS + usize(DEPTHS + 1) * step);
  ctx.target = base + BLOCKS + usize(CANDIDATES) * step;
  ctx.motionSearch.scratch = ctx.target + usize(motionScratchBytes(bytesPerSample));
  ctx.quickSearch.scratch = ctx.target;
  ctx.motionSearch.satdScratch = ctx.scratch;
  ctx.motionSearch.context = base;
  return ctx;
}
