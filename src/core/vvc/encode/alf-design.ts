// Designs ALF's luma filters. A picture's APS must precede its CTUs, so a live encoder learns from the pictures before.

import { activeLimits } from "../../base/arena";
import { writeBits, writeFlag, writeTrailingBits, writeUe } from "../../base/bit-writer";
import { ceilLog2 } from "../../base/math";
import { bitDepth } from "../../encode/block";
import { coderAt } from "../../encode/memory";
import { BIT, lambdaOf } from "../../encode/scales";
import { task } from "../../encode/state";
import {
  addOrientations,
  clearFilter,
  LUMA_FILTER_BYTES,
  lumaFilterSet,
  prepareFixedFilters,
  setCoefficient,
  startLumaSet,
} from "../syntax/alf-aps";
import { FIXED_SET_COUNT } from "../syntax/alf-fixed";
import { NalType } from "../syntax/nal";
import {
  COEFFICIENTS_BYTES,
  EQUATIONS_BYTES,
  FILTERS,
  LEARNED,
  MAP,
  MOST_FILTERS,
  OWN_FILTERS,
  POOLED,
  SOLUTION,
  SOLVER,
} from "./alf-state";
import { ALF_CLASSES, ALF_PRODUCTS, ALF_TAPS } from "./kernels/alf-statistics";
import { searcherOf } from "./searcher";
import { solve, triangleRow } from "./solve";
import { stream } from "./stream";
import { startUnit } from "./syntax/parameter-sets";

const UNIT: f64 = 128;
/** The APSs that take turns. CTUs choose among them. */
const APS_COUNT = 3;
/** How much of what has been learned outlasts a picture. */
const MEMORY: f64 = 0.5;
/** About the bits of a filter, and of the rest of an APS. */
const FILTER_BITS: f64 = 60;
const APS_BITS: f64 = 110;

function table(offset: i32): usize {
  return changetype<usize>(stream.alf) + offset;
}

function learned(kind: i32): usize {
  return table(LEARNED) + kind * EQUATIONS_BYTES;
}

function filterAt(index: i32): usize {
  return table(FILTERS) + index * COEFFICIENTS_BYTES;
}

function ownFilter(kind: i32): usize {
  return table(OWN_FILTERS) + kind * COEFFICIENTS_BYTES;
}

/** The squared error that a filter takes away. */
function gainOf(equations: usize, filter: usize): f64 {
  let gain: f64 = 0;
  for (let row = 0, at = equations; row < ALF_TAPS; row++, at += 8) {
    const coefficient = f64(load<i16>(filter + 2 * row));
    let sum = load<f64>(equations + 8 * (triangleRow(ALF_TAPS) + row)) * UNIT;
    for (let column = 0; column < row; column++, at += 8) sum -= load<f64>(at) * f64(load<i16>(filter + 2 * column));
    gain += coefficient * (sum * 2 - coefficient * load<f64>(at));
  }
  return gain / (UNIT * UNIT);
}

function designFilter(filter: usize, equations: usize): void {
  solve(table(SOLUTION), equations, ALF_TAPS, table(SOLVER));
  for (let tap = 0; tap < ALF_TAPS; tap++) {
    store<i16>(filter + 2 * tap, i32(nearest(max(min(load<f64>(table(SOLUTION) + 8 * tap) * UNIT, 127), -127))));
  }
}

function gainOfSet(index: i32): f64 {
  const set = lumaFilterSet(stream.apsStore, index);
  let gain: f64 = 0;
  for (let kind = 0; kind < ALF_CLASSES; kind++) {
    gain += gainOf(learned(kind), set.filters + usize(load<u8>(set.map + kind)) * LUMA_FILTER_BYTES);
  }
  return gain;
}

/** Takes the threads' statistics, which count for `weight` against `memoryShare` for what was known. */
function learn(memoryShare: f64, weight: f64): void {
  for (let index = 0; index < ALF_CLASSES * ALF_PRODUCTS; index++) {
    let sum: i64 = 0;
    for (let thread = 0; thread < activeLimits().workers; thread++) {
      const at = searcherOf(coderAt(thread)).alfStatistics + 16 * index;
      sum += load<i64>(at) + load<i64>(at, 8);
      store<i64>(at, 0);
      store<i64>(at, 0, 8);
    }
    store<f64>(learned(0) + 8 * index, load<f64>(learned(0) + 8 * index) * memoryShare + f64(sum) * weight);
  }
}

/** Gives each class the filter that suits it best, and fits each filter to its classes. */
function regroup(count: i32): void {
  for (let kind = 0; kind < ALF_CLASSES; kind++) {
    let most = -f64.MAX_VALUE;
    for (let index = 0; index < count; index++) {
      const gain = gainOf(learned(kind), filterAt(index));
      if (gain > most) store<u8>(table(MAP) + kind, index);
      most = max(most, gain);
    }
  }
  for (let index = 0; index < count; index++) {
    memory.fill(table(POOLED), 0, EQUATIONS_BYTES);
    for (let kind = 0; kind < ALF_CLASSES; kind++) {
      if (i32(load<u8>(table(MAP) + kind)) !== index) continue;
      for (let at = 0; at < EQUATIONS_BYTES; at += 8) {
        store<f64>(table(POOLED) + at, load<f64>(table(POOLED) + at) + load<f64>(learned(kind) + at));
      }
    }
    designFilter(filterAt(index), table(POOLED));
  }
}

