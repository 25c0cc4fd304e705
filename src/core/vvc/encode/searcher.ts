// One thread's state while it decides, filters and writes CTUs.

import { BLOCK_SAMPLES } from "../../encode/block";
import { Coder } from "../../encode/coder";
import { CHANGES_BYTES, Changes } from "../../encode/search/changes";
import { SaoMerge } from "../../encode/search/sao";
import { MAX_REFERENCES } from "../../encode/state";
import { COEFFICIENT_GRID_BYTES } from "../syntax/coefficient-contexts";
import { Context } from "../syntax/context";
import { CONTEXT_VARIABLES_BYTES } from "../syntax/context-variables";
import { CtuFilters, FILTER_RECORD_BYTES } from "../syntax/ctu-filters";
import { NEIGHBOURHOOD_BYTES, NEIGHBOURHOOD_FIELD_BYTES, Neighbourhood } from "../syntax/neighbours";
import { MAX_TREE_DEPTH, NODE_BYTES, Node } from "../syntax/partition";
import { Pps } from "../syntax/pps";
import { CTU_BYTES, CtuRecord } from "../syntax/record";
import { Planes } from "../syntax/references";
import { ALF_STATISTICS_BYTES } from "./kernels/alf-statistics";
import { SHORTLIST_BYTES, Shortlist } from "./search/shortlist";
import { FOUND_VECTORS_BYTES, SNAPSHOT_BYTES, UNITS_BYTES } from "./sizes";
import { Stream, useStream } from "./stream";
import { PRICES_BYTES, useBins } from "./syntax/bins";
import { BestUnits, SplitPath } from "./units";

/** For each depth of the tree, what the search of its block has found. */
@unmanaged
export class Level extends BestUnits {
  splits: SplitPath;
  /** The least rough cost of an inter prediction. */
  roughCost: f32;
  /** The costs of the two binary splits, and of no split. */
  horizontalCost: f32;
  verticalCost: f32;
  wholeCost: f32;
  /** The canvas holds the prediction of the best unit, which is inter. */
  isOnCanvas: bool;

  /** The vector found for each reference, for the smaller blocks to start from. */
  hint(refIdx: i32): i64 {
    return load<i64>(changetype<usize>(this) + (refIdx << 3), HINTS);
  }
  setHint(refIdx: i32, mv: i64): void {
    store<i64>(changetype<usize>(this) + (refIdx << 3), mv, HINTS);
  }
  get snapshot(): usize {
    return changetype<usize>(this) + SNAPSHOT;
  }
  get child(): Level {
    return changetype<Level>(changetype<usize>(this) + LEVEL_BYTES);
  }
}

const HINTS = (offsetof<Level>() + 15) & ~15;
const SNAPSHOT = HINTS + 8 * MAX_REFERENCES;
const LEVEL_BYTES = SNAPSHOT + SNAPSHOT_BYTES;
const WIDE_BLOCK_BYTES = 2 * BLOCK_SAMPLES;

if (i32(offsetof<Searcher>()) > NEIGHBOURHOOD_FIELD_BYTES) ERROR("Searcher has outgrown its slot");

