// A module with a fixed memory as one C file, and the header of what it exports.
import { definition, signature } from "./function";
import { cType, identifier, parameterTypes, resultType, type Scope } from "./names";
import { literal } from "./operations";
import { bytesOf, childrenOf, type Node, readModule } from "./tree";

const PAGE_BYTES = 65536;
const THREAD_START = "wasi_thread_start";
const COMMAND_START = "_start";
/** Zeros between two pieces of data cost less than a new piece, up to this many. */
const MOST_GAP = 12;

export interface Translation {
  source: string;
  header: string;
}

/** What the names of a module's C functions start with, such as `thimble_hevc_dec`. */
export function symbolPrefix(name: string): string {
  return `thimble_${name.replaceAll("-", "_")}`;
}

function unquoted(word: string): string {
  return word.slice(1, -1);
}

function scopeOf(module: Node): Scope {
  const imported = childrenOf(module, "import").flatMap(({ words, children: [{ op, words: names }] }): string[][] => {
    const field = unquoted(words[1]);
    return op === "func" ? [[names[0], field === "thread-spawn" ? "spawn_thread" : `WASI(${field})`]] : [];
  });
  const named = (op: string, start: string): string[][] =>
    childrenOf(module, op).map(({ words: [name] }, index) => [name, start + identifier(name, index)]);
  return {
    functions: new Map([...imported, ...named("func", "")] as [string, string][]),
    globals: new Map(named("global", "globals.") as [string, string][]),
    types: new Map(childrenOf(module, "type").map(({ words }, index) => [words[0], index])),
  };
}

function settings(module: Node, usesVectors: boolean): string[] {
  const [memory] = [module, ...childrenOf(module, "import")].flatMap((node) => childrenOf(node, "memory"));
  return [
    `#define MEMORY_BYTES ${Number(memory.words[1]) * PAGE_BYTES}u`,
    `#define HAS_THREADS ${Number(memory.words.includes("shared"))}`,
    `#define HAS_VECTORS ${Number(usesVectors)}`,
  ];
}

function globals(module: Node): string[] {
  const all = childrenOf(module, "global").map(({ words, children }, index) => ({
    field: `${cType(words[1] ?? children[0].words[0])} ${identifier(words[0], index)};`,
    initial: `.${identifier(words[0], index)} = ${literal(children[children.length - 1])},`,
  }));
  const macro = (name: string, lines: string[]): string => [`#define ${name}`, ...lines].join(" \\\n  ");
  return [
    macro(
      "GLOBAL_FIELDS",
      all.map(({ field }) => field),
    ),
    macro(
      "INITIAL_GLOBALS",
      all.map(({ initial }) => initial),
    ),
  ];
}

/** The memory's first contents, as runs with few zeros. Later segments lie over earlier ones. */
function initialData(module: Node): string[] {
  const image: number[] = [];
  for (const { words, children } of childrenOf(module, "data")) {
    const address = Number(children[0].words[0]);
    for (const [index, byte] of bytesOf(words[words.length - 1]).entries()) image[address + index] = byte;
  }
  const pieces: { start: number; end: number }[] = [];
  image.forEach((byte, address) => {
    const last = pieces[pieces.length - 1];
    if (byte === 0) return;
    if (last && address - last.end <= MOST_GAP) last.end = address + 1;
    else pieces.push({ start: address, end: address + 1 });
  });
  const bytes = pieces.flatMap(({ start, end }) => Array.from(image.slice(start, end), (byte) => byte ?? 0));
  return [
    `static const u8 data[] = {\n${bytes.join(",").replace(/.{1,110}(,|$)/g, "  $&\n")}};`,
    `static const struct piece pieces[] = {\n${pieces.map(({ start, end }) => `  {${start}, ${end - start}},\n`).join("")}  {0, 0},\n};`,
  ];
}

function typeText(node: Node, name: string): string {
  return `${resultType(node)} ${name}(${parameterTypes(node).join(", ") || "void"})`;
}

function table(module: Node, scope: Scope, functions: Map<string, Node>): string[] {
  const types = childrenOf(module, "type").map(({ children }) => children[0]);
  const typeOf = (func: Node): number => types.findIndex((type) => typeText(type, "") === typeText(func, ""));
  const entries = childrenOf(module, "elem").flatMap(({ words, children }) =>
    words.slice(1).map((name, index) => {
      const entry = `{(void (*)(void))${scope.functions.get(name)}, ${typeOf(functions.get(name) as Node)}}`;
      return `  [${Number(children[0].words[0]) + index}] = ${entry},`;
    }),
  );
  return [
    ...types.map((type, index) => `typedef ${typeText(type, `type_${index}`)};`),
    ["static const struct entry table[] = {", "  {0, -1},", ...entries, "};"].join("\n"),
  ];
}

