import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { compileModule } from "../../src/host/compile";
import { cHeader } from "../../tools/abi/c-header";
import { ABI_FOLDER, derivedCopies } from "../../tools/abi/derive";
import { readAbi } from "../../tools/abi/read";
import { scratchFolder } from "../support/files";

const test = suite("the module interface");

function abiOf(source) {
  const folder = scratchFolder();
  writeFileSync(join(folder, "sample.ts"), source);
  return readAbi(folder);
}

test("every copy is current: `npm run abi` writes them", () => {
  for (const [path, text] of derivedCopies()) assert.fixture(readFileSync(path, "utf8"), text, path);
});

test("a new field reaches every copy", () => {
  const files = readAbi(ABI_FOLDER);
  const limits = files.flatMap(({ records }) => records).find(({ name }) => name === "Limits");
  limits.fields.push({ name: "novelty", about: "New.", scalar: "i32", offset: limits.bytes });
  for (const [path, text] of derivedCopies(files)) assert.match(text, "novelty", path);
});

test("fields lie where the compiler puts them, and what C cannot have is refused", () => {
  const files = abiOf("/** A pair. */ export class Pair { first: u16; secondWord: usize; }");
  assert.equal(
    files[0].records[0].fields.map(({ offset }) => offset),
    [0, 4],
  );
  assert.match(cHeader(files), "uint16_t first;\n  uint32_t second_word;\n} ThimblePair;");
  assert.throws(
    () => abiOf("/** Wide. */ export class Wide { count: i64; }"),
    /count: i64; must have one of the types/,
  );
  assert.throws(() => abiOf("export function thimble_go(): void {}"), /needs a doc comment/);
});

for (const [name, kind, features] of [
  ["hevc-dec", "decoder", { simd: true }],
  ["hevc-enc", "encoder", { simd: true }],
  ["dsc", "dsc", { simd: true }],
]) {
  test(`${name} exports what the interface lists, and no more`, async () => {
    const files = readAbi(ABI_FOLDER).filter((file) => ["common", kind].includes(file.name));
    const listed = files.flatMap(({ exports }) => exports.map((entry) => entry.name));
    const real = WebAssembly.Module.exports(await WebAssembly.compile(await compileModule(name, features)));
    const called = real.map((entry) => entry.name).filter((entry) => entry.startsWith("thimble_"));
    assert.equal(called.sort(), listed.sort());
  });
}

test.run();
