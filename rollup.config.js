import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { dirname, isAbsolute, resolve } from "node:path";
import { dts } from "rollup-plugin-dts";
import ts from "typescript";
import { embeddedBuilds } from "./tools/embedded-builds.js";

const PIXEL_BINARY = resolve("src/host/pictures/pixel-binary.ts");
let pixelBinaries;

/** What takes that file's place. */
function embeddedPixelBinary() {
  pixelBinaries ??= ["simd", "scalar"].map((form) =>
    execFileSync(process.execPath, ["--import", "tsx", "tools/pixel-binary.ts", form]),
  );
  return `export const pixelBinary = (simd) => (simd ? "${pixelBinaries[0]}" : "${pixelBinaries[1]}");`;
}

/** Strips types one file at a time; `npm run typecheck` checks them. `replacements` swaps one source file for another. */
function typescript(replacements = {}) {
  const swaps = new Map(Object.entries(replacements).map((pair) => pair.map((path) => resolve(path))));
  const compilerOptions = { target: "ES2022", module: "ESNext", verbatimModuleSyntax: true, removeComments: true };
  return {
    name: "typescript",
    resolveId(name, importer) {
      if (!importer?.endsWith(".ts") || !name.startsWith(".")) return null;
      const base = resolve(dirname(importer), name);
      const path = [`${base}.ts`, resolve(base, "index.ts")].find(existsSync);
      return swaps.get(path) ?? path;
    },
    load: (path) => (path === PIXEL_BINARY ? embeddedPixelBinary() : null),
    transform: (code, fileName) =>
      fileName.endsWith(".ts") ? ts.transpileModule(code, { compilerOptions, fileName }).outputText : null,
  };
}

function copy(folder, names) {
  return {
    name: "copy",
    generateBundle() {
      for (const fileName of names)
        this.emitFile({ type: "asset", fileName, source: readFileSync(`${folder}/${fileName}`) });
    },
  };
}

/** `paths` says where the libraries lie, for code that no bundler will see again. */
function bundle(dir, input, plugins, paths = {}) {
  return {
    input,
    external: (name, importer) => importer !== undefined && !name.startsWith(".") && !isAbsolute(name),
    plugins: [{ name: "clean", renderStart: () => rmSync(dir, { recursive: true, force: true }) }, ...plugins],
    output: { dir, format: "es", paths, hoistTransitiveImports: false },
  };
}

const FOR_BROWSERS = {
  "src/host/platform/index.ts": "src/host/platform/browser.ts",
  "src/host/driver/target.ts": "src/host/driver/target-browser.ts",
};

const mediabunny = "src/host/mediabunny/index.ts";

export default [
  bundle("dist/node", { index: "src/host/node.ts", cli: "src/cli/main.ts", mediabunny }, [typescript()]),
  bundle("dist/browser", { index: "src/host/index.ts", mediabunny }, [embeddedBuilds(), typescript(FOR_BROWSERS)]),
  bundle(
    "dist/page",
    { main: "src/page/main.ts", worker: "src/page/worker.ts" },
    [typescript(FOR_BROWSERS), copy("src/page", ["index.html", "page.css"])],
    { mp4box: "/libraries/mp4box/mp4box.all.mjs" },
  ),
  bundle("dist/types", { node: "src/host/node.ts", browser: "src/host/index.ts", mediabunny }, [dts()]),
];
