// Chooses a CTU's set of ALF filters by trying them on its inside, and gathers the statistics for later pictures' sets.

import { bitDepth, blockOffset, blockStride, isDeep, sampleBytes } from "../../../encode/block";
import { Coder } from "../../../encode/coder";
import { sse, sseWide } from "../../../encode/kernels/distortion";
import { task } from "../../../encode/state";
import { Counting } from "../../../encode/syntax/sink";
import { CELL_ROW_BYTES, chooseFilters, sumGradients } from "../../kernels/alf-classify";
import { alfLuma } from "../../kernels/alf-filter";
import { copyToPatch, ROW } from "../../kernels/alf-patch";
import { AlfPass, FILTER_BYTES, LumaFilterSet } from "../../kernels/alf-taps";
import { lumaFilterSet } from "../../syntax/alf-aps";
import { FIXED_SET_COUNT } from "../../syntax/alf-fixed";
import { CtuRecord } from "../../syntax/record";
import { addAlfBlock, TAP_ROWS_BYTES } from "../kernels/alf-statistics";
import { searcher } from "../searcher";
import { WIDE_STRIDE } from "../sizes";
import { stream } from "../stream";
import { codeAlfChoice } from "../syntax/filters";
import { countedCost, sourceAt } from "./costs";

const MARGIN = 4;
const MOST_SETS = 16;

// In the scratch.
const PASS = 0;
const CLASS_SET = PASS + ((offsetof<AlfPass>() + 15) & ~15);
const ERRORS = CLASS_SET + ((offsetof<LumaFilterSet>() + 15) & ~15);
const KERNEL_SCRATCH = ERRORS + 4 * (MOST_SETS + 4);
const KINDS = KERNEL_SCRATCH + 256;
const BLOCK_FILTERS = KINDS + 128;
const TAP_ROWS = BLOCK_FILTERS + 128;
const CELLS = TAP_ROWS + TAP_ROWS_BYTES;
const FILTERED = CELLS + 2 * i32(CELL_ROW_BYTES);
const PATCH = FILTERED + 4 * WIDE_STRIDE + 2 * i32(ROW);

// biome-ignore format: a table
const EACH_CLASS = memory.data<u8>([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24]);

/** A key picture tries all the fixed sets. Others try the one that suited the last pictures, and the APSs. */
function setCount(): i32 {
  return task().isKey ? FIXED_SET_COUNT : 1 + searcher.sh.controls.alf.lumaApsCount;
}

function setAt(index: i32): i32 {
  if (task().isKey) return index;
  return index ? FIXED_SET_COUNT + searcher.sh.controls.alf.lumaApsId(index - 1) : stream.alf.fixedSet;
}

/** A set whose filters start at 0, one for each class, turns their addresses into classes and orientations. */
function classify(from: usize, blocks: i32): void {
  const scratch = searcher.scratch;
  const set = changetype<LumaFilterSet>(scratch + CLASS_SET);
  set.map = EACH_CLASS;
  set.filters = 0;
  sumGradients(scratch + CELLS, from - 4 - 2 * ROW, blocks + 1, 2);
  sumGradients(scratch + CELLS + CELL_ROW_BYTES, from - 4 + 2 * ROW, blocks + 1, 2);
  chooseFilters(scratch + KINDS, scratch + CELLS, scratch + CELLS + CELL_ROW_BYTES, blocks, 2, bitDepth(), set);
}

function kindAt(block: i32): i32 {
  return i32(load<u32>(searcher.scratch + KINDS + 4 * block) / FILTER_BYTES);
}

/** The error of a row of blocks, filtered by a set. */
function filteredError(from: usize, source: usize, width: i32, set: LumaFilterSet): f32 {
  const scratch = searcher.scratch;
  const pass = changetype<AlfPass>(scratch + PASS);
  for (let block = 0; block < width >> 2; block++) {
    const filter = 4 * i32(load<u8>(set.map + (kindAt(block) >> 2))) + (kindAt(block) & 3);
    store<usize>(scratch + BLOCK_FILTERS + 4 * block, set.filters + filter * FILTER_BYTES);
  }
  pass.stride = blockStride();
  pass.scratch = scratch + KERNEL_SCRATCH;
  pass.bitDepth = bitDepth();
  pass.damped = pass.clipped = false;
  if (isDeep()) alfLuma<u16>(scratch + FILTERED, from, width, 4, scratch + BLOCK_FILTERS, pass);
  else alfLuma<u8>(scratch + FILTERED, from, width, 4, scratch + BLOCK_FILTERS, pass);
  return sse(source, scratch + FILTERED, blockStride(), width, 4);
}

function fillPatch(ctu: CtuRecord): void {
  const planes = searcher.tile.picture;
  const from = planes.y + ctu.y * planes.lumaStride + sampleBytes(ctu.x);
  if (isDeep()) copyToPatch<u16>(searcher.scratch + PATCH, from, planes.lumaStride, ctu.width, ctu.height);
  else copyToPatch<u8>(searcher.scratch + PATCH, from, planes.lumaStride, ctu.width, ctu.height);
}

function measureRow(coder: Coder, y: i32, width: i32, teaches: bool): void {
  const from = searcher.scratch + PATCH + y * ROW + 2 * MARGIN;
  const wideSource = sourceAt(0, MARGIN, y);
  const unfiltered = sseWide(wideSource, from, ROW, width, 4);
  classify(from, width >> 2);
  for (let index = 0; index < setCount(); index++) {
    const at = searcher.scratch + ERRORS + 4 * index;
    const set = lumaFilterSet(searcher.apsStore, setAt(index));
    store<f32>(
      at,
      load<f32>(at) + filteredError(from, coder.source + blockOffset(0, MARGIN, y), width, set) - unfiltered,
    );
  }
  for (let block = 0; block < width >> 2 && teaches; block++) {
    addAlfBlock(
      searcher.alfStatistics,
      kindAt(block),
      from + 8 * block,
      wideSource + 8 * block,
      searcher.scratch + TAP_ROWS,
    );
  }
}

/** Returns the choice as CtuFilters has it. `teaches` adds the CTU to the statistics. */
export function chooseAlf(coder: Coder, ctu: CtuRecord, teaches: bool): i32 {
  const width = ctu.width - 2 * MARGIN;
  if (width === 0 || ctu.height === 2 * MARGIN) return 0;
  fillPatch(ctu);
  memory.fill(searcher.scratch + ERRORS, 0, 4 * MOST_SETS);
  for (let y = MARGIN; y < ctu.height - MARGIN; y += 4) measureRow(coder, y, width, teaches);
  const scale = f32(ctu.width * ctu.height) / f32(width * (ctu.height - 2 * MARGIN));
  codeAlfChoice<Counting>(0);
  let least = countedCost();
  let best = 0;
  for (let index = 0; index < setCount(); index++) {
    codeAlfChoice<Counting>(1 + setAt(index));
    const cost = countedCost() + load<f32>(searcher.scratch + ERRORS + 4 * index) * scale;
    if (cost < least) best = 1 + setAt(index);
    least = min(least, cost);
  }
  return best;
}
