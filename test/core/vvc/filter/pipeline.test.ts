import { test } from "uvu";
import * as assert from "uvu/assert";
import { seededRandom } from "../../../support/core";
import { firstDifference, loadPipeline, runPipeline } from "./pipeline-driver";
import { deblock, segmentsOf } from "./plain-deblocking";
import { deblocked, filtered, readFixedSets, samplesOf, sao } from "./plain-filters";
import { emptyScene, INTER, INTRA, LUMA, randomScene, times } from "./scene";

const [scalar, simd] = [await loadPipeline(false), await loadPipeline(true)];
const fixedSets = readFixedSets(scalar);

function expectPlanes(scene, expected, label, options) {
  assert.is(firstDifference(scene, runPipeline(scalar, scene, options), expected), "", `scalar, ${label}`);
  assert.is(firstDifference(scene, runPipeline(simd, scene, options), expected), "", `SIMD, ${label}`);
}

function without(scene, ...stages) {
  for (const ctu of scene.ctus) {
    if (stages.includes("alf")) ctu.alf.fill(0);
    if (stages.includes("sao")) for (const parameters of ctu.sao) parameters.type = 0;
  }
  return scene;
}

function shuffled(items, random) {
  return items
    .map((item) => [random(1e9), item])
    .sort((a, b) => a[0] - b[0])
    .map(([, item]) => item);
}

const COMMON = { width: 232, height: 168, ctb: 64, chromaFormat: 1, bitDepth: 10 };

test("the CTU pipeline equals whole-picture filtering, for every CTU size, chroma format and depth", () => {
  let seed = 0;
  for (const [ctb, width, height] of [
    [32, 104, 72],
    [64, 136, 128],
    [128, 256, 136],
  ]) {
    for (const chromaFormat of [0, 1, 2, 3]) {
      for (const bitDepth of [8, 10]) {
        const scene = randomScene(++seed, { width, height, ctb, chromaFormat, bitDepth });
        expectPlanes(scene, filtered(scene, fixedSets), `seed ${seed}`);
      }
    }
  }
});

test("it does so across tiles, slices, subpictures and virtual boundaries, open or closed", () => {
  for (let seed = 0; seed < 24; seed++) {
    const [ctb, width, height] = seed % 6 ? [32, 128, 88] : [64, 200, 136];
    const format = { width, height, ctb, chromaFormat: [1, 1, 2, 3][seed % 4], bitDepth: 8 + (seed % 3) };
    const scene = randomScene(seed, format, { partitioned: true });
    expectPlanes(scene, filtered(scene, fixedSets), `seed ${seed}`);
  }
});

test("CTUs may come in any order that puts those left and above first", () => {
  const scene = randomScene(1, { ...COMMON, ctb: 32 });
  const expected = runPipeline(scalar, scene);
  for (const [across, down] of [
    [1, 2],
    [1, 1],
    [100, 1],
  ]) {
    const order = scene.ctus.toSorted((a, b) => across * (a.x - b.x) + down * (a.y - b.y));
    expectPlanes(scene, expected, `weights ${across}, ${down}`, { order });
  }
});

test("band offsets need none of SAO's lines", () => {
  const scene = { ...randomScene(5, COMMON), hasSaoLines: false };
  for (const parameters of scene.ctus.flatMap((ctu) => ctu.sao)) parameters.type &= 1;
  expectPlanes(scene, filtered(scene, fixedSets), "without lines");
});

test("lost and repeated CTUs cause no write outside a region", () => {
  for (let seed = 0; seed < 8; seed++) {
    const random = seededRandom(seed);
    const scene = randomScene(
      seed,
      { ...COMMON, ctb: 32 << (seed % 3), chromaFormat: seed % 4 },
      { partitioned: true },
    );
    const order = times(scene.ctus.length, () => scene.ctus[random(scene.ctus.length)]);
    for (const core of [scalar, simd]) runPipeline(core, scene, { order });
  }
});

