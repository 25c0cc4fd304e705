import { loadEntry, seededRandom } from "../../../support/core";

export const core = await loadEntry(new URL("./unit.entry.ts", import.meta.url), { simd: true, deep: true }, 32);
export const SIZE = 256;
export const SCRATCH = core.free + 0x1000;
export const COLLOCATED = core.free + 0x50000;
export const REFERENCES = [core.free + 0x60000, core.free + 0xd0000];
export const [INTER, INTRA, IBC] = [0, 1, 2];

export const random = seededRandom(8);
export const pick = (...choices) => choices[random(choices.length)];
export const between = (low, high) => low + random(high - low + 1);
export const clip = (low, high, value) => Math.min(Math.max(value, low), high);

/** The values of `at(x, y)` over a block, as text that compares quickly. */
export function grid(width, height, at) {
  return Array.from({ length: height }, (_, y) => Array.from({ length: width }, (_, x) => at(x, y)).join()).join("\n");
}

/** The index in `core.u16` of a canvas sample, counted in the component's samples from the luma position (x, y). */
export function canvasIndex(component, x, y) {
  const shift = component ? 1 : 0;
  return (dx, dy) => core.canvasAt(component, x + (dx << shift), y + (dy << shift)) / 2;
}

export function canvasBlock(component, x, y, width, height) {
  const index = canvasIndex(component, x, y);
  return grid(width, height, (dx, dy) => core.u16[index(dx, dy)]);
}
