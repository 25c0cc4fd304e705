import { test } from "uvu";
import * as assert from "uvu/assert";
import { seededRandom } from "../../../support/core";
import { alfAps, apsBytes, lmcsAps, se, u, ue } from "./aps-writer";
import { loadPipeline, openScene } from "./pipeline-driver";
import { clip, emptyScene, randomScene, times } from "./scene";

const DAMAGED = -1;
const cores = [await loadPipeline(false), await loadPipeline(true)];
const [core] = cores;

const open = (bitDepth = 10, which = core) => openScene(which, emptyScene({ width: 32, height: 32, bitDepth }));
const errorText = () =>
  Buffer.from(core.u8.subarray(core.errorText(), core.u8.indexOf(0, core.errorText()))).toString();

test("LMCS maps every sample, both ways, as the standard's formulas do", () => {
  const random = seededRandom(1);
  for (let round = 0; round < 30; round++) {
    const bitDepth = 8 + (round % 3);
    const [range, size] = [1 << bitDepth, 1 << (bitDepth - 4)];
    const first = random(3);
    const deltas = times(15 - first - random(3), (index) => (index ? -random(size / 2) : random(size)));
    const counts = times(16, (bin) => (deltas[bin - first] === undefined ? 0 : size + deltas[bin - first]));
    const pivots = times(17, (bin) => counts.slice(0, bin).reduce((sum, count) => sum + count, 0));
    const binOf = (mapped) =>
      Math.min(
        pivots.findLastIndex((pivot) => pivot <= mapped),
        first + deltas.length,
      );
    const along = (image, slope, distance) => clip(0, range - 1, image + ((slope * distance + 1024) >> 11));
    const forward = (sample, bin = Math.floor(sample / size)) =>
      along(pivots[bin], Math.round((counts[bin] * 2048) / size), sample % size);
    const inverse = (sample, bin = binOf(sample)) =>
      along(bin * size, counts[bin] && Math.floor((size * 2048) / counts[bin]), sample - pivots[bin]);
    const scale = (mean, count = counts[binOf(mean)]) => (count ? Math.floor((size * 2048) / (count - 3)) : 2048);
    for (const each of cores) {
      const { receiveAps, input } = open(bitDepth, each);
      assert.is(receiveAps(lmcsAps(2, first, deltas, -3)), 0);
      assert.is(each.useAps(-1, 2, -1), 0);
      for (const [direction, expected] of [forward, inverse].entries()) {
        each.u16.set(times(range, Number), input / 2);
        each.mapRow(input, range, direction);
        assert.equal([...each.u16.subarray(input / 2, input / 2 + range)], times(range, expected));
      }
      assert.equal(times(range, each.chromaScale), times(range, scale));
    }
  }
});

test("an LMCS APS takes effect when it replaces the one in use, and is refused when its counts are out of range", () => {
  const { receiveAps } = open();
  for (const [delta, scale] of [
    [0, 2048],
    [64, 1024],
  ]) {
    receiveAps(lmcsAps(0, 0, [delta], 0));
    assert.is(core.useAps(-1, 0, -1), 0);
    assert.is(core.chromaScale(0), scale);
  }
  for (const deltas of [[-60], [448], times(16, () => 0)]) {
    assert.is(receiveAps(lmcsAps(0, 0, deltas, 0)), 0);
    assert.is(core.useAps(-1, 0, -1), DAMAGED);
    assert.match(errorText(), "codeword counts");
  }
});

test("scaling matrices are coded along diagonals, copied or predicted", () => {
  const matrices = times(28, (id) => (id === 0 || id === 2 || id === 8 ? "1" : `1${ue(0)}`));
  matrices[0] = ["00", [1, 2, 3, 4].map(se)];
  matrices[1] = ["01", ue(1), [-10, 0, 0, 10].map(se)];
  matrices[14] = ["00", se(5), times(64, () => se(1))];
  matrices[15] = ["1", ue(1)];
  matrices[26] = ["01", ue(0), se(-1), times(48, (index) => se(index === 47 ? 4 : 0))];
  assert.is(open().receiveAps(apsBytes(2, 3, matrices)), 0);
  assert.is(core.useAps(-1, -1, 3), 0);
  const entries = (id, ...places) => places.map((place) => core.u8[core.scalingMatrix(3, id) + place]);
  assert.equal(entries(0, 0, 1, 2, 3), [9, 14, 11, 18]);
  assert.equal(entries(1, 0, 1, 2, 3), [255, 4, 1, 18]);
  assert.equal(entries(9, 0, 63), [16, 16]);
  assert.equal([core.scalingDc(3, 15), ...entries(15, 0, 8, 1, 63)], [13, 14, 15, 16, 77]);
  assert.equal([core.scalingDc(3, 26), ...entries(26, 0, 31, 63)], [15, 15, 19, 19]);
});

test("a slice that names a missing or damaged APS is refused, with the cause", () => {
  const { receiveAps } = open();
  for (const [ids, cause] of [
    [[5, -1, -1], "luma filters from APS 5"],
    [[-1, 1, -1], "a luma mapping from APS 1"],
    [[-1, -1, 7], "scaling lists from APS 7"],
  ]) {
    assert.is(core.useAps(...ids), DAMAGED);
    assert.match(errorText(), cause);
  }
  const whole = alfAps(5, randomScene(1, { width: 8, height: 8 }).alfSets[1]);
  assert.equal([receiveAps(whole), core.useAps(5, -1, -1)], [0, 0]);
  assert.is(receiveAps(whole.slice(0, 100)), DAMAGED);
  assert.is(core.useAps(5, -1, -1), DAMAGED);
  assert.is(receiveAps(apsBytes(1, 4)), DAMAGED);
  assert.match(errorText(), "aps_adaptation_parameter_set_id");
  assert.is(receiveAps(apsBytes(5, 31, u(8, 0))), 0, "a reserved type is ignored");
});

test("no bits make the APS parser write outside its store", () => {
  const random = seededRandom(2);
  const { receiveAps, checkGuards } = open();
  for (let round = 0; round < 600; round++) {
    const noise = times(random(600), () => random(256) | (round & 1 ? random(256) : 0));
    receiveAps([((round % 3) << 5) | random(8), ...noise]);
    core.useAps(random(9) - 1, random(5) - 1, random(9) - 1);
  }
  checkGuards();
});

test.run();
