import { test } from "uvu";
import * as assert from "uvu/assert";
import { loadEntry, seededRandom } from "../../support/core";
import { filterWholePicture, MUTANTS } from "./plain-filters";
import { makeScene } from "./scene";

const PLANES = 1 << 18;
const STRIDE = 384;
const PLANE_BYTES = STRIDE * 192;
/** The rows of luma that a CTU row leaves unfinished for the next. */
const CARRIED_ROWS = 8;

let core: unknown;
test.before(async () => {
  core = await loadEntry(new URL("filters.entry.ts", import.meta.url), { simd: true, deep: true, fullChroma: true });
});

function rowOf(scene, cIdx, y) {
  const at = PLANES + cIdx * PLANE_BYTES + y * STRIDE;
  const { width } = scene.planes[cIdx];
  return scene.depth > 8 ? core.u16.subarray(at / 2, at / 2 + width) : core.u8.subarray(at, at + width);
}

function filterCtu(scene, { column, row, order, tile, slice, blocks, sao }) {
  const mask = (1 << scene.log2CtbSize) - 1;
  core.setSlice(slice.firstCtu, slice.isOpen, slice.isDeblocked, slice.betaOffset, slice.tcOffset);
  core.startCtu(column, row, order, tile.left, tile.top, tile.right);
  for (const { x, y, log2Size, qp, isIntra, isCoded, isUnfiltered, mv } of blocks) {
    core.addBlock(x & mask, y & mask, log2Size, qp, isIntra, isCoded, isUnfiltered, mv);
  }
  for (const [cIdx, { type, variant, offsets }] of sao.entries()) {
    core.setSao(cIdx, type, variant, new Int32Array(Int8Array.from(offsets).buffer)[0]);
  }
  core.finishCtu();
}

/** With `keptRows`, every luma row but that many is taken out and poisoned after each CTU row. */
function filterByCtus(scene, keptRows = Infinity) {
  const { width, height, log2CtbSize, format, depth, opensTiles, planes } = scene;
  core.startPicture(width, height, log2CtbSize, format, depth, opensTiles, PLANES, PLANE_BYTES, STRIDE);
  const results = planes.map(({ samples }) => samples.slice());
  const taken = planes.map(() => 0);
  const takeRowsAbove = (lumaRow) => {
    for (const [cIdx, plane] of planes.entries()) {
      for (; taken[cIdx] < lumaRow >> plane.shiftY; taken[cIdx]++) {
        results[cIdx].set(rowOf(scene, cIdx, taken[cIdx]), taken[cIdx] * plane.width);
        rowOf(scene, cIdx, taken[cIdx]).fill(1);
      }
    }
  };
  for (const [cIdx, plane] of planes.entries()) {
    for (let y = 0; y < plane.height; y++)
      rowOf(scene, cIdx, y).set(plane.samples.subarray(y * plane.width, (y + 1) * plane.width));
  }
  for (const ctu of scene.ctus) {
    if (ctu.column === 0) takeRowsAbove(Math.max((ctu.row << log2CtbSize) - keptRows, 0));
    filterCtu(scene, ctu);
  }
  takeRowsAbove(height);
  return results;
}

const areSame = (a, b) => a.every((samples, cIdx) => Buffer.from(samples.buffer).equals(Buffer.from(b[cIdx].buffer)));
const PLAIN = { log2CtbSize: 5, format: 1, depth: 8 };

test("one CTU at a time equals a whole picture at a time, for every CTU size, format and depth", () => {
  let seed = 0;
  for (const log2CtbSize of [4, 5, 6]) {
    for (const format of [0, 1, 2, 3]) {
      for (const depth of [8, 10, 12]) {
        const scene = makeScene(++seed, { log2CtbSize, format, depth, hasTiles: seed % 2 === 0 });
        assert.ok(areSame(filterByCtus(scene), filterWholePicture(scene)), `seed ${seed}`);
      }
    }
  }
});

test("the scenes tell the wrong orders of filtering apart", () => {
  const scene = makeScene(1, PLAIN);
  for (const mutant of MUTANTS)
    assert.not.ok(areSame(filterByCtus(scene), filterWholePicture(scene, { mutant })), mutant);
});

test("the order of the segments within a direction changes nothing", () => {
  const scene = makeScene(2, PLAIN);
  const random = seededRandom(2);
  const shuffle = (segments) =>
    segments
      .map((segment) => [random(1e6), segment])
      .sort(([a], [b]) => a - b)
      .map(([, segment]) => segment);
  assert.ok(areSame(filterByCtus(scene), filterWholePicture(scene, { shuffle })));
});

test("nothing above the carried rows is touched again, and all of those are", () => {
  const scene = makeScene(3, { ...PLAIN, log2CtbSize: 4 });
  assert.ok(areSame(filterByCtus(scene, CARRIED_ROWS), filterWholePicture(scene)));
  assert.not.ok(areSame(filterByCtus(scene, CARRIED_ROWS - 1), filterWholePicture(scene)));
});

test("motion differs by whole samples and by pictures, not by indices or lists", () => {
  const differs = (...motions) => {
    for (const [index, { mvs, indices = [0, 0], slots }] of motions.entries()) {
      core.i32.set(mvs, PLANES / 4 + 4 * index);
      core.u8.set([...indices, ...slots], PLANES + 16 * index + 8);
    }
    return core.motionDiffers(PLANES, PLANES + 16) === 1;
  };
  const still = { mvs: [0, 0], slots: [2, -1] };
  assert.not.ok(differs(still, { ...still, mvs: [3 | (-3 << 16), 0] }));
  assert.ok(differs(still, { ...still, mvs: [4, 0] }));
  assert.ok(differs(still, { ...still, mvs: [-4 << 16, 0] }));
  assert.ok(differs(still, { ...still, slots: [3, -1] }));
  assert.ok(differs(still, { ...still, slots: [2, 2] }));
  assert.not.ok(differs(still, { mvs: [0, 0], indices: [-1, 1], slots: [-1, 2] }));
  assert.not.ok(differs({ mvs: [0, 9], slots: [2, 2] }, { mvs: [9, 0], slots: [2, 2] }));
  assert.ok(differs({ mvs: [0, 9], slots: [2, 3] }, { mvs: [9, 0], slots: [2, 3] }));
});

test("QP is predicted from inside the CTU only, and wraps", () => {
  core.startPicture(64, 64, 6, 1, 8, false, PLANES, PLANE_BYTES, STRIDE);
  core.startCtu(0, 0, 0, 0, 0, 1);
  for (const [x, y, qp] of [
    [0, 0, 33],
    [8, 0, 33],
    [0, 8, 30],
  ])
    core.addBlock(x, y, 3, qp, true, false, false, 0);
  assert.equal([core.predictedQp(8, 8, 20), core.predictedQp(0, 8, 20)], [32, 27]);
  assert.equal([core.addQpDelta(51, 1, 52, 0), core.addQpDelta(-12, -1, 52, 12)], [0, 51]);
});

test.run();
