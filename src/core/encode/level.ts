// The lowest level whose limits the stream keeps (H.265 A.4, H.266 A.4). The two standards' tables nearly agree.

import { CodecRules, codecHas, levelIdc } from "./codec";
import { hasRowSlices } from "./plan";
import { bitsPerPicture, bufferBits } from "./rate-control";
import { plan, sequence, settings } from "./state";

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

/** At a constant QP nothing bounds the bits, so this allows for those of busy footage. */
function guessedBitsPerPicture(): f32 {
  return f32(sequence().codedWidth * sequence().codedHeight) * (f32(4) / f32(i32(1) << (settings().qp / 6)));
}

function mostSlices(): i32 {
  const planned = plan();
  const forced = planned.tiles * (hasRowSlices() ? planned.rows : 1);
  if (settings().sliceBytes === 0 || !codecHas(CodecRules.SlicesEndAnywhere)) return forced;
  const bits = settings().bitrate > 0 ? bufferBits() : 8 * guessedBitsPerPicture();
  // A slice that ends early, before a large CTU, leaves up to half of its cap unused on average.
  return i32(min(f32(forced) + bits / (f32(settings().sliceBytes) * 4), f32(planned.columns * planned.rows)));
}

function holdsPictures(level: Level): bool {
  const coded = sequence();
  const area = coded.codedWidth * coded.codedHeight;
  const side = i64(max(coded.codedWidth, coded.codedHeight));
  if (area > level.maxLumaPs || side * side > 8 * i64(level.maxLumaPs)) return false;
  if (f64(area) * f64(coded.timeScale) > (f64(level.maxLumaSr) + 1) * 1000 * f64(coded.ticksPerPicture)) return false;
  return plan().tiles <= level.maxTileColumns && mostSlices() <= level.maxSlices;
}

/** Sets the sequence's `tier`, and its `level` to general_level_idc. Past every limit, it is the highest. */
export function chooseLevel(): void {
  const asked = settings();
  const kilobits = asked.bitrate > 0 ? max(bitsPerPicture() * asked.frameRate, bufferBits()) / 1000 : 0;
  let level = changetype<Level>(LEVELS);
  for (let index = 1; index < LEVEL_COUNT; index++) {
    if (holdsPictures(level) && kilobits <= f32(max(level.mainBitrate, level.highBitrate))) break;
    level = changetype<Level>(LEVELS + usize(index) * offsetof<Level>());
  }
  sequence().tier = i32(kilobits > f32(level.mainBitrate));
  sequence().level = levelIdc(level.number / 10, level.number % 10);
}
