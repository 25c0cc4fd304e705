// The lowest level whose limits the stream keeps (H.265 A.4, H.266 A.4). The two standards' tables nearly agree.

import { CodecRules, codecHas, levelIdc } from "./codec";
import { forcedSlices } from "./plan";
import { bitsPerPicture, bufferBits, hasBuffer } from "./rate/buffer";
import { exp2 } from "./scales";
import { plan, sequence, settings, task } from "./state";

@unmanaged
class Level {
  /** Ten times the level's number. */
  number: i32;
  maxLumaPs: i32;
  /** In thousands of samples a second, rounded down. */
  maxLumaSr: i32;
  /** In kbit/s, for the Main and the High tier. From level 2 on, the CPB holds a second of it. */
  mainBitrate: i32;
  highBitrate: i32;
  maxSlices: i32;
  maxTileColumns: i32;
}

const LEVEL_COUNT: i32 = 13;
// biome-ignore format: one level to a row
const LEVELS = memory.data<i32>([
  10,    36864,     552,    128,      0,  16,  1,
  20,   122880,    3686,   1500,      0,  16,  1,
  21,   245760,    7372,   3000,      0,  20,  1,
  30,   552960,   16588,   6000,      0,  30,  2,
  31,   983040,   33177,  10000,      0,  40,  3,
  40,  2228224,   66846,  12000,  30000,  75,  5,
  41,  2228224,  133693,  20000,  50000,  75,  5,
  50,  8912896,  267386,  25000, 100000, 200, 10,
  51,  8912896,  534773,  40000, 160000, 200, 10,
  52,  8912896, 1069547,  60000, 240000, 200, 10,
  60, 35651584, 1069547,  60000, 240000, 600, 20,
  61, 35651584, 2139095, 120000, 480000, 600, 20,
  62, 35651584, 4278190, 240000, 800000, 600, 20,
]);

/** Above this, the High tier of a lower level has more decoders than the Main tier does. */
const HIGHEST_MAIN_LEVEL: i32 = 52;
/** How much of their cap slices fill, since they end where a CTU does. */
export const SLICE_FILL: f32 = 0.7;

function levelAt(index: i32): Level {
  return changetype<Level>(LEVELS + usize(index) * offsetof<Level>());
}

/** Fast pictures get fewer slices (A.4.2). */
function slicesAllowed(level: Level): i32 {
  const topRate = ((f32(level.maxLumaSr) + 1) * 1000) / f32(level.maxLumaPs);
  return max(i32(f32(level.maxSlices) * min(topRate / settings().frameRate, 1)), 1);
}

function holdsPictures(level: Level, slices: i32, tiles: i32): bool {
  const coded = sequence();
  const area = coded.codedWidth * coded.codedHeight;
  const side = i64(max(coded.codedWidth, coded.codedHeight));
  if (area > level.maxLumaPs || side * side > 8 * i64(level.maxLumaPs)) return false;
  if (f64(area) * f64(coded.timeScale) > (f64(level.maxLumaSr) + 1) * 1000 * f64(coded.ticksPerPicture)) return false;
  return tiles <= level.maxTileColumns && slices <= slicesAllowed(level);
}

/** Past every limit, it is the highest. */
function lowestLevel(slices: i32, tiles: i32, kilobits: f32, allowsHighTier: bool): Level {
  for (let index = 0; index < LEVEL_COUNT - 1; index++) {
    const level = levelAt(index);
    const bitrate = allowsHighTier ? max(level.mainBitrate, level.highBitrate) : level.mainBitrate;
    if (holdsPictures(level, slices, tiles) && kilobits <= f32(bitrate)) return level;
  }
  return levelAt(LEVEL_COUNT - 1);
}

/** The slices that the cap makes of a large picture. At a constant QP nothing bounds the bits, so that is a guess. */
function expectedSlices(): i32 {
  if (settings().sliceBytes === 0) return 0;
  const busyPicture = f32(sequence().codedWidth * sequence().codedHeight) * exp2(2 - f32(settings().qp) / 6);
  const bits = hasBuffer() ? bitsPerPicture() * 2 : busyPicture * (task().canRepeat ? 1.5 : 4);
  return i32(min(bits / (f32(settings().sliceBytes) * 8 * SLICE_FILL), f32(plan().ctus)));
}

/** Sets the sequence's `tier` and its `level`, as general_level_idc, to the lowest that also allow `leastSlices`. */
export function chooseLevel(leastSlices: i32): void {
  const kilobits = hasBuffer() ? max(f32(settings().linkRate), bufferBits() / 1000) : 0;
  let tiles = plan().tiles;
  let slices = min(forcedSlices() + expectedSlices(), plan().ctus);
  if (!codecHas(CodecRules.SlicesEndAnywhere)) {
    if (task().canRepeat) tiles = max(tiles, min((expectedSlices() + plan().rows - 1) / plan().rows, plan().columns));
    slices = (forcedSlices() / plan().tiles) * tiles;
  }
  slices = max(slices, leastSlices);
  let level = lowestLevel(slices, tiles, kilobits, false);
  if (level.number > HIGHEST_MAIN_LEVEL) level = lowestLevel(slices, tiles, kilobits, true);
  sequence().tier = i32(kilobits > f32(level.mainBitrate));
  sequence().level = levelIdc(level.number / 10, level.number % 10);
  plan().maxSlices = max(slicesAllowed(level), forcedSlices());
  plan().maxTiles = level.maxTileColumns;
}
