import { test } from "uvu";
import * as assert from "uvu/assert";
import {
  agree,
  between,
  block,
  EXTRA,
  FIRST,
  fill,
  fillReference,
  forms,
  OUT,
  pick,
  random,
  SECOND,
  SOURCE,
  SOURCE_STRIDE,
  STRIDE,
} from "./prediction-forms";

const [LUMA, SWITCHED, AFFINE, CHROMA] = [0, 1, 2, 3];
const KEEP = 1;
const BIAS = 8192;

function fillIntermediates(rows) {
  for (const at of [FIRST, SECOND]) fill(at - STRIDE - 16, ((rows + 3) * STRIDE) / 2, -25000, 25000);
}

test("interpolation is the same in both forms", () => {
  for (let round = 0; round < 300; round++) {
    const isLuma = random(2);
    const [width, height] = [pick(2, 4, 8, 16, 24, 64), pick(2, 4, 8, 16, 64)];
    const deep = fillReference(height + 7);
    fillIntermediates(height);
    const sink = random(3);
    const phases = [0, 1].map(() => random(2) * between(1, isLuma ? 15 : 31));
    const table = isLuma ? pick(LUMA, SWITCHED) : CHROMA;
    const run = (form) => {
      const taps = phases.map((phase) => phase && form.taps(table) + phase * (isLuma ? 16 : 8));
      (isLuma ? form.luma : form.chroma)(deep, sink, OUT, STRIDE, FIRST, SOURCE, SOURCE_STRIDE, width, height, ...taps);
    };
    agree(`sink ${sink} phases ${phases}`, run, width, height);
  }
});

test("the strongest pattern, which exceeds 16 bits without the bias, is exact", () => {
  const taps = [-1, 4, -11, 40, 40, -11, 4, -1];
  for (const form of forms) {
    for (let i = 0; i < 64; i++)
      form.u16[(SOURCE + (i >> 3) * SOURCE_STRIDE) / 2 + (i & 7)] = taps[i >> 3] * taps[i & 7] > 0 ? 1023 : 0;
    const half = form.taps(LUMA) + 8 * 16;
    form.luma(1, KEEP, OUT, STRIDE, 0, SOURCE, SOURCE_STRIDE, 4, 4, half, half);
    assert.is(form.i16[OUT / 2] + BIAS, (88 * 22506 + 24 * 6138) >> 6);
  }
});

test("the switched filter differs at the half-sample phase alone", () => {
  for (const form of forms) {
    const response = (table, phase) => {
      form.u8.fill(0, SOURCE, SOURCE + 32);
      form.u8[SOURCE + 7] = 1;
      form.luma(0, KEEP, OUT, STRIDE, 0, SOURCE, SOURCE_STRIDE, 8, 1, form.taps(table) + 16 * phase, 0);
      return block(form, OUT, STRIDE, 8, 1)[0].map((value) => value + BIAS);
    };
    assert.equal(response(LUMA, 8), [-1, 4, -11, 40, 40, -11, 4, -1]);
    assert.equal(response(SWITCHED, 8), [0, 3, 9, 20, 20, 9, 3, 0]);
    for (let phase = 1; phase < 16; phase++)
      if (phase !== 8) assert.equal(response(SWITCHED, phase), response(LUMA, phase));
  }
});

test("affine subblocks and PROF are the same in both forms", () => {
  for (let round = 0; round < 200; round++) {
    const deep = fillReference(9);
    fill(EXTRA, 32, -31, 31);
    const [x, y, flow] = [random(16), random(16), pick(0, EXTRA)];
    const nearest = SOURCE + (2 + (y >> 3)) * SOURCE_STRIDE + ((2 + (x >> 3)) << deep);
    const luma = (form) => {
      const taps = form.taps(AFFINE) + 2;
      form.lumaSubblock(deep, OUT, SOURCE, SOURCE_STRIDE, taps + 16 * x, taps + 16 * y, flow, nearest);
    };
    agree("affine luma", luma, 4, 4, { reach: 4 });
    const chroma = (form) =>
      form.chromaSubblock(deep, OUT, SOURCE, SOURCE_STRIDE, form.taps(CHROMA) + 16 * x, form.taps(CHROMA) + 8 * y);
    agree("affine chroma", chroma, 4, 4, { reach: 4 });
  }
});