test("the order of segments within a direction changes nothing, but other schedules do", () => {
  const scene = without(randomScene(2, { ...COMMON, width: 512, height: 256 }), "sao", "alf");
  const actual = runPipeline(simd, scene);
  const segments = segmentsOf(scene);
  const [vertical, horizontal] = [true, false].map((wanted) => segments.filter((each) => each.vertical === wanted));
  for (const lengths of ["1,1", "2,2", "3,5", "5,7", "7,3", "7,7"]) {
    assert.ok(
      vertical.some((each) => `${each.lengths}` === lengths),
      `the scene has no lengths ${lengths}`,
    );
  }
  const differs = (order, judged) => {
    const planes = samplesOf(scene);
    deblock(scene, planes, order, judged);
    return firstDifference(scene, actual, planes) !== "";
  };
  const ctuOf = ({ x, y, vertical }, lag) => (y >> 6) * 100 + ((x + (vertical ? 0 : lag)) >> 6);
  const lagging = (lag) => [...vertical, ...horizontal].sort((a, b) => ctuOf(a, lag) - ctuOf(b, lag));
  const random = seededRandom(1);
  assert.not(differs([...shuffled(vertical, random), ...shuffled(horizontal, random)]), "shuffled");
  assert.not(differs(lagging(8)), "a lag of 8");
  assert.ok(differs(lagging(4)), "a lag of 4");
  assert.ok(differs(lagging(0)), "no lag");
  assert.ok(differs([...horizontal, ...vertical]), "horizontal edges first");
  assert.ok(differs([...vertical, ...horizontal], samplesOf(scene)), "joint decisions");
});

test("a row of CTUs reads just four rows of luma and two of chroma from the picture above it", () => {
  const scene = randomScene(3, { ...COMMON, width: 512 });
  const large = { x: 64, y: 0, width: 64, height: 64, components: 3 };
  scene.ctus[1].units = [{ ...large, mode: INTRA, qps: [50, 50, 50, 50], blocks: [{ ...large, coded: 7, joint: 0 }] }];
  const expected = filtered(scene, fixedSets);
  const differsWhenCarrying = (carried) => {
    const finished = scene.planes.map(() => []);
    const afterCtu = (ctu, planes) => {
      if (ctu.x + scene.ctb < scene.width || ctu.y + scene.ctb >= scene.height) return;
      scene.planes.forEach(({ width, shiftY }, component) => {
        const bottom = (ctu.y + scene.ctb) >> shiftY;
        const done = finished[component];
        finished[component] = done.concat([
          ...planes[component].subarray(done.length, (bottom - (component ? 2 : 4)) * width),
        ]);
        planes[component].fill(777, 0, (bottom - carried[component]) * width);
      });
    };
    const planes = runPipeline(simd, scene, { afterCtu });
    for (const [component, samples] of finished.entries()) planes[component].set(samples);
    return firstDifference(scene, planes, expected) !== "";
  };
  assert.not(differsWhenCarrying([4, 2, 2]));
  assert.ok(differsWhenCarrying([3, 2, 2]));
  assert.ok(differsWhenCarrying([4, 1, 1]));
});

/** A 32 by 64 picture of 100, stepping to 104 at the start of the last unit. Units are [x, y, width, height, fields]. */
function steppedScene(...areas) {
  const scene = emptyScene({ width: 32, height: 64 });
  for (const [x, y, width, height, fields] of areas) {
    const area = { x, y, width, height, components: LUMA };
    const blocks = [{ ...area, coded: 0, joint: 0, implied: fields.mode !== INTRA }];
    scene.ctuAt(x, y).units.push({ ...area, mode: INTER, qps: [37, 0, 0, 0], blocks, ...fields });
  }
  const [left, top] = areas.at(-1);
  scene.planes[0].samples.set(times(32 * 64, (at) => (at % 32 >= left && at >> 5 >= top ? 104 : 100)));
  return scene;
}

const moving = (x, refIdx = 0, picture = 1) => ({ motion: [[{ picture, refIdx, x, y: 0 }, null]] });
const isFiltered = (scene, x, y) => runPipeline(simd, scene)[0][32 * y + x] !== scene.planes[0].samples[32 * y + x];

test("vectors half a sample apart make an edge, inside a CTU and on its top; indices do not", () => {
  for (const [y, height] of [
    [16, 16],
    [32, 32],
  ]) {
    const edge = (below) => isFiltered(steppedScene([0, 0, 32, y, moving(0)], [0, y, 32, height, below]), 0, y);
    assert.not(edge(moving(7)));
    assert.ok(edge(moving(8)));
    assert.ok(edge(moving(-8)));
    assert.not(edge(moving(0, 1)));
    assert.ok(edge(moving(0, 0, 2)));
  }
});

