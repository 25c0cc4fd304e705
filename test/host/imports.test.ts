import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { ROOT } from "../support/files";

const test = suite("the host's imports");
const SOURCE = join(ROOT, "src");

/** A folder imports only from those before it. The files at the top of src/host are `plain` or `entry`. */
const ORDER = [
  ...["plain", "abi", "wasm", "compile", "platform", "module", "io", "stream", "pictures", "containers"],
  ...["profiles", "device", "native", "runtimes", "driver"],
  ...["dsc", "decode", "encode", "budget", "simulate", "methods", "mediabunny", "entry", "page", "cli"],
];
const ENTRY_FILES = ["index.ts", "node.ts"];

function folderOf(path) {
  const [top, second, third] = path.split("/");
  if (top !== "host") return top;
  return third ? second : ENTRY_FILES.includes(second) ? "entry" : "plain";
}

/** Imports of types and imports at run time count too. */
function importsOf(file) {
  const names = readFileSync(join(SOURCE, file), "utf8").matchAll(/(?:from |import ?\(?)"(\.[^"]*)"/g);
  return [...names]
    .map(([, name]) => posix.join(posix.dirname(file), name))
    .map((path) => (existsSync(join(SOURCE, `${path}.ts`)) ? `${path}.ts` : posix.join(path, "index.ts")));
}

const files = readdirSync(SOURCE, { recursive: true })
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => /^(host|cli|page)\/.*\.ts$/.test(file));
const GRAPH = new Map(files.map((file) => [file, importsOf(file)]));

function againstOrder(graph) {
  const rank = (file) => ORDER.indexOf(folderOf(file));
  return [...graph].flatMap(([from, imports]) =>
    imports.filter((to) => rank(to) < 0 || rank(to) > rank(from)).map((to) => `${from} -> ${to}`),
  );
}

function filesInCycles(graph) {
  return [...graph.keys()].filter((file) => {
    const reached = new Set(graph.get(file));
    for (const next of reached) for (const further of graph.get(next) ?? []) reached.add(further);
    return reached.has(file);
  });
}

const WRONG = new Map([
  ["host/io/a.ts", ["host/decode/b.ts"]],
  ["host/decode/b.ts", ["host/io/a.ts"]],
]);

test("folders import only from those before them", () => {
  assert.ok([...GRAPH.values()].flat().length > 300);
  assert.equal(againstOrder(WRONG), ["host/io/a.ts -> host/decode/b.ts"]);
  assert.equal(againstOrder(GRAPH), []);
});

test("no file is in a cycle", () => {
  assert.equal(filesInCycles(WRONG), [...WRONG.keys()]);
  assert.equal(filesInCycles(GRAPH), []);
});

test.run();
