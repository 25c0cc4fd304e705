import { test } from "uvu";
import * as assert from "uvu/assert";
import { loadEntry, seededRandom } from "../../support/core";

const ENTRY = new URL("./kernels.entry.ts", import.meta.url);
const AREA_BYTES = 8192;
const OFFSETS = { group: 0, steps: 384, pixels: 1024, above: 2048, source: 3072, planes: 4096, scratch: AREA_BYTES };
const builds = [await loadEntry(ENTRY), await loadEntry(ENTRY, { simd: true })];

function pixelOf(lanes) {
  return lanes.reduce((pixel, value, lane) => pixel | (BigInt(value) << BigInt(16 * lane)), 0n);
}

/** Fills lines of pixels with calm, noisy or extreme samples, and sets a group up to suit. */
function arrange(build, random) {
  const at = Object.fromEntries(Object.entries(OFFSETS).map(([name, offset]) => [name, build.free + offset]));
  const depth = 8 + 2 * random(5);
  const peak = 2 ** depth - 1;
  const [spread, centre] = [1 << random(depth + 1), random(peak + 1)];
  const isExtreme = random(4) === 0;
  const lanes = 3 + random(2);
  build.u8.fill(0, at.group, at.group + 512);
  for (let index = 256; index < AREA_BYTES / 2; index++) {
    const sample = isExtreme ? random(2) * peak : Math.min(Math.max(centre + random(spread) - (spread >> 1), 0), peak);
    build.u16[at.group / 2 + index] = index % 4 < lanes ? sample : 0;
  }
  const levels = [random(depth), random(depth), random(depth)];
  for (let lane = 0; lane < lanes; lane++) {
    build.i32[at.group / 4 + lane] = peak;
    build.i32[at.group / 4 + 4 + lane] = random(4) > 0 ? -1 : 0;
    build.i32[at.steps / 4 + lane] = (1 << levels[lane % 3]) - 1;
    build.i32[at.steps / 4 + 4 + lane] = levels[lane % 3];
    build.i32[at.steps / 4 + 8 + lane] = depth - levels[lane % 3];
  }
  return { ...at, depth, peak, lanes };
}

/** Holds the two builds to the same results and the same memory, margins included. */
function compare(name, run) {
  test(`${name}: the vector form equals the scalar one`, () => {
    const distinct = new Set();
    for (let seed = 0; seed < 300; seed++) {
      const [scalar, simd] = builds.map((build) => {
        const random = seededRandom(seed);
        const result = run(build, arrange(build, random), random);
        return { result: `${result}`, memory: Buffer.from(build.u8.slice(build.free, build.free + AREA_BYTES)) };
      });
      assert.is(simd.result, scalar.result, `result of seed ${seed}`);
      assert.ok(simd.memory.equals(scalar.memory), `memory of seed ${seed}`);
      distinct.add(scalar.result);
    }
    assert.ok(distinct.size > 1 || distinct.has("undefined"), "the inputs reach more than one result");
  });
}

compare(
  "prediction, quantisation, reconstruction and sizes",
  (build, { group, pixels, above, source, steps, lanes }, random) => {
    const count = 1 + random(3);
    const previous = new BigUint64Array(build.u8.buffer, pixels - 8, 1)[0];
    build.predictMedian(group, pixels, above, steps, random(2));
    if (random(3) === 0) build.predictBlock(group, pixels - 8 * (3 + random(8)), random(2) ? 0b11 : 0b1111);
    const midpoints = build.quantize(group, source, count, steps) | (random(3) === 0 ? random(1 << lanes) : 0);
    build.quantizeMidpoint(group, source, count, steps, previous, midpoints);
    build.reconstruct(group, pixels, steps, previous, midpoints);
    const needed = build.measureResiduals(group, steps, midpoints);
    build.keepNextSizes(group);
    build.expectSizes(group, steps + 64 * random(2), steps);
    return [midpoints, needed, build.countUnitBits(group)];
  },
);

compare("errors and flatness", (build, { pixels, source, steps, depth }, random) => [
  build.errorBits(pixels, source, 1 + random(3), depth - 8, random(2)),
  build.flatnessOf(source, 4 + 2 * random(2), 2 << (depth - 8), steps),
]);

compare("history search", (build, { scratch, pixels, source, steps, lanes }, random) => {
  const valid = [-1, (1 << random(31)) - 1, (-1 << 25) | ((1 << random(25)) - 1)][random(3)];
  return build.searchHistory(scratch, pixels, valid, source, 1 + random(3), steps, lanes === 4 ? 2 : 1 + random(2));
});

compare("block search", (build, { scratch, above, depth, lanes }, random) => {
  const searched = random(2) ? lanes : 2;
  const each = (value, otherwise) => pixelOf([0, 1, 2, 3].map((lane) => (lane < searched ? value : otherwise)));
  build.u8.fill(0, scratch, scratch + 64);
  return Array.from({ length: 8 }, (_, group) => [
    build.hasEdge(above + 24 * group, each(32 << (depth - 8), 0xffff)),
    build.bestVector(scratch, above + 24 * group, each(2 ** (depth - 1) - 1, 0), each(1 << (16 - depth), 0)),
  ]);
});

compare("line storage", (build, { above, pixels, depth, peak }, random) => {
  const step = 1 << random(depth - 7);
  const [rounding, kept] = [step >> 1, peak + 1 - step].map((value) => pixelOf([value, value, value, value]));
  build.storeLine(above, pixels, 2 + 2 * random(20), rounding, kept, random(2));
});

compare("planes to pixels and back", (build, { pixels, above, planes, depth }, random) => {
  const [format, count] = [random(5), 1 + random(40)];
  build.gatherPixels(pixels, planes, planes + 512, planes + 1024, count, format, depth);
  build.scatterPixels(above, planes + 1536, planes + 2048, planes + 2560, count, format, depth);
});

test.run();
