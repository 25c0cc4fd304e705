import * as assert from "uvu/assert";
import { loadEntry, seededRandom } from "../../../support/core";

// Places in all modules' memories. A stride of 144 is that of intermediate blocks, and 128 that of residuals.
export const STRIDE = 144;
export const SOURCE_STRIDE = 320;
const BASE = 0x20000;
export const SOURCE = BASE + 4 * SOURCE_STRIDE;
export const FIRST = BASE + 0x10000;
export const SECOND = BASE + 0x14000;
export const OUT = BASE + 0x18000;
export const EXTRA = BASE + 0x20000;
const SCRATCH = BASE + 0x30000;

const entry = new URL("./prediction.entry.ts", import.meta.url);
const FORMS = [{}, { simd: true }, { simd: true, arm: true }];
export const forms = await Promise.all(FORMS.map((form) => loadEntry(entry, { ...form, deep: true })));
for (const form of forms) {
  form.useKernelScratch(SCRATCH);
  form.buildTransformMatrices();
}

export const random = seededRandom(266);
export const pick = (...choices) => choices[random(choices.length)];
export const between = (low, high) => low + random(high - low + 1);

/** Fills all memories alike: with noise, with only the two extremes, or with a gentle ripple. */
export function fill(at, count, low, high, bytes = 2) {
  const style = random(3);
  const level = between(low, high - 15);
  const values = Array.from({ length: count }, () => {
    if (style === 0) return between(low, high);
    return style === 1 ? pick(low, high) : level + random(16);
  });
  for (const form of forms) (bytes === 1 ? form.u8 : form.i16).set(values, at / bytes);
}

/** Reference samples for an inter kernel; returns whether they are 10 bits deep. */
export function fillReference(rows) {
  const deep = random(2);
  fill(SOURCE - SOURCE_STRIDE, ((rows + 2) * SOURCE_STRIDE) >> deep, 0, deep ? 1023 : 255, 1 + deep);
  return deep;
}

export function block(form, at, stride, width, height) {
  return Array.from({ length: height }, (_, y) => [...form.i16.subarray((at + y * stride) / 2).subarray(0, width)]);
}

/**
 * Runs a kernel in all forms, which must agree on the block at OUT and leave all around it alone, but for rows that
 * may overrun to `reach` values.
 */
export function agree(label, run, width, height, { stride = STRIDE, reach = (width + 7) & ~7 } = {}) {
  const [scalar, ...others] = forms.map((form) => {
    const around = () => form.i16.slice((OUT - stride) / 2, (OUT + (height + 2) * stride) / 2);
    const before = around();
    run(form);
    const stray = around().findIndex((value, i) => {
      const y = Math.floor(i / (stride / 2)) - 1;
      return value !== before[i] && (y < 0 || y >= height || i % (stride / 2) >= reach);
    });
    assert.is(stray, -1, `${label} ${width}x${height} wrote outside its block`);
    return JSON.stringify(block(form, OUT, stride, width, height));
  });
  for (const other of others) assert.is(other, scalar, `${label} ${width}x${height}`);
}
