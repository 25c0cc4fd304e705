import { test } from "uvu";
import * as assert from "uvu/assert";
import { KERNEL_FORMS, loadEntry, seededRandom } from "../../support/core";

const ENTRY = new URL("./kernels.entry.ts", import.meta.url);
const [SOURCE, OTHER, RESIDUAL, OUT, SCRATCH, BASES] = [0, 1, 2, 3, 4, 5].map((index) => 1024 + 32768 * index);
const range = (count) => Array.from({ length: count }, (_, index) => index);
let builds = [];

test.before(async () => {
  builds = await Promise.all(KERNEL_FORMS.map((form) => loadEntry(ENTRY, { ...form, deep: true })));
  for (const build of builds) {
    build.useBases(build.free + BASES);
    build.prepareBases();
  }
});

function put(build, depth, offset, samples) {
  if (depth > 8) build.u16.set(samples, (build.free + offset) / 2);
  else build.u8.set(samples, build.free + offset);
}

/** Calls `check` for each depth with noise, and with the extremes that make the largest sums. */
function forEachInput(check) {
  const random = seededRandom(5);
  for (const depth of [8, 10]) {
    const peak = 2 ** depth - 1;
    const noise = () => range(4096).map(() => random(peak + 1));
    const bars = range(4096).map((at) => ((at ^ (at >> 6)) & 1) * peak);
    const pairs = [
      [noise(), noise()],
      [range(4096).fill(peak), range(4096).fill(0)],
      [bars, bars.map((sample) => peak - sample)],
      [noise().map((sample) => sample >> 5), noise().map((sample) => sample >> 5)],
    ];
    for (const [source, other] of pairs) {
      for (const build of builds) {
        build.useBitDepth(depth);
        put(build, depth, SOURCE, source);
        put(build, depth, OTHER, other);
      }
      check((x, y) => source[64 * y + x] - other[64 * y + x], depth > 8 ? 128 : 64, depth);
    }
  }
}

const sumOver = (width, height, term) =>
  range(width * height).reduce((sum, at) => sum + term(at % width, Math.floor(at / width)), 0);
const hadamardSign = (bits) => (bits.toString(2).replaceAll("0", "").length % 2 ? -1 : 1);
const SIGNS = range(8).map(hadamardSign);

function plainSatd(difference, width, height) {
  const tile = (width | height) % 8 === 0 ? 8 : 4;
  const coefficient = (x, y) =>
    sumOver(tile, tile, (i, j) => difference(x - (x % tile) + i, y - (y % tile) + j) * SIGNS[i & x] * SIGNS[j & y]);
  return Math.floor(sumOver(width, height, (x, y) => Math.abs(coefficient(x, y))) / (tile / 2));
}

test("SAD, SSE and SATD equal their definitions", () => {
  forEachInput((difference, stride) => {
    for (const [width, height] of [
      [4, 4],
      [8, 4],
      [4, 16],
      [8, 8],
      [12, 16],
      [16, 8],
      [28, 12],
      [64, 64],
    ]) {
      const expected = [
        sumOver(width, height, (x, y) => Math.abs(difference(x, y))),
        Math.fround(sumOver(width, height, (x, y) => difference(x, y) ** 2)),
        plainSatd(difference, width, height),
      ];
      for (const { sad, sse, satd, free } of builds) {
        const block = [free + SOURCE, free + OTHER, stride, width, height];
        assert.equal([sad(...block), sse(...block), satd(...block, free + SCRATCH)], expected, `${width}x${height}`);
      }
    }
  });
});

function transformed(build, stride, width, height, run) {
  const { free, i16 } = build;
  const count = Math.min(width, 32) * Math.min(height, 32);
  i16.fill(12345, (free + OUT) / 2, (free + OUT) / 2 + count + 16);
  build.subtract(free + RESIDUAL, free + SOURCE, free + OTHER, stride, width, height);
  run(free + OUT, free + RESIDUAL, free + SCRATCH);
  return [...i16.subarray((free + OUT) / 2, (free + OUT) / 2 + count + 16)];
}

test("the forward transforms agree, stay in their block and are near the true DCT", () => {
  const cosine = (k, n, size) => Math.cos(((2 * n + 1) * k * Math.PI) / (2 * size)) * (k ? Math.SQRT2 : 1);
  forEachInput((difference, stride, depth) => {
    for (const [log2Width, log2Height] of [
      [1, 3],
      [2, 2],
      [2, 4],
      [3, 3],
      [4, 3],
      [4, 4],
      [5, 5],
      [3, 6],
      [6, 6],
    ]) {
      const [width, height] = [1 << log2Width, 1 << log2Height];
      const [scalar, simd] = builds.map((build) =>
        transformed(build, stride, width, height, (to, from, scratch) =>
          build.forwardDct(to, from, log2Width, log2Height, scratch),
        ),
      );
      assert.equal(simd, scalar, `${width}x${height}`);
      assert.equal(scalar.slice(-16), range(16).fill(12345));
      const size =
        Math.sqrt(sumOver(width, height, (x, y) => difference(x, y) ** 2) / (width * height)) * 2 ** (15 - depth);
      for (const [u, v] of [
        [0, 0],
        [1, 0],
        [0, 3],
        [1, 2],
      ]) {
        const sum = sumOver(width, height, (x, y) => difference(x, y) * cosine(u, x, width) * cosine(v, y, height));
        const exact = (sum * 2 ** (15 - depth)) / (width * height);
        assert.ok(
          Math.abs(scalar[v * Math.min(width, 32) + u] - exact) < 2 + 0.02 * size,
          `${width}x${height} at ${u},${v}`,
        );
      }
    }
    const [scalar, simd] = builds.map((build) => transformed(build, stride, 4, 4, build.forwardDst4x4));
    assert.equal(simd, scalar);
  });
});

