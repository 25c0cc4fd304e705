// `toRgba` is synchronous and may be called with no decoder at hand, so its module cannot be fetched. The bundles hold
// its bytes in place of this file, which serves only to run from source.
import { execFileSync } from "node:child_process";
import { PACKAGE_ROOT } from "../compile/package-root";

/** The `pixels` module in base 64. */
export function pixelBinary(simd: boolean): string {
  const words = ["--import", "tsx", "tools/pixel-binary.ts", simd ? "simd" : "scalar"];
  return execFileSync(process.execPath, words, { cwd: PACKAGE_ROOT, encoding: "utf8" });
}
