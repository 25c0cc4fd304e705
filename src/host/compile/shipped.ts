// The common builds, which come with the package.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { buildName, type CompileOptions, type Features, type ModuleName } from "./features";
import { PACKAGE_ROOT } from "./package-root";

/** A build is three files: the module, its functions' names in gzip, and a digest of what it was made from. */
export function shippedPath(name: ModuleName, features: Features, part: "wasm" | "names" | "digest"): string {
  return join(PACKAGE_ROOT, "dist", "modules", `${buildName(name, features)}.${part}`);
}

/** The digest is written last. */
export function isShipped(name: ModuleName, features: Features): boolean {
  return existsSync(shippedPath(name, features, "digest"));
}

export async function readShipped(name: ModuleName, options: CompileOptions): Promise<Uint8Array<ArrayBuffer>> {
  const wasm = readFileSync(shippedPath(name, options, "wasm"));
  if (!options.names) return wasm;
  const { gunzipSync } = await import("node:zlib");
  return Buffer.concat([wasm, gunzipSync(readFileSync(shippedPath(name, options, "names")))]);
}