test("both forms gather the same groups", () => {
  const random = seededRandom(6);
  const coefficients = range(1024).map(() => (random(40) === 0 ? random(65536) - 32768 : random(41) - 20));
  for (const scan of range(3)) {
    const [scalar, simd] = builds.map(({ gather, i16, free }) => {
      i16.set(coefficients, (free + RESIDUAL) / 2);
      i16.fill(0, (free + OUT) / 2, (free + OUT) / 2 + 1040);
      gather(free + OUT, free + OUT + 16, free + RESIDUAL, scan, 20);
      return [...i16.subarray((free + OUT) / 2, (free + OUT) / 2 + 1040)];
    });
    assert.equal(simd, scalar);
    const large = (values) => values.filter((value) => Math.abs(value) > 20).sort();
    assert.equal(large(scalar.slice(8)), large(coefficients));
  }
});

test("both forms tally the same edges", () => {
  forEachInput((_, stride) => {
    for (const [width, height, rowStep] of [
      [56, 59, 1],
      [8, 3, 1],
      [24, 29, 2],
    ]) {
      const [scalar, simd] = builds.map(({ edges, i32, free }) => {
        const tallies = i32.subarray((free + OUT) / 4, (free + OUT) / 4 + 36).fill(0);
        edges(
          free + OUT,
          free + SOURCE + stride + stride / 64,
          free + OTHER + stride + stride / 64,
          width,
          height,
          rowStep,
        );
        return [...tallies];
      });
      assert.equal(simd, scalar);
    }
  });
});

test("padding follows each fill's formula on every plane", () => {
  const random = seededRandom(7);
  const [width, height] = [70, 66];
  for (const depth of [8, 10]) {
    const frame = range((width * height * 3) / 2).map(() => random(2 ** depth));
    const expected = (fill, plane, x, y) => {
      const [w, h] = plane ? [width / 2, height / 2] : [width, height];
      if (fill === 1 && (x >= w || y >= h)) return depth === 8 ? 128 : 512;
      const start = plane ? width * height + (plane - 1) * w * h : 0;
      return frame[start + Math.min(y, h - 1) * w + (fill === 2 ? x % w : Math.min(x, w - 1))];
    };
    for (const build of builds) {
      build.useBitDepth(depth);
      put(build, depth, SOURCE, frame);
      for (const [fill, left, top] of range(12).map((index) => [index % 3, 64 * (index & 1), 32 * (index & 2)])) {
        build.loadFromFrame(build.free + OUT, build.free + SOURCE, width, height, left, top, fill);
        const block = depth > 8 ? build.u16.subarray((build.free + OUT) / 2) : build.u8.subarray(build.free + OUT);
        const wanted = range(6144).map((at) =>
          at < 4096
            ? expected(fill, 0, left + (at % 64), top + (at >> 6))
            : expected(fill, at & 32 ? 2 : 1, left / 2 + (at % 32), top / 2 + (at >> 6) - 64),
        );
        assert.equal([...block.subarray(0, 6144)], wanted, `fill ${fill} at ${left},${top}`);
      }
    }
  }
});

test("cells, shrunken residuals and the mismatch equal their definitions", () => {
  forEachInput((difference, stride) => {
    const sumAt = (left, top, side) => sumOver(side, side, (x, y) => difference(left + x, top + y));
    const quarters = range(4).map((part) => sumAt(8 + 4 * (part & 1), 8 + 4 * (part >> 1), 4));
    const cell = [
      sumOver(8, 8, (x, y) => difference(8 + x, 8 + y) ** 2),
      quarters.reduce((total, sum) => total + sum ** 2, 0),
      sumAt(8, 8, 8),
    ];
    const chequered = (power) => sumOver(16, 16, (x, y) => ((x ^ y) & 1 ? 0 : difference(x, y) ** power));
    const slopes = [];
    for (const build of builds) {
      const [source, other, out] = [SOURCE, OTHER, OUT].map((offset) => build.free + offset);
      build.measureCells(out, source, other, stride, 16, 16);
      assert.equal([...build.i32.subarray(out / 4 + 36, out / 4 + 39)], cell);
      for (const factor of [2, 4]) {
        const side = 32 / factor;
        build.subtractShrunk(out, source, other, stride, 32, factor);
        assert.equal(
          [...build.i16.subarray(out / 2, out / 2 + side ** 2)],
          range(side ** 2).map((at) => sumAt(factor * (at % side), factor * Math.floor(at / side), factor)),
        );
      }
      const expected = 2 * (chequered(2) - (0.92 * chequered(1) ** 2) / 128);
      assert.ok(Math.abs(build.mismatch(source, other, stride) - expected) <= chequered(2) / 1e5);
      build.measureSlopes(out, source);
      slopes.push([...build.i32.subarray(out / 4, out / 4 + 3)]);
    }
    assert.equal(slopes[0], slopes[1]);
  });
});

test.run();
