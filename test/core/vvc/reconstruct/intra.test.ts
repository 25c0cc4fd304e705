import { test } from "uvu";
import * as assert from "uvu/assert";
import {
  between,
  COLLOCATED,
  canvasBlock,
  canvasIndex,
  clip,
  core,
  grid,
  INTRA,
  pick,
  random,
  SCRATCH,
  SIZE,
} from "./unit";

const ANGLES = [
  0, 1, 2, 3, 4, 6, 8, 10, 12, 14, 16, 18, 20, 23, 26, 29, 32, 35, 39, 45, 51, 57, 64, 73, 86, 102, 128, 171, 256, 341,
  512,
];
// biome-ignore format: a table
const CUBIC = [
  [0, 64, 0, 0], [-1, 63, 2, 0], [-2, 62, 4, 0], [-2, 60, 7, -1], [-2, 58, 10, -2], [-3, 57, 12, -2],
  [-4, 56, 14, -2], [-4, 55, 15, -2], [-4, 54, 16, -2], [-5, 53, 18, -2], [-6, 52, 20, -2], [-6, 49, 24, -3],
  [-6, 46, 28, -4], [-5, 44, 29, -4], [-4, 42, 30, -4], [-4, 39, 33, -4], [-4, 36, 36, -4],
];
const cubic = (phase) => CUBIC[phase] ?? CUBIC[32 - phase].toReversed();
const gaussian = (phase) => [16 - (phase >> 1), 32 - (phase >> 1), 16 + (phase >> 1), phase >> 1];
const linear = (phase) => [0, 64 - 2 * phase, 2 * phase, 0];
const log2 = (value) => 31 - Math.clz32(value);
const edgeWeight = (distance, scale) => 32 >> Math.min((distance << 1) >> scale, 31);

/** 8.4.5.2.8 to 8.4.5.2.10: one line from the bottom left, round the corner, to the top right. */
function references({ width, height, line, aboveCount, leftCount, depth }, sample, isSmoothed) {
  const corner = 2 * height + line;
  const values = Array.from({ length: corner + 2 * width + line + 1 }, (_, i) => {
    const [x, y] = i < corner ? [-1 - line, corner - i - 1 - line] : [i - corner - 1 - line, -1 - line];
    const isAvailable =
      (x < 0 || x < aboveCount) && (y < 0 || y < leftCount) && (x >= 0 || leftCount) && (y >= 0 || aboveCount);
    return isAvailable ? sample(x, y) : undefined;
  });
  values[0] = values.find((value) => value !== undefined) ?? 1 << (depth - 1);
  for (let i = 1; i < values.length; i++) values[i] ??= values[i - 1];
  const smooth = (value, i) =>
    i === 0 || i === values.length - 1 ? value : (values[i - 1] + 2 * value + values[i + 1] + 2) >> 2;
  const final = isSmoothed ? values.map(smooth) : values;
  const at = (i) => final[clip(0, final.length - 1, i)];
  return [(x) => at(corner + 1 + line + x), (y) => at(corner - 1 - line - y)];
}

function widened({ mode, width, height }) {
  const ratio = Math.abs(log2(width) - log2(height));
  if (width > height && mode >= 2 && mode < (ratio > 1 ? 8 + 2 * ratio : 8)) return mode + 65;
  return height > width && mode > (ratio > 1 ? 60 - 2 * ratio : 60) ? mode - 67 : mode;
}

function flat({ width, height, line, mode }, above, left) {
  const sum = (count, at) => Array.from({ length: count }, (_, i) => at(i)).reduce((a, b) => a + b);
  const count = width === height ? 2 * width : Math.max(width, height);
  const dc =
    ((width >= height ? sum(width, above) : 0) + (height >= width ? sum(height, left) : 0) + count / 2) >> log2(count);
  const scale = (log2(width * height) - 2) >> 2;
  return (x, y) => {
    const down = ((height - 1 - y) * above(x) + (y + 1) * left(height)) * width;
    const across = ((width - 1 - x) * left(y) + (x + 1) * above(width)) * height;
    const value = mode === 1 ? dc : (down + across + width * height) >> (log2(width * height) + 1);
    if (line || height < 4) return value;
    return value + ((edgeWeight(x, scale) * (left(y) - value) + edgeWeight(y, scale) * (above(x) - value) + 32) >> 6);
  };
}

