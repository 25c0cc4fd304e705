import { test } from "uvu";
import * as assert from "uvu/assert";
import { KERNEL_FORMS, loadEntry, seededRandom } from "../../support/core";

const STRIDE = 192;
const AREA = STRIDE * 80;
// Areas of the memory, from its free part. Blocks start eight rows and sixteen bytes into theirs.
const [TARGET, SOURCE, HELD, OTHER, SCRATCH, SMALL] = [0, 1, 2, 3, 4, 5].map((index) => 65536 + index * AREA);
const INSIDE = 8 * STRIDE + 16;
const LUMA_TAPS = [
  [-1, 4, -10, 58, 17, -5, 1, 0],
  [-1, 4, -11, 40, 40, -11, 4, -1],
  [0, 1, -5, 17, 58, -10, 4, -1],
];
const CHROMA_TAPS = [
  [-2, 58, 10, -2],
  [-6, 46, 28, -4],
  [-4, 36, 36, -4],
];

let forms: unknown[];
test.before(async () => {
  const entry = new URL("kernels.entry.ts", import.meta.url);
  forms = await Promise.all(KERNEL_FORMS.map((form) => loadEntry(entry, { ...form, deep: true })));
});

const pick = (random, choices) => choices[random(choices.length)];
const samplesAt = (form, depth, at, count) =>
  depth > 8 ? form.u16.subarray(at / 2, at / 2 + count) : form.u8.subarray(at, at + count);

/** Noise, only the extremes, or nearly flat. */
function fill(samples, depth, random, kind = random(3)) {
  const peak = 2 ** depth - 1;
  const base = pick(random, [0, random(peak - 24), peak - 6]);
  for (let at = 0; at < samples.length; at++)
    samples[at] = [random(peak + 1), random(2) * peak, base + random(7)][kind];
}

const fillArea = (form, depth, area, random, kind) =>
  fill(samplesAt(form, depth, area, depth > 8 ? AREA / 2 : AREA), depth, random, kind);

/** Runs a kernel in all its forms on the same input, and compares the whole target area, margins included. */
function holdEqual(name, rounds, run) {
  test(`${name}: every form equals the scalar one`, () => {
    let changed = 0;
    for (let round = 0; round < rounds; round++) {
      const [scalar, ...others] = forms.map((form) => {
        const random = seededRandom(round);
        const depth = [8, 10, 12][round % 3];
        const target = form.u8.subarray(TARGET, TARGET + AREA);
        fillArea(form, depth, TARGET, random);
        const before = Buffer.from(target);
        run(form, random, depth);
        changed += Number(!before.equals(target));
        return Buffer.from(target);
      });
      for (const [index, other] of others.entries())
        assert.ok(scalar.equals(other), `round ${round}, ${JSON.stringify(KERNEL_FORMS[index + 1])}`);
    }
    assert.ok(changed > 2 * rounds, "most rounds change something");
  });
}

function predict(form, random, depth, [width, height], output, held = HELD) {
  const filters = width % 4 === 0 && random(2) ? LUMA_TAPS : CHROMA_TAPS;
  const [across, down] = [64, 96].map((offset) => {
    form.i16.set(pick(random, filters), (SMALL + offset) / 2);
    return random(3) ? SMALL + offset : 0;
  });
  form.i32.set([TARGET + INSIDE, STRIDE, held, SCRATCH, width, height, depth, filters[0].length, output], SMALL / 4);
  form.interpolateBlock(SMALL, SOURCE + INSIDE + 2 * random(8), STRIDE, across, down);
}

const blockSize = (random) => [pick(random, [2, 4, 6, 8, 12, 16, 24, 32, 48, 64]), pick(random, [2, 4, 8, 12, 64])];

holdEqual("interpolation", 300, (form, random, depth) => {
  const size = blockSize(random);
  fillArea(form, depth, SOURCE, random);
  for (const output of pick(random, [[0], [1, 2]])) predict(form, random, depth, size, output);
});

test("two blocks at whole positions blend to the mean that their predictions give", () => {
  for (const [index, form] of forms.entries()) {
    for (const depth of [8, 10, 12]) {
      const [averaged, blended] = [
        [1, 2],
        [0, 3],
      ].map((sinks) => {
        const random = seededRandom(depth);
        for (const area of [SOURCE, OTHER, TARGET]) fillArea(form, depth, area, random, 0);
        for (const [list, sink] of sinks.entries()) {
          form.i32.set([TARGET + INSIDE, STRIDE, HELD, SCRATCH, 48, 12, depth, 8, sink], SMALL / 4);
          form.interpolateBlock(SMALL, (list ? OTHER : SOURCE) + INSIDE, STRIDE, 0, 0);
        }
        return Buffer.from(form.u8.subarray(TARGET, TARGET + AREA));
      });
      assert.ok(averaged.equals(blended), `form ${index}, ${depth} bits`);
    }
  }
});