interface Exported {
  prototype: string;
  body: string;
}

const PUBLIC_TYPES: Record<string, string> = {
  u32: "int32_t",
  u64: "int64_t",
  f32: "float",
  f64: "double",
  void: "void",
};

function exported(name: string, func: Node, target: string): Exported {
  const types = parameterTypes(func);
  const parameters = types.map((type, index) => `${PUBLIC_TYPES[type]} a${index}`).join(", ");
  const call = `${target}(${types.map((_, index) => `a${index}`).join(", ")});`;
  const result = PUBLIC_TYPES[resultType(func)];
  return {
    prototype: `${result} ${name}(${parameters || "void"})`,
    body:
      result === "void" ? `enter(); ${call} leave();` : `enter(); ${result} result = ${call} leave(); return result;`,
  };
}

function publicFunctions(module: Node, prefix: string, scope: Scope, functions: Map<string, Node>): Exported[] {
  const own = childrenOf(module, "export").flatMap(({ words, children: [{ op, words: names }] }): Exported[] => {
    const [name, target] = [unquoted(words[0]), `${scope.functions.get(names[0])}`];
    if (op !== "func" || name === THREAD_START) return [];
    if (name !== COMMAND_START)
      return [exported(`${prefix}_${name.replace(/^thimble_/, "")}`, functions.get(names[0]) as Node, target)];
    const body = `wasi = host; enter(); ${target}(); leave();`;
    return [{ prototype: `void ${prefix}_command(const struct thimble_wasi *host)`, body }];
  });
  return [
    { prototype: `int ${prefix}_init(void)`, body: "return instantiate(data, pieces);" },
    { prototype: `void *${prefix}_at(uint32_t address)`, body: "return mapping + address;" },
    { prototype: `uint32_t ${prefix}_memory_bytes(void)`, body: "return MEMORY_BYTES;" },
    ...own,
  ];
}

/** What the runtime calls: the module's start, on each thread, and the entry of a new thread. */
function hooks(module: Node, scope: Scope): string[] {
  const [start] = childrenOf(module, "start");
  const entry = childrenOf(module, "export").find(({ words }) => unquoted(words[0]) === THREAD_START);
  return [
    `static void start_instance(void) { ${start ? `${scope.functions.get(start.words[0])}();` : ""} }`,
    `static void start_thread(u32 id, u32 argument) { ${entry ? `${scope.functions.get(entry.children[0].words[0])}(id, argument);` : ""} }`,
    "static void (*table_entry(u32 index, int type))(void) { return find_entry(table, sizeof table / sizeof *table, index, type); }",
  ];
}

export async function translate(name: string, wasm: Uint8Array): Promise<Translation> {
  const module = await readModule(wasm);
  const scope = scopeOf(module);
  const functions = new Map(childrenOf(module, "func").map((func) => [func.words[0], func]));
  const definitions = [...functions.values()].map((func) => definition(func, scope));
  const interfaces = publicFunctions(module, symbolPrefix(name), scope, functions);
  const source = [
    ...settings(
      module,
      definitions.some((text) => /v128|\dx\d+_/.test(text)),
    ),
    ...globals(module),
    '#include "runtime/module.h"',
    `#include "${name}.h"`,
    ...[...functions.values()].map((func) => `${signature(func, scope)};`),
    ...table(module, scope, functions),
    ...initialData(module),
    ...hooks(module, scope),
    ...interfaces.map(({ prototype, body }) => `${prototype} { ${body} }`),
    ...definitions.map((text) => `\n${text}`),
  ];
  const header = [
    "#pragma once\n",
    '#include "thimble-host.h"',
    '#include "thimble.h"\n',
    '#ifdef __cplusplus\nextern "C" {\n#endif\n',
    ...interfaces.map(({ prototype }) => `${prototype.replace(/ a\d+/g, "")};`),
    "\n#ifdef __cplusplus\n}\n#endif",
  ];
  return { source: `${source.join("\n")}\n`, header: `${header.join("\n")}\n` };
}