/** 8.4.5.2.13 and 8.4.5.2.15, for a mode from above. */
function angular({ line, depth, isLuma }, width, height, slant, main, side) {
  const angle = Math.sign(slant) * ANGLES[Math.abs(slant)];
  const inverse = Math.round(16384 / Math.abs(angle));
  const isSoft = !line && angle % 32 !== 0 && Math.abs(slant) > [24, 14, 2, 0, 0][(log2(width * height) >> 1) - 2];
  const taps = !isLuma ? linear : isSoft ? gaussian : cubic;
  const ref = (i) => (i >= 0 ? main(i - 1 - line) : side(-1 - line + Math.min((-i * inverse + 256) >> 9, height)));
  const scale = slant ? Math.min(2, log2(height) - log2(3 * inverse - 2) + 8) : (log2(width * height) - 2) >> 2;
  const limit = (value) => clip(0, (1 << depth) - 1, value);
  return (x, y) => {
    const position = (y + 1 + line) * angle;
    const value = limit(
      taps(position & 31).reduce((sum, tap, i) => sum + tap * ref(x + (position >> 5) + line + i), 32) >> 6,
    );
    if (line || slant < 0 || scale < 0 || Math.min(width, height) < 4) return value;
    const change = slant ? side(y + (((x + 1) * inverse + 256) >> 9)) - value : side(y) - side(-1);
    return limit(value + ((change * edgeWeight(x, scale) + 32) >> 6));
  };
}

function plainPrediction(block, sample) {
  const { width, height, line, isLuma } = block;
  const mode = widened(block);
  const isSmoothed =
    isLuma && !line && width * height > 32 && [0, -14, -12, -10, -6, 2, 34, 66, 72, 76, 78, 80].includes(mode);
  const [above, left] = references(block, sample, isSmoothed);
  if (mode === 0 || mode === 1) return flat(block, above, left);
  if (mode >= 34) return angular(block, width, height, mode - 50, above, left);
  const transposed = angular(block, height, width, (mode < 0 ? 16 : 18) - mode, left, above);
  return (x, y) => transposed(y, x);
}

test("every mode follows the standard's formulas, at any size, reference line and availability", () => {
  const [x, y] = [136, 136];
  for (let round = 0; round < 15 * 67; round++) {
    const [mode, depth, log2Width, log2Height] = [round % 67, between(8, 10), between(3, 6), between(2, 6)];
    const isLuma = random(3) > 0;
    const [component, shift] = isLuma ? [0, 0] : [between(1, 2), 1];
    const [lumaWidth, lumaHeight] = isLuma && random(2) ? [log2Height, log2Width] : [log2Width, log2Height];
    const [width, height] = [1 << (lumaWidth - shift), 1 << (lumaHeight - shift)];
    const line = isLuma && mode !== 0 ? pick(0, 0, 1, 2) : 0;
    const count = (size) => Math.min(pick(0, size, size + (4 >> shift), 2 * size, 2 * size), 120 >> shift);
    const block = { mode, depth, width, height, line, isLuma, aboveCount: count(width), leftCount: count(height) };

    core.open(SCRATCH, COLLOCATED, SIZE, depth, 0, 0, 0, SIZE, SIZE);
    const index = canvasIndex(component, x, y);
    for (let i = -1 - line; i < 120 >> shift; i++) {
      core.u16[index(i, -1 - line)] = random(1 << depth);
      core.u16[index(-1 - line, i)] = random(1 << depth);
    }
    const expected = grid(
      width,
      height,
      plainPrediction(block, (dx, dy) => core.u16[index(dx, dy)]),
    );
    core.place(x, y, lumaWidth, lumaHeight, 0);
    core.setIntra(
      mode,
      line,
      block.aboveCount && x + (block.aboveCount << shift),
      block.leftCount && y + (block.leftCount << shift),
    );
    core.run(INTRA);
    assert.is(canvasBlock(component, x, y, width, height), expected, JSON.stringify(block));
  }
});

test.run();