test("the halves of an eight-sample edge can differ, and an edge at x = 4 is filtered", () => {
  const halves = steppedScene([0, 0, 8, 4, moving(0)], [0, 4, 8, 4, moving(8)], [8, 0, 8, 8, moving(0)]);
  assert.equal([isFiltered(halves, 8, 1), isFiltered(halves, 8, 6)], [false, true]);
  assert.ok(isFiltered(steppedScene([0, 0, 4, 8, { mode: INTRA }], [4, 0, 4, 8, { mode: INTRA }]), 4, 0));
});

test("an edge between QP 30 and 33 is filtered at 32", () => {
  const row = (left, right) => {
    const intra = (qp) => ({ mode: INTRA, qps: [qp, 0, 0, 0] });
    const scene = steppedScene([0, 0, 8, 8, intra(left)], [8, 0, 8, 8, intra(right)]);
    scene.ctus[0].slice.tc[0] = 24;
    scene.planes[0].samples.set(times(32 * 64, (at) => (at % 32 < 8 ? 0 : 255)));
    return [...runPipeline(simd, scene)[0].subarray(4, 12)];
  };
  assert.equal(row(30, 33), row(32, 32));
  assert.not.equal(row(30, 33), row(31, 31));
});

/** Four CTUs with deblocking off and the same SAO. Returns the filtered sample at (x, y). */
function offsetSample(parameters, background, samples, [x, y], adjust = () => {}) {
  const scene = emptyScene({ width: 64, height: 64 });
  scene.ctus[0].slice.deblocked = false;
  scene.planes[0].samples.fill(background);
  for (const [atX, atY, sample] of samples) scene.planes[0].samples[64 * atY + atX] = sample;
  for (const ctu of scene.ctus) ctu.sao[0] = parameters;
  adjust(scene);
  const results = [scalar, simd].map((core) => runPipeline(core, scene)[0][64 * y + x]);
  assert.is(results[0], results[1]);
  return results[0];
}

const edgeOffset = (choice) => ({ type: 2, choice, offsets: [4, 3, -2, -1] });

test("SAO gives each shape its offset in all four classes, clips, and wraps bands", () => {
  for (const [choice, [dx, dy]] of [
    [1, 0],
    [0, 1],
    [1, 1],
    [1, -1],
  ].entries()) {
    const result = ([a, c, b]) =>
      offsetSample(
        edgeOffset(choice),
        c,
        [
          [9 + dx, 9 + dy, a],
          [9 - dx, 9 - dy, b],
        ],
        [9, 9],
      );
    assert.equal(
      [
        [9, 5, 9],
        [5, 5, 9],
        [1, 5, 9],
        [5, 5, 5],
        [1, 5, 5],
        [1, 5, 1],
      ].map(result),
      [9, 8, 5, 5, 3, 4],
    );
    assert.equal(
      [
        [255, 254, 255],
        [0, 1, 1],
      ].map(result),
      [255, 0],
    );
  }
  const band = (sample) => offsetSample({ type: 1, choice: 30, offsets: [1, 2, 3, 4] }, sample, [], [9, 9]) - sample;
  assert.equal(
    [29, 30, 31, 0, 1, 2].map((index) => band(8 * index)),
    [0, 1, 2, 3, 4, 0],
  );
});

test("SAO looks across CTU borders and corners, but not out of the picture or past a closed border", () => {
  const minimum = (choice, x, y, adjust) => offsetSample(edgeOffset(choice), 9, [[x, y, 5]], [x, y], adjust);
  const closeTiles = (scene) => {
    scene.acrossTiles = false;
    for (const [tile, ctu] of scene.ctus.entries()) ctu.tile = tile;
  };
  for (const choice of [0, 1, 2, 3]) {
    for (const [x, y] of [
      [31, 31],
      [32, 31],
      [31, 32],
      [32, 32],
    ]) {
      assert.equal([minimum(choice, x, y), minimum(choice, x, y, closeTiles)], [9, 5]);
    }
    assert.equal([minimum(choice, 0, 0), minimum(choice, 63, 63)], [5, 5]);
  }
  const scene = without(randomScene(4, COMMON), "alf");
  const actual = runPipeline(simd, scene);
  assert.is(firstDifference(scene, actual, sao(scene, deblocked(scene))), "");
  for (const mistake of ["skipping", "substituting", "in place"]) {
    assert.is.not(firstDifference(scene, actual, sao(scene, deblocked(scene), mistake)), "", mistake);
  }
});

test.run();