test("BDOF is the same in both forms", () => {
  for (let round = 0; round < 200; round++) {
    const [width, height, depth] = [pick(8, 16), pick(8, 16), between(8, 10)];
    const deep = fillReference(20);
    const spread = pick(100, 1000, 25000);
    for (const at of [FIRST, SECOND]) fill(at, (height * STRIDE) / 2, -spread, spread);
    const run = (form) => {
      form.ring(deep, FIRST, SOURCE + 2, SOURCE_STRIDE, width, height);
      form.ring(deep, SECOND, SOURCE + 4, SOURCE_STRIDE, width, height);
      form.applyBdof(OUT, STRIDE, FIRST, SECOND, width, height, depth);
    };
    agree("BDOF", run, width, height);
  }
});

test("the DMVR search is the same in both forms", () => {
  for (let round = 0; round < 100; round++) {
    const tile = [pick(8, 16, 32, 64), pick(8, 16, 32, 64)];
    const [width, height] = tile.map((side) => Math.min(side, 16));
    const subblock = 2 * width * random(tile[0] / width) + STRIDE * height * random(tile[1] / height);
    const deep = fillReference(tile[1] + 8);
    const phases = [0, 1, 2, 3].map(() => random(2) * random(16));
    const run = (form) => {
      form.searchArea(deep, FIRST, SOURCE, SOURCE_STRIDE, ...tile, phases[0], phases[1]);
      form.searchArea(deep, SECOND, SOURCE + 64, SOURCE_STRIDE, ...tile, phases[2], phases[3]);
      form.searchCosts(OUT, FIRST + subblock, SECOND + subblock, STRIDE, width, height);
      assert.is(form.centreCost(FIRST + subblock, SECOND + subblock, STRIDE, width, height), form.i32[OUT / 4 + 12]);
    };
    agree("DMVR", run, 50, 1, { reach: 50 });
  }
});

test("copies and means of whole samples are the same in both forms", () => {
  for (let round = 0; round < 60; round++) {
    const [width, height] = [pick(2, 4, 8, 16, 24, 32, 64), pick(2, 4, 16)];
    const deep = fillReference(height + 1);
    const other = SOURCE + SOURCE_STRIDE + 6;
    agree("mean", (form) => form.mean(deep, OUT, STRIDE, SOURCE, other, SOURCE_STRIDE, width, height), width, height);
    agree("copy", (form) => form.fromPicture(deep, OUT, STRIDE, other, SOURCE_STRIDE, width, height), width, height);
  }
});

test("weighting and blending are the same in both forms", () => {
  for (let round = 0; round < 100; round++) {
    const [width, height, depth] = [pick(2, 4, 8, 32), pick(2, 8, 32), between(8, 10)];
    fillIntermediates(height);
    const blocks = [OUT, STRIDE, FIRST, SECOND, width, height];
    const weights = [between(-128, 255), between(-128, 255), between(-1024, 1023) << 5, between(5, 14)];
    const ramp = [between(-600, 600), pick(-32, -8, 0, 4, 16), pick(-16, -4, 0, 8, 32)];
    agree("weights", (form) => form.weighBlocks(...blocks, ...weights, depth), width, height);
    agree("average", (form) => form.averageBlocks(...blocks, depth), width, height);
    agree("GPM", (form) => form.blendAlongRamp(...blocks, ...ramp, depth), width, height);
    for (const at of [OUT, FIRST]) fill(at, (height * STRIDE) / 2, 0, 1023);
    const quarters = between(1, 3);
    agree("CIIP", (form) => form.mixSamples(OUT, STRIDE, FIRST, STRIDE, width, height, quarters), width, height);
  }
});

test("resampling is the same in both forms", () => {
  for (let round = 0; round < 60; round++) {
    const [width, height, table] = [pick(2, 4, 16, 32), pick(2, 4, 32), pick(LUMA, AFFINE, CHROMA)];
    const deep = fillReference(2 * height + 8);
    const path = [random(1024), random(1024), between(128, 2048), between(128, 2048)];
    const set = 256 * random(3);
    const run = (form) =>
      form.scaled(
        deep,
        OUT,
        SOURCE,
        SOURCE_STRIDE,
        width,
        height,
        ...path,
        form.taps(table) + set,
        table === CHROMA ? 4 : 8,
      );
    agree("resampling", run, width, height);
  }
});

test("samples reach an 8-bit picture, with no overrun", () => {
  for (const width of [4, 12, 16, 44]) {
    fill(FIRST, STRIDE, 0, 255);
    const words = width / 2;
    agree("store", (form) => form.narrowSamples(OUT, STRIDE, FIRST, STRIDE, width, 2), words, 2, { reach: words });
    assert.is(forms[0].u8[OUT + width - 1], forms[0].u16[FIRST / 2 + width - 1]);
  }
});

test.run();
