import { test } from "uvu";
import * as assert from "uvu/assert";
import {
  between,
  COLLOCATED,
  canvasBlock,
  clip,
  core,
  grid,
  IBC,
  INTER,
  pick,
  REFERENCES,
  random,
  SCRATCH,
  SIZE,
} from "./unit";

const [SIF, DMVR, BDOF] = [1 << 6, 1 << 7, 1 << 8];
const UNSCALED = 1 << 14;
const WHOLE = [0, 0, SIZE, SIZE];
// The filters of the quarter and half positions, by phase in 32nds.
const LUMA_TAPS = {
  0: [0, 0, 0, 64, 0, 0, 0, 0],
  8: [-1, 4, -10, 58, 17, -5, 1, 0],
  16: [-1, 4, -11, 40, 40, -11, 4, -1],
  24: [0, 1, -5, 17, 58, -10, 4, -1],
};
const SIF_TAPS = { ...LUMA_TAPS, 16: [0, 3, 9, 20, 20, 9, 3, 0] };
const CHROMA_TAPS = {
  0: [0, 64, 0, 0],
  4: [-2, 58, 10, -2],
  8: [-4, 54, 16, -2],
  12: [-6, 46, 28, -4],
  16: [-4, 36, 36, -4],
};
for (const phase of [20, 24, 28]) CHROMA_TAPS[phase] = CHROMA_TAPS[32 - phase].toReversed();

/** Fills both references with `sample(list, x, y)`, and returns their planes. */
function fillReferences(depth, sample) {
  return REFERENCES.map((at) => (depth > 8 ? core.u16.subarray(at / 2) : core.u8.subarray(at))).map((planes, list) => {
    for (let i = 0; i < 3 * SIZE * SIZE; i++) planes[i] = sample(list, i % SIZE, Math.floor(i / SIZE) % SIZE);
    return planes;
  });
}

function open(depth, wrap, bounds, scale = UNSCALED) {
  const bytes = core.open(SCRATCH, COLLOCATED, SIZE, depth, wrap, ...bounds);
  for (const list of [0, 1]) core.setReference(list, REFERENCES[list], SIZE, depth > 8 ? 2 : 1, scale);
  return bytes;
}

/** One 14-bit sample, as 8.5.6.3.2 and 8.5.6.3.4 give it. */
function interpolate({ depth, wrap, bounds, isSwitched }, planes, component, x, y, [mvX, mvY]) {
  const shift = component ? 1 : 0;
  const [left, top, right, bottom] = bounds.map((edge) => edge >> shift);
  const table = component ? CHROMA_TAPS : isSwitched ? SIF_TAPS : LUMA_TAPS;
  const filter = (mv, position, at) =>
    table[(mv << (1 - shift)) & 31].reduce(
      (sum, tap, i) => sum + tap * at(position + (mv >> (4 + shift)) + i - (component ? 1 : 3)),
      0,
    );
  const wrapped = (column) =>
    column < 0 ? column + (wrap >> shift) : column >= SIZE >> shift ? column - (wrap >> shift) : column;
  const sample = (column, row) =>
    planes[(component * SIZE + clip(top, bottom - 1, row)) * SIZE + clip(left, right - 1, wrapped(column))];
  return filter(mvY, y, (row) => filter(mvX, x, (column) => sample(column, row)) >> (depth - 8)) >> 6;
}

/** 8.5.6.6 */
function weigh(depth, [a, b], bcwIdx, weights) {
  const shift = 14 - depth + (weights?.log2Denominator ?? 0);
  const [[w0, o0], [w1, o1]] = weights?.lists ?? [
    [1, 0],
    [1, 0],
  ];
  if (b === undefined) return ((a * w0 + (1 << (shift - 1))) >> shift) + (o0 << (depth - 8));
  const eighths = [4, 5, 3, 10, -2][bcwIdx];
  if (bcwIdx) return (a * (8 - eighths) + b * eighths + (1 << (16 - depth))) >> (17 - depth);
  return (a * w0 + b * w1 + ((((o0 + o1) << (depth - 8)) + 1) << shift)) >> (shift + 1);
}

