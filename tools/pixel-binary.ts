// Prints the library's `simd` or `scalar` build of the `pixels` module, in base 64.
import { compileModule } from "../src/host/compile";

const wasm = await compileModule("pixels", { simd: process.argv[2] === "simd", deep: true });
process.stdout.write(Buffer.from(wasm).toString("base64"));
