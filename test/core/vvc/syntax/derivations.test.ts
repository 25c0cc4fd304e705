import { test } from "uvu";
import * as assert from "uvu/assert";
import { core, open } from "../blocks";

/** An 8x8 unit at (x, y) with intra neighbours, each given as [mode, QP] or left unavailable. */
function surround(x, y, left, above) {
  const parser = open({ isIntra: true });
  if (above) core.keepIntra(core.unitAt(x, y - 8, 3, 3, 0, 0), ...above);
  if (left) core.keepIntra(core.unitAt(x - 8, y, 3, 3, 0, 0), ...left);
  return { parser, cu: core.unitAt(x, y, 3, 3, above ? x + 8 : 0, left ? y + 8 : 0) };
}

const predictQp = (x, y, left, above, previous) =>
  core.predictQp(surround(x, y, left && [0, left], above && [0, above]).parser, core.root(), previous);

test("the QP is predicted from neighbours in the same CTU, and else from the previous group", () => {
  assert.is(predictQp(8, 8, 30, 33, 20), 32);
  assert.is(predictQp(64, 8, 30, 33, 20), 27);
  assert.is(predictQp(64, 64, 30, 33, 20), 20);
});

test("the first group of a CTU row takes the QP above it, when that is available", () => {
  assert.is(predictQp(0, 64, undefined, 33, 20), 33);
  assert.is(predictQp(0, 64, undefined, undefined, 20), 20);
  assert.is(predictQp(0, 72, undefined, 33, 20), 27);
});

test("a QP delta wraps around the range of the bit depth", () => {
  assert.equal(
    [core.addQpDelta(63, 1, 64, 0), core.addQpDelta(63, 1, 64, 12), core.addQpDelta(-12, -1, 64, 12)],
    [0, -12, 63],
  );
});

const listOf = (modes) => [0n, 8n, 16n, 24n, 32n].map((shift) => Number((modes >> shift) & 255n));

test("planar, the probable modes and the remainders name each luma mode once, in order", () => {
  for (let left = 0; left <= 66; left++) {
    for (let above = 0; above <= 66; above += 1 + (left % 3)) {
      const { parser, cu } = surround(8, 8, [left, 0], [above, 0]);
      const modes = core.probableModes(parser, cu);
      const others = Array.from({ length: 66 }, (_, mode) => mode + 1).filter((mode) => !listOf(modes).includes(mode));
      assert.is(others.map((_, remainder) => core.modeOfRemainder(modes, remainder)).join(), others.join());
      assert.is(others.length, 61);
    }
  }
});

test("the mode above a CTU is not probable", () => {
  const at = (y) => listOf(core.probableModes(...Object.values(surround(8, y, [0, 0], [2, 0]))));
  assert.equal(at(8), [2, 65, 3, 64, 4]);
  assert.equal(at(64), [1, 50, 18, 46, 54]);
});

test.run();