holdEqual("weighting", 60, (form, random, depth) => {
  const size = blockSize(random);
  fillArea(form, depth, SOURCE, random);
  for (const held of [OTHER, HELD]) predict(form, random, depth, size, 1, held);
  const log2Denominator = random(8);
  const shift = 15 - depth + log2Denominator;
  const [w0, w1] = [0, 0].map(() => 2 ** log2Denominator + pick(random, [-128, 127, random(256) - 128]));
  form.weighBlock(SMALL, OTHER, w0, w1, (random(511) - 255) << (shift - 1), shift);
});

holdEqual("transforms", 240, (form, random, depth) => {
  const log2Size = 2 + random(4);
  const [columns, rows] = [0, 0].map(() => 4 + 4 * random(1 << (log2Size - 2)));
  const range = pick(random, [64, 2048, 65536]);
  form.u8.fill(0, SOURCE, SOURCE + 2048);
  for (let count = 1 + random(columns * rows); count > 0; count--) {
    form.i16[(SOURCE + form.coefficientOffset(random(columns), random(rows))) / 2] = random(range) - range / 2;
  }
  if (log2Size === 2 && random(2)) form.inverseDst(TARGET, SOURCE, depth, SCRATCH);
  else form.inverseDct(TARGET, SOURCE, log2Size, columns, rows, depth, SCRATCH);
});

holdEqual("adding residuals", 60, (form, random, depth) => {
  const range = pick(random, [64, 65536]);
  for (let at = 0; at < 1024; at++) form.i16[SOURCE / 2 + at] = random(range) - range / 2;
  form.add(depth, random(2), TARGET + INSIDE, STRIDE, SOURCE, 4 << random(4));
});

test("levels are scaled with rounding and clipped, and keep their positions", () => {
  for (const form of forms) {
    form.i16.set([1, 3, 2, -3, 3, 32767, 4, -32768, 1023, 100], SOURCE / 2);
    form.scale(SOURCE, SOURCE + 20, 45, 3);
    assert.equal([...form.i16.subarray(SOURCE / 2, SOURCE / 2 + 10)], [1, 17, 2, -17, 3, 32767, 4, -32768, 1023, 563]);
  }
});

holdEqual("intra prediction", 300, (form, random, depth) => {
  fill(form.u16.subarray(SOURCE / 2, SOURCE / 2 + 256), depth, random);
  const log2Size = 2 + random(4);
  const angle = pick(random, [0, 2, 5, 9, 13, 17, 21, 26, 32]) * pick(random, [1, -1]);
  form.intra(depth, random(4), TARGET + INSIDE, STRIDE, SOURCE + 64, SOURCE + 320, log2Size, angle, SCRATCH);
  form.smoothLine(TARGET, SOURCE, 2 << log2Size);
});

holdEqual("deblocking", 450, (form, random, depth) => {
  const scale = 1 << (depth - 8);
  const isVertical = random(2);
  if (random(4)) fillArea(form, depth, TARGET, random, 2);
  form.lumaEdge(
    depth,
    isVertical,
    TARGET + INSIDE,
    STRIDE,
    random(65) * scale,
    (1 + random(24)) * scale,
    1 + random(3) + 4 * (1 + random(3)),
    SCRATCH,
  );
  form.chromaEdge(
    depth,
    isVertical,
    TARGET + 3 * INSIDE,
    TARGET + 5 * INSIDE,
    STRIDE,
    random(25) * scale,
    random(25) * scale,
    4 * random(4),
  );
});

test("deblocking in two halves equals deblocking in one", () => {
  let changed = 0;
  for (let round = 0; round < 240; round++) {
    const form = forms[round % forms.length];
    const [before, whole, halves] = [undefined, form.lumaEdge, form.stagedLumaEdge].map((kernel) => {
      const random = seededRandom(round);
      const depth = [8, 10, 12][round % 3];
      const scale = 1 << (depth - 8);
      fill(samplesAt(form, depth, TARGET, 16 * STRIDE), depth, random, 2);
      const limits = [random(65) * scale, (1 + random(24)) * scale, 1 + random(3) + 4 * (1 + random(3))];
      kernel?.(depth, random(2), TARGET + INSIDE, STRIDE, ...limits, SCRATCH);
      return Buffer.from(form.u8.subarray(TARGET, TARGET + 16 * STRIDE));
    });
    assert.ok(whole.equals(halves), `round ${round}`);
    changed += Number(!whole.equals(before));
  }
  assert.ok(changed > 120, "most rounds change something");
});

