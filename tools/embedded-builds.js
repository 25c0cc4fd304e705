// A Rollup plugin that fills in src/host/platform/embedded.ts from the builds in dist/modules.
//
// A `.wasm` file behind `new URL(..., import.meta.url)` would be simpler, but Vite then ships every one, used or not,
// and esbuild none. Deflating first makes a chunk smaller than its module, and no larger once a server compresses it.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { deflateSync } from "node:zlib";

const TABLES = { DECODER_BUILDS: /^\w+-dec\b/, ENCODER_BUILDS: /^\w+-enc\b/, DSC_BUILDS: /^dsc\b/ };
/** The switches that the library itself chooses by. Other builds are for devices and for the page. */
const LIBRARY_BUILD = /^[\w-]+(\.(simd|threads|deep|fullChroma|layers|edgeStages))*\.wasm$/;
/** The build with full chroma is a few kilobytes larger and does its work, so applications need not ship both. */
const SUPERFLUOUS = /-dec\..*\.deep\.wasm$/;
const PREFIX = "\0builds/";

function table(name) {
  const files = existsSync("dist/modules") ? readdirSync("dist/modules") : [];
  const builds = files.filter((file) => LIBRARY_BUILD.test(file) && !SUPERFLUOUS.test(file) && TABLES[name].test(file));
  const entries = builds.map((file) => `"${file.slice(0, -".wasm".length)}": () => import("./builds/${file}")`);
  return `export const ${name} = {\n  ${entries.join(",\n  ")}\n};`;
}

export function embeddedBuilds() {
  return {
    name: "embedded-builds",
    resolveId: (name) => (name.startsWith("./builds/") ? `\0${name.slice(2)}` : null),
    load(id) {
      if (id === resolve("src/host/platform/embedded.ts"))
        return Object.keys(TABLES)
          .map((name) => `export { ${name} } from "./builds/${name}";`)
          .join("\n");
      if (!id.startsWith(PREFIX)) return null;
      const name = id.slice(PREFIX.length);
      if (name in TABLES) return table(name);
      return `export default "${deflateSync(readFileSync(`dist/modules/${name}`), { level: 9 }).toString("base64")}";`;
    },
    // A file for each source lets a bundler drop what an application does not import.
    outputOptions: (options) => ({
      ...options,
      preserveModules: true,
      preserveModulesRoot: "src/host",
      entryFileNames: ({ facadeModuleId: id }) => (id.startsWith(PREFIX) ? `${id.slice(1)}.js` : "[name].js"),
    }),
  };
}