// The tables that follow those of the Neighbourhood.
const NODES = (NEIGHBOURHOOD_BYTES + 63) & ~63;
const LEVELS = NODES + MAX_TREE_DEPTH * NODE_BYTES;
const TILE = LEVELS + MAX_TREE_DEPTH * LEVEL_BYTES;
const TILE_PLANES = TILE + ((offsetof<Context>() + 15) & ~15);
const TILE_PPS = TILE_PLANES + ((offsetof<Planes>() + 15) & ~15);
const PRICES = TILE_PPS + ((offsetof<Pps>() + 15) & ~15);
const SHORTLIST = (PRICES + PRICES_BYTES + 63) & ~63;
const FOUND_VECTORS = SHORTLIST + SHORTLIST_BYTES;
const GRID = FOUND_VECTORS + FOUND_VECTORS_BYTES;
const SOURCE = GRID + COEFFICIENT_GRID_BYTES;
const SCRATCH = SOURCE + WIDE_BLOCK_BYTES;
/** Motion search, transforms and the choice of filters take turns with it. */
const SCRATCH_BYTES = 40 << 10;
const FILTER_CHOICES = SCRATCH + SCRATCH_BYTES;
const ALF_STATISTICS = FILTER_CHOICES + 3 * FILTER_RECORD_BYTES;
const CHANGES = (ALF_STATISTICS + ALF_STATISTICS_BYTES + 15) & ~15;
const CTU = CHANGES + i32(CHANGES_BYTES);
const UNITS = (CTU + CTU_BYTES + FILTER_RECORD_BYTES + 63) & ~63;
export const SEARCHER_BYTES = UNITS + UNITS_BYTES;

@unmanaged
export class Searcher extends Neighbourhood {
  shared: Stream;
  /** The tile's first column of samples. */
  tileLeft: i32;
  qp: i32;
  /** QpY of the last luma unit of the CTU before, and qPY_PRED of this one. */
  previousQp: i32;
  predictedQp: i32;
  awaitsQpDelta: bool;
  /** The CTU has been decided, and not yet filtered. */
  isDecided: bool;
  saoMerge: SaoMerge;

  @inline private at(offset: i32): usize {
    return changetype<usize>(this) + offset;
  }
  get root(): Node {
    return changetype<Node>(this.at(NODES));
  }
  /** The level above the root's. Its snapshot is that of the CTU's start. */
  get top(): Level {
    return changetype<Level>(this.at(LEVELS));
  }
  /** The tile as a picture of its own, which lets its line buffers be no wider than it is. */
  get tile(): Context {
    return changetype<Context>(this.at(TILE));
  }
  get tilePlanes(): Planes {
    return changetype<Planes>(this.at(TILE_PLANES));
  }
  /** Only its fields, without the tables. */
  get tilePps(): Pps {
    return changetype<Pps>(this.at(TILE_PPS));
  }
  get prices(): usize {
    return this.at(PRICES);
  }
  get shortlist(): Shortlist {
    return changetype<Shortlist>(this.at(SHORTLIST));
  }
  get foundVectors(): usize {
    return this.at(FOUND_VECTORS);
  }
  get grid(): usize {
    return this.at(GRID);
  }
  /** The CTU's source samples as a block of 16-bit values, to match the canvas. */
  get source(): usize {
    return this.at(SOURCE);
  }
  get scratch(): usize {
    return this.at(SCRATCH);
  }
  get leftFilters(): CtuFilters {
    return changetype<CtuFilters>(this.at(FILTER_CHOICES));
  }
  get aboveFilters(): CtuFilters {
    return changetype<CtuFilters>(this.at(FILTER_CHOICES + FILTER_RECORD_BYTES));
  }
  get lastFilters(): CtuFilters {
    return changetype<CtuFilters>(this.at(FILTER_CHOICES + 2 * FILTER_RECORD_BYTES));
  }
  get alfStatistics(): usize {
    return this.at(ALF_STATISTICS);
  }
  get changes(): Changes {
    return changetype<Changes>(this.at(CHANGES));
  }
  get ctu(): CtuRecord {
    return changetype<CtuRecord>(this.at(CTU));
  }
  get units(): usize {
    return this.at(UNITS);
  }
}

/** A thread's context starts with its CABAC variables. */
export const ENTROPY_BYTES = (CONTEXT_VARIABLES_BYTES + 63) & ~63;

export function searcherOf(coder: Coder): Searcher {
  return changetype<Searcher>(coder.context + ENTROPY_BYTES);
}

/** This thread's own. */
export let searcher = changetype<Searcher>(0);

export function useSearcher(coder: Coder): void {
  searcher = searcherOf(coder);
  useStream(searcher.shared);
  useBins(coder.context, searcher.prices);
}