holdEqual("SAO", 120, (form, random, depth) => {
  fillArea(form, depth, SOURCE, random);
  const isEdge = random(2);
  form.sao(
    depth,
    isEdge,
    TARGET + INSIDE,
    SOURCE + INSIDE,
    STRIDE,
    4 + 4 * random(16),
    1 + random(64),
    random(2 ** 32) | 0,
    random(isEdge ? 4 : 32),
  );
});

test("a block whose only coefficient is the first has one residual everywhere", () => {
  for (const form of forms) {
    for (const value of [-32768, -777, -1, 1, 65, 32767]) {
      form.u8.fill(0, SOURCE, SOURCE + 2048);
      form.i16[SOURCE / 2] = value;
      form.inverseDct(TARGET, SOURCE, 4, 4, 4, 10, SCRATCH);
      assert.equal([...new Set(form.i16.subarray(TARGET / 2, TARGET / 2 + 256))], [form.inverseDcOnly(value, 10)]);
    }
  }
});

/** Filters a vertical edge at QP 37 and strength 2, between flat sides. Returns its lines. */
function filteredLines(form, rightOfLine) {
  const lineAt = (y) => form.u8.subarray(TARGET + y * STRIDE, TARGET + y * STRIDE + 8);
  for (let y = 0; y < 8; y++) lineAt(y).fill(100).fill(rightOfLine(y), 4);
  form.lumaEdge(8, 1, TARGET + 4, STRIDE, 36, 5, 15, SCRATCH);
  return [0, 1].map((y) => [...lineAt(y)]);
}

test("the luma filter is strong, weak or off by the size of a step, and never moves a sample by more than 2 tc", () => {
  for (const form of forms) {
    assert.equal(filteredLines(form, () => 110)[0], [100, 101, 103, 104, 106, 108, 109, 110]);
    assert.equal(filteredLines(form, () => 120)[0], [100, 100, 102, 105, 115, 118, 120, 120]);
    assert.equal(filteredLines(form, () => 240)[0], [100, 100, 100, 100, 240, 240, 240, 240]);
    assert.equal(filteredLines(form, (y) => (y === 1 ? 200 : 110))[1], [100, 110, 110, 110, 190, 190, 190, 200]);
  }
});

test("SAO's edge offset goes by a sample's shape in every class, and clips", () => {
  const cases = [
    [9, 5, 9, 9],
    [5, 5, 9, 8],
    [1, 5, 9, 5],
    [5, 5, 5, 5],
    [1, 5, 5, 3],
    [1, 5, 1, 4],
    [255, 254, 255, 255],
    [0, 1, 1, 0],
  ];
  const offsets = 4 | (3 << 8) | ((-2 & 255) << 16) | (-1 << 24);
  for (const form of forms) {
    for (const [edgeClass, step] of [1, STRIDE, STRIDE + 1, STRIDE - 1].entries()) {
      for (const [a, c, b, expected] of cases) {
        for (const [index, value] of [a, c, b].entries()) form.u8[SOURCE + INSIDE + (index - 1) * step] = value;
        form.sao(8, 1, TARGET, SOURCE + INSIDE, STRIDE, 4, 1, offsets, edgeClass);
        assert.is(form.u8[TARGET], expected);
      }
    }
  }
});

test("a stray value beside a block spoils only the sample next to it", () => {
  for (const form of forms) {
    form.u16.set([0xffff, 5, 5, 5, 5, 5], SOURCE / 2);
    form.sao(10, 1, TARGET, SOURCE + 2, STRIDE, 4, 1, 0x04030201, 0);
    assert.equal([...form.u16.subarray(TARGET / 2 + 1, TARGET / 2 + 4)], [5, 5, 5]);
  }
});

test("SAO's bands wrap round from 31 to 0", () => {
  for (const form of forms) {
    form.u8.set([239, 240, 254, 0, 8, 16], SOURCE);
    form.sao(8, 0, TARGET, SOURCE, STRIDE, 6, 1, 0x04030201, 30);
    assert.equal([...form.u8.subarray(TARGET, TARGET + 6)], [239, 241, 255, 3, 12, 16]);
  }
});

test("a block outside the picture takes the nearest samples", () => {
  const random = seededRandom(3);
  const clip = (value, size) => Math.min(Math.max(value, 0), size - 1);
  for (const form of forms) {
    fillArea(form, 8, SOURCE, random, 0);
    for (let round = 0; round < 100; round++) {
      const [x0, y0, width, height] = [random(120) - 60, random(60) - 30, 1 + random(50), 1 + random(20)];
      form.clamped(TARGET, SOURCE, x0, y0, width, height);
      for (let at = 0; at < width * height; at++) {
        const [x, y] = [at % width, Math.floor(at / width)];
        assert.is(form.u8[TARGET + 64 * y + x], form.u8[SOURCE + 24 * clip(y0 + y, 16) + clip(x0 + x, 24)]);
      }
    }
  }
});

test.run();
