// Prints the library's `simd` or `scalar` build of the `pixels` module, in base 64.
import { compileEntry } from "../src/host/compile/cache";

const wasm = await compileEntry("src/core/wasi/pixels.ts", { simd: process.argv[2] === "simd", deep: true });
process.stdout.write(Buffer.from(wasm).toString("base64"));
