import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compileEntry } from "../../../src/host/compile/cache";
import { tighten } from "../../../src/host/compile/tighten";
import { readSections, Section } from "../../../src/host/wasm/binary";
import { scratchFolder } from "../../support/files";

const WORDS = [0, 63, 64, -1, -64, -65, 2 ** 31 - 1, -(2 ** 31)];
const SOURCE = `
  const FIRST = memory.data<u8>([1, 2, 3]);
  const NEAR = memory.data<u16>([4, 5], 4);
  const FAR = memory.data<u8>([6], 256);
  export function run(to: usize): void {
    ${WORDS.map((word, at) => `v128.store(to, i32x4(${Array(4).fill(word)}), ${16 * at});`).join("\n")}
    v128.store(to, i32x4(7, 7, 7, 8), 128);
    v128.store(to, v128.load8x8_u(FIRST + 1), 144);
    store<u8>(to, load<u8>(FAR) + load<u8>(NEAR), 160);
  }`;

function outputOf(wasm) {
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(wasm));
  exports.run(8192);
  return Buffer.from(exports.memory.buffer);
}

const segmentCount = (wasm) => readSections(wasm).find(({ id }) => id === Section.data).body[0];

test("a tightened module is smaller, and leaves the same memory", async () => {
  const entry = join(scratchFolder(), "entry.ts");
  writeFileSync(entry, SOURCE);
  const plain = await compileEntry(entry, { simd: true, optimize: false });
  const tight = tighten(plain);
  assert.ok(outputOf(tight).equals(outputOf(plain)));
  assert.is(outputOf(tight).readInt32LE(8192 + 16 * 5), -65);
  assert.equal([segmentCount(plain), segmentCount(tight)], [3, 2]);
  assert.ok(plain.length - tight.length > 10 * WORDS.length);
});

test.run();