for (const depth of [8, 9, 10]) {
  test(`${depth}-bit blocks follow the standard's formulas at edges, wrapped, in subpictures and weighted`, () => {
    const planes = fillReferences(depth, () => random(1 << depth));
    for (let round = 0; round < 60; round++) {
      const [wrap, bounds] = pick([0, WHOLE], [pick(160, SIZE), WHOLE], [0, [128, 128, 192, SIZE]]);
      const setting = { depth, wrap, bounds, isSwitched: random(2) };
      open(depth, wrap, bounds);
      const [log2Width, log2Height] = pick([2, 3], [3, 2], [3, 3], [4, 4], [7, 2], [2, 7]);
      const reach = pick(20, 700, 32000);
      const vectors = Array.from({ length: between(1, 2) }, () => [
        4 * between(-reach, reach),
        4 * between(-reach, reach),
      ]);
      const bcwIdx = vectors.length === 2 ? random(2) * random(5) : 0;
      const weights = pick(undefined, {
        log2Denominator: random(8),
        lists: [0, 1].map(() => [between(-20, 140), between(-128, 127)]),
      });
      core.place(128, 128, log2Width, log2Height, setting.isSwitched ? SIF : 0);
      for (const [list, mv] of vectors.entries()) core.setMotion(list, ...mv, list ? 0 : bcwIdx);
      for (const [list, entry] of weights?.lists.entries() ?? [])
        core.setWeight(list, weights.log2Denominator, ...entry);
      core.run(INTER);
      for (const component of [0, 1, 2]) {
        const shift = component ? 1 : 0;
        const [width, height] = [1 << (log2Width - shift), 1 << (log2Height - shift)];
        const expected = grid(width, height, (x, y) => {
          const lists = vectors.map((mv, list) =>
            interpolate(setting, planes[list], component, (128 >> shift) + x, (128 >> shift) + y, mv),
          );
          return clip(0, (1 << depth) - 1, weigh(depth, lists, bcwIdx, weights));
        });
        assert.is(
          canvasBlock(component, 128, 128, width, height),
          expected,
          JSON.stringify({ setting, vectors, component }),
        );
      }
    }
  });

  test(`${depth}-bit DMVR finds a mirrored displacement, and BDOF then leaves the match alone`, () => {
    const texture = Array.from({ length: 1024 }, () => random(1 << depth));
    const scene = (x, y) => texture[((y & 31) << 5) + (x & 31)];
    const planes = fillReferences(depth, (list, x, y) => (list ? scene(x + 2, y - 2) : scene(x - 2, y + 2)));
    open(depth, 0, WHOLE);
    core.place(144, 160, 5, 4, DMVR | BDOF);
    for (const list of [0, 1]) core.setMotion(list, 0, 0, 0);
    core.run(INTER);
    assert.is(
      canvasBlock(0, 144, 160, 32, 16),
      grid(32, 16, (x, y) => scene(144 + x, 160 + y)),
    );
    const cb = (list, x, y) => planes[list][(SIZE + 80 + y) * SIZE + 72 + x];
    assert.is(
      canvasBlock(1, 144, 160, 16, 8),
      grid(16, 8, (x, y) => (cb(0, x + 1, y - 1) + cb(1, x - 1, y + 1) + 1) >> 1),
    );
  });
}

test("a reference of twice the size gives a ramp twice as steep", () => {
  fillReferences(10, (_, x, y) => 2 * x + y);
  open(10, 0, WHOLE, 2 * UNSCALED);
  core.place(128, 128, 6, 6, 0);
  core.setMotion(0, -16 * 100, -16 * 100, 0);
  core.run(INTER);
  assert.is(
    canvasBlock(0, 128, 128, 64, 64),
    grid(64, 64, (x, y) => 4 * (28 + x) + 2 * (28 + y)),
  );
});

test("no vector or scale makes a block write outside the scratch", () => {
  for (let round = 0; round < 300; round++) {
    const isBlockCopy = random(2);
    const scale = pick(UNSCALED, 0, 1, between(1, 2 ** 31 - 1), -5);
    const bytes = open(between(8, 10), pick(0, 8, SIZE), WHOLE, scale);
    const margins = [core.u8.subarray(core.free, SCRATCH), core.u8.subarray(SCRATCH + bytes, COLLOCATED)];
    const [log2Width, log2Height] = [between(3, 7 - isBlockCopy), between(3, 7 - isBlockCopy)];
    core.place(
      256 - (1 << log2Width),
      256 - (1 << log2Height),
      log2Width,
      log2Height,
      scale === UNSCALED ? pick(0, DMVR | BDOF) : 0,
    );
    for (const list of [0, 1])
      core.setMotion(list, between(-131072, 131071) >> random(12), between(-131072, 131071) >> random(12), 0);
    core.run(isBlockCopy ? IBC : INTER);
    if (round % 50 === 49) assert.not(margins.some((margin) => margin.some(Boolean)));
  }
});

test.run();
