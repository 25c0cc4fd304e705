import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";

const CORE = new URL("../../src/core/", import.meta.url);
const CODECS = ["hevc", "vvc", "dsc"];

const area = (path) => path.split("/")[0];
const isEntry = (path) => area(path) === "wasi" || path.startsWith("abi/exports/");
const isRecords = (path) => area(path) === "abi" && !isEntry(path);
const isKernel = (path) => path.includes("/kernels/");
const isShared = (path) => /^(hevc|vvc)\/(?!decode|encode)/.test(path);

/** Each rule says whether a file may not import another. Paths start in src/core. */
const RULES = {
  "the core imports nothing from outside itself": (_, to) => to.startsWith("../") || to.startsWith("package:"),
  "base imports only base and the interface's records": (from, to) =>
    area(from) === "base" && area(to) !== "base" && !isRecords(to),
  "only a codec itself and the entry files import it": (from, to) =>
    CODECS.includes(area(to)) && area(from) !== area(to) && !isEntry(from),
  "only entry files call WASI or an export": (from, to) => isEntry(to) && !isEntry(from),
  "kernels import only kernels, arithmetic and the layout of blocks": (from, to) =>
    isKernel(from) && !isKernel(to) && !["base/math", "encode/block"].includes(to),
  "no decoder imports an encoder": (from, to) => from.includes("/decode/") && /(^|\/)encode\//.test(to),
  "what a video codec's decoder and encoder share imports neither": (from, to) =>
    isShared(from) && /(^|\/)(de|en)code\//.test(to),
  "nor does it parse": (from, to) => isShared(from) && to.endsWith("-reader"),
  "the interface's records import only each other": (from, to) => isRecords(from) && !isRecords(to),
};

const imports = readdirSync(CORE, { recursive: true })
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => file.endsWith(".ts"))
  .flatMap((file) =>
    [...readFileSync(new URL(file, CORE), "utf8").matchAll(/(?:from|^import) "([^"]+)";/gm)].map(([, name]) => [
      file,
      name.startsWith(".") ? posix.join(posix.dirname(file), name) : `package:${name}`,
    ]),
  );

const WRONG = [
  ["base/a", "../host/a"],
  ["base/a", "hevc/a"],
  ["vvc/a", "hevc/a"],
  ["dsc/a", "wasi/a"],
  ["hevc/kernels/a", "hevc/syntax/a"],
  ["hevc/decode/a", "encode/a"],
  ["vvc/filter/a", "vvc/decode/a"],
  ["hevc/syntax/a", "base/bit-reader"],
  ["abi/a", "base/a"],
];

for (const [index, [name, forbids]] of Object.entries(RULES).entries()) {
  test(name, () => {
    assert.ok(imports.length > 100 && forbids(...WRONG[index]));
    assert.equal(
      imports.filter((pair) => forbids(...pair)),
      [],
    );
  });
}

/** The files that lie on a cycle of imports, or between two. */
function filesInCycles(pairs) {
  const [importers, imported] = [0, 1].map((side) => new Set(pairs.map((pair) => pair[side])));
  const inner = pairs.filter(([from, to]) => imported.has(from) && importers.has(to));
  return inner.length === pairs.length ? [...importers] : filesInCycles(inner);
}

test("no file imports itself by way of others", () => {
  const ring = ["ab", "bc", "cb", "cd"].map((pair) => [...pair]);
  assert.equal(filesInCycles(ring), ["b", "c"]);
  assert.equal(filesInCycles(imports.map(([from, to]) => [from.replace(/\.ts$/, ""), to])), []);
});

test.run();
