// The manual's table of what a runtime must have, against the instructions of real builds.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { compileModule } from "../../src/host/compile";
import { readSections, Section, WasmReader } from "../../src/host/wasm/binary";
import { Op, readerAtCode, skipOperands } from "../../src/host/wasm/instructions";
import { ROOT } from "../support/files";

const test = suite("what the modules need");
const within = (op, ...ranges) => ranges.some(([first, last]) => op >= first && op <= last);

/** By an instruction's opcode and its second part. */
const NEEDS = {
  "sign extension": (op) => within(op, [0xc0, 0xc4]),
  "bulk memory": (op, second) => op === Op.bulk && second >= 8,
  "saturating conversions": (op, second) => op === Op.bulk && second < 8,
  "`f32`": (op) => within(op, [0x8b, 0x98], [0xb2, 0xb6]),
  "`f64`": (op) => within(op, [0x99, 0xa6], [0xb7, 0xbb]),
  "`f32x4`": (op, second) => op === Op.simd && within(second, [224, 235], [248, 251]),
};

function needsOf(wasm) {
  const code = new WasmReader(readSections(wasm).find(({ id }) => id === Section.code).body);
  const used = new Map();
  for (const reader of code.list(() => readerAtCode(code.sized()))) {
    while (!reader.ended) {
      const op = reader.byte();
      const second = skipOperands(reader, op);
      used.set(op * 256 + second, [op, second]);
    }
  }
  return Object.keys(NEEDS).filter((name) => [...used.values()].some((instruction) => NEEDS[name](...instruction)));
}

for (const name of ["hevc-dec", "vvc-dec", "hevc-enc", "vvc-enc", "dsc"]) {
  test(name, async () => {
    const table = readFileSync(join(ROOT, "docs/runtimes.md"), "utf8").split("## What a runtime needs")[1];
    const row = table.split("\n").find((line) => line.startsWith(`| \`${name}\` |`));
    const wasm = await compileModule(name, { simd: true, deep: name === "vvc-dec" });
    assert.equal(
      needsOf(wasm),
      Object.keys(NEEDS).filter((need) => row.includes(need)),
    );
  });
}

test.run();
