// Lists what a program can depend on in a built package, seen only from outside. Run on a release's checkout, as
// `tsx test/compatibility/surface.ts FOLDER > test/fixtures/released/surface.txt`, it records that release.
import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { filePath, ROOT, scratchFolder } from "../support/files";

export const releasedPath = (name) => join(ROOT, "test/fixtures/released", name);

async function thimble(root, words) {
  return (await promisify(execFile)(process.execPath, [join(root, "dist/node/cli.js"), ...words])).stdout;
}

async function flags(root, command) {
  const help = await thimble(root, [command, "--help"]);
  return [...help.matchAll(/^ +(?:(-\w), )?(--[\w-]+)( \S+)?/gm)].flatMap(([, short, long, value]) =>
    [short, long].filter(Boolean).map((name) => `flag ${command} ${name}${value ? " VALUE" : ""}`),
  );
}

/** Each field's path and type. A format's version is part of its name. */
function fields(value, path) {
  if (Array.isArray(value)) return value.flatMap((item) => fields(item, `${path}[]`));
  if (value === null || value === undefined) return [];
  if (typeof value !== "object") return [`${path} ${path.endsWith(" .version") ? value : typeof value}`];
  return Object.entries(value).flatMap(([name, item]) => fields(item, `${path}.${name}`));
}

function reports() {
  const [out, source, one] = [scratchFolder(), releasedPath("source.y4m"), ["--threads", "1"]];
  const device = ["--target", releasedPath("profiles/own.json")];
  return {
    "decode hevc": [filePath("plain.mp4"), "--md5", "--verify", ...one],
    "decode vvc": [releasedPath("strict.vvc"), "--md5", "--verify", ...one],
    "decode dsc": [releasedPath("rows.dsc"), "--md5", ...one],
    "encode hevc": [source, "-o", join(out, "a.hevc"), "--preset", "fast", ...one],
    "encode dsc": [source, "-o", join(out, "a.dsc"), "--packing", "rows", ...one],
    "info hevc": [filePath("plain.mp4")],
    "info vvc": [releasedPath("strict.vvc"), "--sif", "strict"],
    "info dsc": [releasedPath("rows.dsc")],
    "simulate decoding": [filePath("plain.mp4"), "--frames", "2", ...device],
    "simulate encoding": [source, "--preset", "fast", ...device],
    "budget device": device,
  };
}

/** The library's entries, each with the name of its declarations. */
const ENTRIES = { "node/index": "node", "browser/index": "browser", "node/mediabunny": "mediabunny" };

const INTRINSIC = ["constructor", "length", "name", "prototype"];

/** A class's static members, and those of its objects. */
function membersOf(value) {
  if (!String(value).startsWith("class")) return [];
  const names = Object.getOwnPropertyNames(value);
  for (let holder = value.prototype; holder !== Object.prototype; holder = Object.getPrototypeOf(holder)) {
    names.push(...Object.getOwnPropertyNames(holder));
  }
  return names.filter((name) => !INTRINSIC.includes(name));
}

async function libraryExports(root, entry) {
  const library = await import(pathToFileURL(join(root, "dist", `${entry}.js`)).href);
  const declarations = (file) => readFileSync(join(root, "dist/types", file), "utf8");
  const exported = declarations(`${ENTRIES[entry]}.d.ts`).matchAll(/^export (?:type )?\{(.*?)\}/gm);
  const types = [...exported].flatMap(([, names]) => names.split(",")).map((name) => name.trim().split(" ").pop());
  const allDeclared = readdirSync(join(root, "dist/types")).map(declarations).join("");
  const isPublic = (name) => new RegExp(`^ +(static |get |readonly )*${name}\\b`, "m").test(allDeclared);
  return [
    ...types.map((name) => `type ${entry} ${name}`),
    ...Object.entries(library).flatMap(([name, value]) =>
      [
        name,
        ...membersOf(value)
          .filter(isPublic)
          .map((member) => `${name}.${member}`),
      ].map((path) => `export ${entry} ${path}`),
    ),
  ];
}

async function moduleInterfaces(root) {
  const { buildDevice, loadProfile } = await import(pathToFileURL(join(root, "dist/node/index.js")).href);
  const lines = [];
  for (const profile of ["own", "own-deep"]) {
    for (const { name, wasm } of await buildDevice(loadProfile(releasedPath(`profiles/${profile}.json`)))) {
      const module = new WebAssembly.Module(wasm);
      const wasi = Object.fromEntries(WebAssembly.Module.imports(module).map((wanted) => [wanted.name, () => 0]));
      const { exports } = new WebAssembly.Instance(module, { wasi_snapshot_preview1: wasi });
      lines.push(...Object.entries(exports).map(([key, value]) => `module ${name} ${key}(${value.length ?? ""})`));
      lines.push(`module ${name} is of version ${exports.thimble_version()}`);
    }
  }
  return lines;
}

export async function surfaceOf(root) {
  const lines = Object.keys(JSON.parse(readFileSync(join(root, "package.json"), "utf8")).exports).map(
    (path) => `entry ${path}`,
  );
  for (const command of ["decode", "encode", "info", "simulate", "budget", "build", "play"]) {
    lines.push(...(await flags(root, command)));
  }
  for (const [name, words] of Object.entries(reports())) {
    lines.push(...fields(JSON.parse(await thimble(root, [name.split(" ")[0], ...words, "--json"])), `json ${name} `));
  }
  for (const entry of Object.keys(ENTRIES)) lines.push(...(await libraryExports(root, entry)));
  return [...new Set([...lines, ...(await moduleInterfaces(root))])];
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.log((await surfaceOf(process.argv[2])).join("\n"));
