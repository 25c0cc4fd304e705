import { test } from "uvu";
import * as assert from "uvu/assert";
import { loadEntry, seededRandom } from "../../support/core";

const ENTRY = new URL("./kernels.entry.ts", import.meta.url);
const AREA_BYTES = 8192;
const OFFSETS = { group: 0, pixels: 1024, above: 2048, source: 3072, planes: 4096 };
/** What the two forms may fill differently. */
const PRIVATE_OFFSETS = { quantizer: AREA_BYTES, scratch: AREA_BYTES + 512 };
const builds = [await loadEntry(ENTRY), await loadEntry(ENTRY, { simd: true })];

function pixelOf(lanes) {
  return lanes.reduce((pixel, value, lane) => pixel | (BigInt(value) << BigInt(16 * lane)), 0n);
}

/** Fills lines of pixels with calm, noisy or extreme samples, and sets a group up to suit. */
function arrange(build, random) {
  const at = Object.fromEntries(
    Object.entries({ ...OFFSETS, ...PRIVATE_OFFSETS }).map(([name, offset]) => [name, build.free + offset]),
  );
  const depth = 8 + 2 * random(5);
  const peak = 2 ** depth - 1;
  const [spread, centre] = [1 << random(depth + 1), random(peak + 1)];
  const isExtreme = random(4) === 0;
  const lanes = 3 + random(2);
  build.u8.fill(0, at.group, at.group + 768);
  for (let index = 384; index < AREA_BYTES / 2; index++) {
    const sample = isExtreme ? random(2) * peak : Math.min(Math.max(centre + random(spread) - (spread >> 1), 0), peak);
    build.u16[at.group / 2 + index] = index % 4 < lanes ? sample : 0;
  }
  const levels = random(depth) | (random(depth) << 8) | (random(depth) << 16);
  build.setUpQuantizer(at.quantizer, lanes, depth, levels, lanes === 4 || random(2));
  const set = (name) =>
    build.i32.subarray((at.group + build[name].value) / 4).subarray(0, name === "RESIDUALS" ? 12 : 4);
  const wordBytes = depth <= 10 ? 6 : 8;
  for (let lane = 0; lane < 4; lane++) {
    build.setUpShifter(at.group, lane, wordBytes, lane < lanes ? Math.min(4 * depth + 4, 64) : 0);
    set("MAXIMUM")[lane] = lane < lanes ? peak : 0;
    set("ERROR_SHIFTS")[lane] = depth - 8;
    set("ERROR_WEIGHTS")[lane] = 1 + random(2);
    set("PREDICTED_SIZES")[lane] = lane < lanes ? random(depth) : 0;
    set("PREVIOUS_LEVELS")[lane] = lane < lanes ? random(depth) : 0;
  }
  return { ...at, depth, peak, lanes, wordBytes, set };
}

/** The vector forms may write one pixel after a group. */
function forgetPixelAfter(build, pixels) {
  build.u8.fill(0, pixels + 24, pixels + 32);
}

/** Predicts and quantises a group as the encoder does. Returns the lanes that take midpoint prediction. */
function quantizeGroup(build, { group, pixels, above, source, quantizer, lanes }, random) {
  build.predictMedian(group, pixels, above, quantizer, random(2));
  if (random(4) === 0) build.predictFromLeft(group, pixels, random(16));
  if (random(3) === 0) build.predictBlock(group, pixels - 8 * (3 + random(8)), random(2) ? 0b11 : 0b1111);
  const midpoints = build.quantize(group, source, pixels, quantizer) | (random(3) === 0 ? random(1 << lanes) : 0);
  if (midpoints) {
    build.predictMidpoint(group, quantizer, new BigUint64Array(build.u8.buffer, pixels - 8, 1)[0], midpoints);
    build.quantizeMidpoint(group, source, quantizer, midpoints);
    build.reconstruct(group, pixels);
  }
  forgetPixelAfter(build, pixels);
  build.expectSizes(group, quantizer);
  return midpoints;
}

