// Where slices end only with a tile's row, a slice cap is kept by cutting each picture into as many tiles as it needs.

import { MAX_TILES } from "./plan";
import { hasBuffer } from "./rate/buffer";
import { ctuRate } from "./rate/ctu-qp";
import { mayEndSlice, sliceDataBytes } from "./slices";
import { plan, settings, task } from "./state";

/** More tiles are not worth it while no more than this share of a picture's bits lies beyond the caps. */
const TOLERANCE: f32 = 0.01;
/** MaxTileCols and MaxSlicesPerAu of level 4, and MaxSlicesPerAu of the highest. */
const LEVEL_4_TILES: i32 = 5;
const LEVEL_4_SLICES: i32 = 75;
const MAX_SLICES: i32 = 600;

export function tilesFollowSliceCap(): bool {
  return settings().sliceBytes > 0 && !mayEndSlice() && task().canRepeat;
}

/** The share of the last picture's bits that would have been beyond their slices' cap, had it had these tiles. */
function excessWith(tiles: i32): f32 {
  const columns = plan().columns;
  let excess: f32 = 0;
  let total: f32 = 1;
  for (let row = 0; row < plan().rows; row++) {
    for (let tile = 0, column = 0; tile < tiles; tile++) {
      let bits: f32 = 0;
      for (; column < ((tile + 1) * columns) / tiles; column++) bits += f32(ctuRate(column, row).unfittedBits);
      excess += max(bits - f32(sliceDataBytes()) * 8, 0);
      total += bits;
    }
  }
  return excess / total;
}

function tilesWithin(columns: i32, slices: i32): i32 {
  return max(min(min(columns, plan().columns), slices / plan().rows), plan().leastTiles);
}

/** The most tiles that the signalled level allows. */
export function levelTiles(): i32 {
  return tilesWithin(plan().maxTiles, plan().maxSlices);
}

/** The most that the task's picture may take. A key picture can raise the level, under a rate only to one that phones have. */
export function mostTiles(): i32 {
  if (!task().isKey) return levelTiles();
  return hasBuffer()
    ? max(levelTiles(), tilesWithin(LEVEL_4_TILES, LEVEL_4_SLICES))
    : tilesWithin(MAX_TILES, MAX_SLICES);
}

/** The fewest tiles that do about as well for the last picture as any. */
export function tilesNeeded(): i32 {
  const most = mostTiles();
  const least = excessWith(most);
  let tiles = plan().leastTiles;
  while (tiles < most && excessWith(tiles) > least + TOLERANCE) tiles++;
  return tiles;
}
