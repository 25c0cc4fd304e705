import { test } from "uvu";
import * as assert from "uvu/assert";
import { agree, between, block, EXTRA, FIRST, fill, forms, OUT, pick, random, STRIDE } from "./prediction-forms";

const [DCT2, DST7, DCT8] = [0, 1, 2];
const RESIDUAL = { stride: 128 };
const COEFFICIENTS = EXTRA + 0x1000;
const { matrixEntry } = forms[0];

const clip16 = (value) => Math.min(Math.max(value, -32768), 32767);
const range = (count) => Array.from({ length: count }, (_, i) => i);

function place(form, rows) {
  for (const [y, row] of rows.entries()) {
    for (const [x, value] of row.entries()) form.i16[form.coefficientAt(COEFFICIENTS, x, y) / 2] = value;
  }
}

function randomCoefficients(columns, rows) {
  const limit = pick(20, 1000, 32767);
  return range(rows).map(() => range(columns).map(() => between(-limit, limit)));
}

/** 8.7.4.1 as it is written. */
function plainTransform(rows, width, height, across, down, depth) {
  const line = (values, type, size, shift) =>
    range(size).map((n) => {
      const sum = values.reduce((total, value, k) => total + value * matrixEntry(type, size, k, n), 0);
      return clip16((sum + (1 << (shift - 1))) >> shift);
    });
  if (height === 1) return [line(rows[0], across, width, 21 - depth)];
  const columns = rows[0].map((_, x) => rows.map((row) => row[x]));
  if (width === 1) return line(columns[0], down, height, 21 - depth).map((value) => [value]);
  const halfway = columns.map((column) => line(column, down, height, 7));
  return range(height).map((y) =>
    line(
      halfway.map((column) => column[y]),
      across,
      width,
      20 - depth,
    ),
  );
}

test("every matrix entry is near its sine or cosine", () => {
  const exact = {
    [DCT2]: (size, k, n) => (k ? Math.SQRT2 : 1) * Math.cos((Math.PI * k * (2 * n + 1)) / (2 * size)),
    [DST7]: (size, k, n) =>
      Math.sqrt((4 * size) / (2 * size + 1)) * Math.sin((Math.PI * (2 * k + 1) * (n + 1)) / (2 * size + 1)),
    [DCT8]: (size, k, n) =>
      Math.sqrt((4 * size) / (2 * size + 1)) * Math.cos((Math.PI * (2 * k + 1) * (2 * n + 1)) / (4 * size + 2)),
  };
  for (const type of [DCT2, DST7, DCT8]) {
    for (const size of type === DCT2 ? [2, 4, 8, 16, 32, 64] : [4, 8, 16, 32]) {
      const errors = range(size).flatMap((k) =>
        range(size).map((n) => Math.abs(matrixEntry(type, size, k, n) - 64 * exact[type](size, k, n))),
      );
      assert.ok(Math.max(...errors) < 1.6, `type ${type} size ${size}`);
    }
  }
});

test("both forms of the inverse transform equal the plain matrix product, and clear their input", () => {
  for (let round = 0; round < 200; round++) {
    const width = 1 << random(7);
    const height = 1 << between(width === 1 ? 4 : width >= 16 ? 0 : 1, 6);
    const [across, down] = [width, height].map((size) =>
      size >= 4 && size <= 32 ? pick(DCT2, DCT2, DST7, DCT8) : DCT2,
    );
    const count = (type, size) => pick(1, between(1, Math.min(size, type === DCT2 ? 32 : 16)));
    const [columns, rows, depth] = [count(across, width), count(down, height), between(8, 10)];
    const coefficients = randomCoefficients(columns, rows);
    const expected = plainTransform(coefficients, width, height, across, down, depth);
    for (const form of forms) {
      place(form, coefficients);
      form.inverseTransform(OUT, COEFFICIENTS, columns, rows, width, height, across, down, depth);
      assert.equal(block(form, OUT, 128, width, height), expected, `${width}x${height} types ${across} ${down}`);
      assert.not(form.u8.subarray(COEFFICIENTS, COEFFICIENTS + 4096).some(Boolean));
    }
  }
});

test("LFNST is the same in both forms", () => {
  for (let round = 0; round < 100; round++) {
    const [width, height, mode, index] = [pick(4, 8, 16), pick(4, 8, 32), between(-14, 80), between(1, 2)];
    const coefficients = randomCoefficients(4, 4);
    const run = (form) => {
      place(form, coefficients);
      const side = form.inverseLfnst(COEFFICIENTS, width, height, mode, index);
      form.inverseTransform(OUT, COEFFICIENTS, side, side, width, height, DCT2, DCT2, 8);
    };
    agree("LFNST", run, width, height, RESIDUAL);
  }
});

test("the residual operations are the same in both forms", () => {
  for (let round = 0; round < 100; round++) {
    const [width, height, depth] = [pick(2, 4, 8, 32), pick(2, 4, 16), between(8, 10)];
    const peak = (1 << depth) - 1;
    const limit = pick(50, 1100, 32767);
    const fillResidual = (at) => fill(at, 64 * height, -limit - 1, limit);
    fillResidual(FIRST);
    fill(OUT, (height * STRIDE) / 2, 0, peak);
    agree("sum", (form) => form.addResidual(OUT, STRIDE, FIRST, width, height, peak), width, height, { reach: width });
    const [negated, halved, scale] = [random(2), random(2), between(256, 16384)];
    agree(
      "joint",
      (form) => form.deriveJointResidual(OUT, FIRST, width, height, negated, halved),
      width,
      height,
      RESIDUAL,
    );
    agree("scale", (form) => form.scaleResidual(OUT, width, height, scale, peak), width, height, RESIDUAL);
    const start = OUT - 8192 * random(3);
    for (const component of range(3)) fillResidual(start + 8192 * component);
    agree("colours", (form) => form.convertColours(start, width, height, depth), width, height, RESIDUAL);
  }
});

test.run();
