import { test } from "uvu";
import {
  agree,
  between,
  FIRST,
  fill,
  OUT,
  pick,
  random,
  SECOND,
  SOURCE,
  SOURCE_STRIDE,
  STRIDE,
} from "./prediction-forms";

const [CUBIC, GAUSSIAN, LINEAR] = [3, 4, 5];
const ABOVE = FIRST;
const LEFT = SECOND;

function fillReferences(peak = 1023) {
  for (const at of [ABOVE, LEFT]) fill(at - 160, 400, 0, peak);
}

test("angular prediction is the same in both forms", () => {
  for (let round = 0; round < 200; round++) {
    const [width, height] = [pick(4, 8, 16, 64), pick(1, 2, 4, 8, 32)];
    const [angle, line, table] = [between(-31, 128), random(3), pick(CUBIC, GAUSSIAN, LINEAR)];
    fillReferences();
    agree(
      `angle ${angle}`,
      (form) => form.projectRows(OUT, STRIDE, ABOVE, width, height, angle, line, form.taps(table), 1023),
      width,
      height,
    );
    agree("diagonal", (form) => form.projectRows(OUT, STRIDE, ABOVE, width, height, -32, line, 0, 1023), width, height);
    fill(FIRST, (width * STRIDE) / 2, 0, 1023);
    agree("transposition", (form) => form.transpose(OUT, STRIDE, FIRST, STRIDE, width, height), width, height);
  }
});

test("planar and DC prediction and the position-dependent filters are the same in both forms", () => {
  for (let round = 0; round < 200; round++) {
    const [width, height] = [pick(4, 8, 16, 32, 64), pick(1, 2, 4, 8, 16, 64)];
    const sides = [OUT, STRIDE, ABOVE, LEFT, width, height];
    fillReferences();
    agree("smoothing", (form) => form.smoothReference(OUT, ABOVE, width), width, 1);
    agree("DC", (form) => form.predictDc(...sides), width, height);
    agree("planar", (form) => form.predictPlanar(...sides), width, height);
    if (height < 4) continue;
    fill(OUT, (height * STRIDE) / 2, 0, 1023);
    agree("edges", (form) => form.blendEdges(...sides), width, height);
    const [inverseAngle, scale] = [pick(0, 32, 364, 512, 2048), random(3)];
    agree(
      "side",
      (form) => form.blendSide(OUT, STRIDE, LEFT, width, height, inverseAngle, scale, 1023),
      width,
      height,
      { reach: width },
    );
  }
});

test("matrix prediction is the same in both forms", () => {
  for (let round = 0; round < 200; round++) {
    const [width, height, depth] = [pick(4, 8, 16, 64), pick(4, 8, 16, 64), between(8, 10)];
    const [mode, transposed] = [random(width * height === 16 ? 16 : 6), random(2)];
    fillReferences((1 << depth) - 1);
    agree(
      "MIP",
      (form) => form.predictMatrix(OUT, STRIDE, ABOVE, LEFT, width, height, mode, transposed, depth),
      width,
      height,
    );
  }
});

test("cross-component prediction is the same in both forms", () => {
  for (let round = 0; round < 100; round++) {
    const [width, height, filter] = [pick(4, 8, 32), pick(2, 4, 16), random(4)];
    fill(SOURCE - SOURCE_STRIDE, (height + 1) * SOURCE_STRIDE, 0, 1023);
    agree(
      `filter ${filter}`,
      (form) => form.downsampleLuma(OUT, STRIDE, SOURCE, SOURCE_STRIDE, width, height, filter),
      width,
      height,
    );
    const [a, k] = [between(-16, 16), between(1, 13)];
    const model = [a, k, random(1024) - ((a * random(1024)) >> k)];
    agree(
      "model",
      (form) => form.applyLinearModel(OUT, STRIDE, SOURCE, SOURCE_STRIDE, width, height, ...model, 1023),
      width,
      height,
    );
  }
});

test.run();