/** Holds the two builds to the same results and the same memory, margins included. */
function compare(name, run, seeds = 300) {
  test(`${name}: the vector form equals the scalar one`, () => {
    const distinct = new Set();
    for (let seed = 0; seed < seeds; seed++) {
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

compare("prediction, quantisation, reconstruction and sizes", (build, at, random) => {
  const midpoints = quantizeGroup(build, at, random);
  const needed = build.measureResiduals(at.group, at.quantizer, midpoints, random(2));
  if (random(2)) build.keepNextSizes(at.group);
  build.reconstructMedian(at.group, at.pixels + 64, at.above, at.quantizer);
  forgetPixelAfter(build, at.pixels + 64);
  // Only the scalar form leaves its predictions behind.
  build.u8.fill(0, at.group + build.BASE.value, at.group + build.RESIDUALS.value);
  return [midpoints, needed];
});

compare("units, written and read back", (build, at, random) => {
  const { group, quantizer, lanes, set } = at;
  const midpoints = quantizeGroup(build, at, random);
  build.measureResiduals(group, quantizer, midpoints, false);
  const fullness = [0, 1, 2, 3].map((lane) => (lane < lanes ? 68 + random(28) : 0));
  set("FULLNESS").set(fullness);
  const [skipped, lumaSlack] = [random(4), random(2)];
  build.putLumaBits(group, random(1 << skipped), skipped);
  const endings = (((1 << lanes) - 1) ^ midpoints) | lumaSlack;
  const bits = build.measureUnits(group, endings, 0);
  build.writeUnits(group, quantizer, endings);
  const written = [...set("RESIDUALS"), ...set("FULLNESS")];

  set("RESIDUALS").fill(-1);
  set("FULLNESS").set(fullness);
  build.openWindows(group);
  assert.is(build.readUnits(group, quantizer, skipped, lumaSlack), (bits << 4) | midpoints);
  assert.equal([...set("RESIDUALS"), ...set("FULLNESS")], written);
  return bits;
});

compare("indices, written and read back", (build, { group, lanes, set }, random) => {
  const fullness = [0, 1, 2, 3].map((lane) => (lane < lanes ? 32 + random(64) : 0));
  const [indices, carriers, escapeValue] = [random(1 << 15), 0b0111 << (lanes - 3), random(2)];
  const escapeBits = escapeValue ? 1 : 2 + random(15);
  set("FULLNESS").set(fullness);
  build.writeIndices(group, escapeValue, escapeBits, indices, carriers);
  const written = [...set("FULLNESS")];

  set("FULLNESS").set(fullness);
  build.openWindows(group);
  build.dropIndices(group, escapeBits, carriers);
  const [luma, second, third, fourth] = set("WINDOWS");
  const read = [lanes === 4 ? fourth : luma << escapeBits, second, third].reduce(
    (all, top) => (all << 5) | (top >>> 27),
    0,
  );
  assert.equal([luma >>> (32 - escapeBits), read, ...set("FULLNESS")], [escapeValue, indices, ...written]);
  return indices;
});

compare("mux words", (build, { group, source, wordBytes, set }, random) => {
  set("FULLNESS").set([0, 1, 2, 3].map(() => random(96)));
  const shifter = build.shifterOf(group, random(4));
  for (let word = 0; word < 3; word++) build.takeWord(shifter, source + random(100), wordBytes);
  return [build.claimWords(group), build.reverseBytes(new BigUint64Array(build.u8.buffer, shifter, 1)[0])];
});

compare("errors and flatness", (build, { group, pixels, source, quantizer, depth }, random) => [
  build.errorBits(group, pixels, source),
  build.flatnessOf(source, 4 + 2 * random(2), 2 << (depth - 8), quantizer),
]);

compare("history entries", (build, { pixels, above, source, planes }, random) => {
  build.pushPixels(planes, pixels);
  if (random(2)) build.offerPixels(planes + 200, above);
  else build.offerPairs(planes + 200, above, random(2));
  build.lookUpPixels(planes, random(32), random(32), random(32), source);
  forgetPixelAfter(build, source);
});

compare(
  "history search",
  (build, { scratch, pixels, source, quantizer }, random) => {
    const capacity = random(2) ? 25 : 32;
    // Some pixels repeat the one before, and some are in the history, however far apart they are.
    for (let at = source; at < source + 24; at += 8) {
      const from = [at, at, at - 8, pixels + 8 * random(32)][random(4)];
      build.u8.copyWithin(at, from, from + 8);
    }
    return build.searchHistory(scratch, pixels, random(2) ? capacity : random(capacity), capacity, source, quantizer);
  },
  3000,
);

compare("block search", (build, { scratch, above, planes, depth, lanes }, random) => {
  const searched = random(2) ? lanes : 2;
  const each = (value, otherwise) => pixelOf([0, 1, 2, 3].map((lane) => (lane < searched ? value : otherwise)));
  // A stretch repeats itself, and another has no edges.
  const groups = 1 + random(70);
  for (const period of [3 + random(8), 1]) {
    const start = above + 24 * random(groups);
    for (let at = start; at < start + 24 * 20; at++) build.u8[at] = build.u8[at - 8 * period];
  }
  build.u8.fill(0, planes, planes + groups + 8);
  build.findVectors(scratch, planes, above, groups, each(32 << (depth - 8), 0xffff), each(1 << (16 - depth), 0));
  return build.u8.slice(planes, planes + groups);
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