function gainOfClass(kind: i32): f64 {
  return gainOf(learned(kind), filterAt(load<u8>(table(MAP) + kind)));
}

/** Adds filters, each for the class that is served worst, while they pay. Returns the gain less their cost. */
function designSet(bitCost: f64): f64 {
  for (let kind = 0; kind < ALF_CLASSES; kind++) designFilter(ownFilter(kind), learned(kind));
  let count = 1;
  for (regroup(count); count < MOST_FILTERS; regroup(++count)) {
    let most = FILTER_BITS * bitCost;
    let worst = -1;
    for (let kind = 0; kind < ALF_CLASSES; kind++) {
      const gain = gainOf(learned(kind), ownFilter(kind)) - gainOfClass(kind);
      if (gain > most) worst = kind;
      most = max(most, gain);
    }
    if (worst < 0) break;
    memory.copy(filterAt(count), ownFilter(worst), COEFFICIENTS_BYTES);
  }
  stream.alf.filterCount = count;
  let gain = -(APS_BITS + FILTER_BITS * f64(count) + f64(ALF_CLASSES * ceilLog2(count))) * bitCost;
  for (let kind = 0; kind < ALF_CLASSES; kind++) gain += gainOfClass(kind);
  return gain;
}

function storeSet(id: i32): void {
  const set = startLumaSet(stream.apsStore, id);
  memory.copy(set.map, table(MAP), ALF_CLASSES);
  for (let index = 0; index < stream.alf.filterCount; index++) {
    const filter = set.filters + index * LUMA_FILTER_BYTES;
    clearFilter(filter);
    for (let tap = 0; tap < ALF_TAPS; tap++) setCoefficient(filter, tap, load<i16>(filterAt(index) + 2 * tap));
    addOrientations(filter);
  }
}

/** adaptation_parameter_set_rbsp and alf_data (7.3.2.6, 7.3.2.18). */
function writeAps(id: i32): void {
  const count = stream.alf.filterCount;
  startUnit(NalType.PrefixAps, true);
  writeBits(id, 8); // aps_params_type is 0.
  writeBits(0b010, 3); // no chroma; luma filters, without clipping
  writeUe(count - 1);
  for (let kind = 0; kind < ALF_CLASSES; kind++) writeBits(load<u8>(table(MAP) + kind), ceilLog2(count));
  for (let index = 0; index < count * ALF_TAPS; index++) {
    const coefficient = i32(load<i16>(filterAt(index / ALF_TAPS) + 2 * (index % ALF_TAPS)));
    writeUe(abs(coefficient));
    if (coefficient) writeFlag(coefficient < 0);
  }
  writeFlag(false); // aps_extension_flag
  writeTrailingBits();
}

/** Sends a new set if it beats all that the decoder has. What was learned weighs as much as the pictures it will serve. */
function reviseSets(poc: i32): void {
  const design = stream.alf;
  let most = -f64.MAX_VALUE;
  for (let index = 0; index < FIXED_SET_COUNT; index++) {
    const gain = gainOfSet(index);
    if (gain > most) design.fixedSet = index;
    most = max(most, gain);
  }
  for (let id = 0; id < min(design.sent, APS_COUNT); id++) most = max(most, gainOfSet(FIXED_SET_COUNT + id));
  if (designSet(f64(lambdaOf(task().wantedQp, bitDepth())) * f64(BIT)) <= max(most, 0)) return;
  storeSet(design.sent++ % APS_COUNT);
  design.apsPoc = poc;
}

/** Sets the picture's ALF controls, and writes any APS that it brings. */
export function prepareAlf(): void {
  const design = stream.alf;
  const poc = task().picture.poc;
  const isNew: bool = poc !== 0 && poc !== design.preparedPoc;
  // A key picture's errors say little about later ones.
  const memoryShare = poc === 2 ? MEMORY / 8 : MEMORY;
  // The statistics of an attempt that came out too large are dropped.
  learn(poc === 0 ? 0 : isNew ? memoryShare : 1, f64(isNew));
  if (poc === 0) prepareFixedFilters(stream.apsStore);
  if (task().isRestart && (poc === 0 || design.restartPoc !== poc)) {
    design.restartPoc = poc;
    design.sent = 0;
    design.apsPoc = -1;
  }
  // An APS serves all layers only if the lowest brings it.
  if (isNew && task().layer === 0) reviseSets(poc);
  design.preparedPoc = poc;
  if (design.apsPoc === poc) writeAps((design.sent - 1) % APS_COUNT);
  const alf = stream.sh.controls.alf;
  alf.lumaEnabled = true;
  alf.lumaApsCount = min(design.sent, APS_COUNT);
  alf.lumaApsIds = 0o210;
}
