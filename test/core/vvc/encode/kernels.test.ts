import { test } from "uvu";
import * as assert from "uvu/assert";
import { loadEntry, seededRandom } from "../../../support/core";

const entry = new URL("./kernels.entry.ts", import.meta.url);
const forms = [await loadEntry(entry, { deep: true }), await loadEntry(entry, { deep: true, simd: true })];
const random = seededRandom(6);
const [INPUT, OTHER, OUTPUT, MATRICES, SCRATCH] = [2, 3, 4, 5, 6].map((page) => page << 16);
const MARGIN = 0x5a5a;

/** Noise, or only the two extremes. */
const valuesOf = (count, low, high, isExtreme) =>
  Array.from({ length: count }, () => (isExtreme ? [low, high][random(2)] : low + random(high - low + 1)));

const BASES = [
  (k, n, size) => Math.sqrt((k ? 2 : 1) / size) * Math.cos((Math.PI * k * (2 * n + 1)) / (2 * size)),
  (k, n, size) => Math.sqrt(4 / (2 * size + 1)) * Math.sin((Math.PI * (2 * k + 1) * (n + 1)) / (2 * size + 1)),
  (k, n, size) => Math.sqrt(4 / (2 * size + 1)) * Math.cos((Math.PI * (2 * k + 1) * (2 * n + 1)) / (4 * size + 2)),
];

test("both forms of the matrix transforms agree, stay in their block and are near the true ones", () => {
  for (const form of forms) form.prepareForwardMatrices(MATRICES);
  for (let round = 0; round < 144; round++) {
    const [log2Width, log2Height] = [2 + (round & 3), 2 + ((round >> 2) & 3)];
    const [width, height, across, down] = [1 << log2Width, 1 << log2Height, (round >> 4) % 3, Math.floor(round / 48)];
    const depth = 8 + 2 * random(2);
    const residual = valuesOf(width * height, 1 - 2 ** depth, 2 ** depth - 1, random(2));
    const [scalar, simd] = forms.map((form) => {
      form.useBitDepth(depth);
      form.i16.set(residual, INPUT / 2);
      form.i16.fill(MARGIN, OUTPUT / 2, OUTPUT / 2 + 1040);
      form.forwardByMatrix(OUTPUT, INPUT, log2Width, log2Height, across, down, MATRICES, SCRATCH);
      return form.i16.slice(OUTPUT / 2, OUTPUT / 2 + width * height + 16);
    });
    assert.equal(simd, scalar);
    assert.ok(scalar.subarray(width * height).every((value) => value === MARGIN));
    const [u, v] = [random(Math.min(width, 16)), random(Math.min(height, 16))];
    const weight = (at) => BASES[across](u, at % width, width) * BASES[down](v, at >> log2Width, height);
    const exact = residual.reduce((sum, value, at) => sum + value * weight(at), 0);
    const scale = 2 ** (15 - depth) / Math.sqrt(width * height);
    assert.ok(Math.abs(scalar[v * width + u] / scale - exact) < 0.06 * 2 ** depth);
  }
});

test("both forms gather the same ALF statistics", () => {
  const stride = forms[0].ROW.value;
  for (let round = 0; round < 40; round++) {
    const [patch, source] = [valuesOf(6 * stride, 0, 1023, round & 1), valuesOf(256, 0, 1023, round & 1)];
    const kind = random(100);
    const [scalar, simd] = forms.map((form) => {
      form.i16.set(patch, INPUT / 2);
      form.i16.set(source, OTHER / 2);
      form.u8.fill(0, OUTPUT, OUTPUT + 36000);
      form.addAlfBlock(OUTPUT, kind, INPUT + 4 * stride + 8, OTHER, SCRATCH);
      const halves = new BigInt64Array(form.u8.buffer, OUTPUT, 4500);
      return Array.from({ length: 2250 }, (_, index) => Number(halves[2 * index] + halves[2 * index + 1]));
    });
    assert.equal(simd, scalar);
    assert.ok(scalar[90 * (kind >> 2)] > 0);
  }
});

test("samples are widened and mirrored", () => {
  const [source, first] = [valuesOf(128, 0, 255), valuesOf(128, 0, 255)];
  for (const form of forms) {
    form.useBitDepth(8);
    form.u8.set(source, SCRATCH);
    form.widenSamples(INPUT, SCRATCH, 128);
    form.i16.set(first, OTHER / 2);
    form.mirrorSamples(OUTPUT, INPUT, OTHER, 128, 64, 2);
    const expected = source.map((value, at) => Math.min(Math.max(2 * value - first[at], 0), 255));
    assert.equal([...form.i16.subarray(OUTPUT / 2, OUTPUT / 2 + 128)], expected);
  }
});

test("the solver finds the weights behind a sum, and leaves an idle one at zero", () => {
  const weights = [0.5, -1.25, 0, 2];
  const rows = Array.from({ length: 200 }, () => {
    const inputs = weights.map((weight) => (weight ? random(201) - 100 : 0));
    return [...inputs, inputs.reduce((sum, input, at) => sum + input * weights[at], 0)];
  });
  const products = rows[0].flatMap((_, a) =>
    rows[0].slice(0, a + 1).map((_, b) => rows.reduce((sum, row) => sum + row[a] * row[b], 0)),
  );
  const doubles = new Float64Array(forms[0].u8.buffer);
  doubles.set(products, INPUT / 8);
  forms[0].solve(OUTPUT, INPUT, 4, SCRATCH);
  for (const [at, weight] of weights.entries()) assert.ok(Math.abs(doubles[OUTPUT / 8 + at] - weight) < 0.001);
});

test.run();
