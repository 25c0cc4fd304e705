// The modules that `thimble build` writes, as ARM programs: through wasm2c and examples/c-host, under qemu-user.
import { execFile, execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { deviceModule, interfaceHeader } from "../../src/host/device";
import { runCommand } from "../../src/host/runtimes";
import { dataFile, profileWith } from "../support/device";
import { collect, inPieces, md5, ROOT, scratchFolder } from "../support/files";

const test = suite("on ARM");

const MACHINES = {
  aarch64: { compiler: "aarch64-linux-gnu-gcc", flags: "", emulator: "qemu-aarch64" },
  armv7: { compiler: "arm-linux-gnueabihf-gcc", flags: "-mfpu=neon", emulator: "qemu-arm" },
};
const ROOMY = {
  "picture.width": 832,
  "picture.height": 480,
  "picture.bitDepth": 10,
  "picture.count": 10,
  nalBytes: "1 MB",
};

/** Compiles for both machines at once. Gives, for each, a function that runs the program on some input. */
async function port(name, changes, program, optimisation) {
  const { wasm } = await deviceModule(profileWith({ ...ROOMY, ...changes, modules: [name] }), name);
  const compile = async ([machine, { compiler, flags, emulator }]) => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, "module.wasm"), wasm);
    writeFileSync(join(cwd, "thimble.h"), interfaceHeader());
    const settings = ["MODULE=module.wasm", `CC=${compiler}`, `CFLAGS=${optimisation} ${flags}`, "LDFLAGS=-static"];
    await promisify(execFile)("make", ["-f", join(ROOT, "examples/c-host/Makefile"), ...settings, program], { cwd });
    return [
      machine,
      (input, args = []) => execFileSync(emulator, [program, ...args], { cwd, input, maxBuffer: 1 << 28 }),
    ];
  };
  return { wasm, programs: await Promise.all(Object.entries(MACHINES).map(compile)) };
}

const STREAMS = [
  "hevc/cros_bear.265",
  "hevc/gen2brain_10bit_128x128.265",
  "hevc/gen2brain_signhide_scaling_320x240.265",
];

test("the C host plays streams, from packed pictures too", async () => {
  const { programs } = await port("hevc-dec", { "picture.packed": true }, "player", "-O0");
  for (const file of STREAMS.map(dataFile))
    for (const [machine, run] of programs)
      assert.is(md5(run(readFileSync(file.path))), file.md5, `${machine} ${file.path}`);
});

test("dsc encodes and decodes as a command, to the same bytes as on the desktop", async () => {
  const { wasm, programs } = await port("dsc", { "picture.chromaFormat": "4:4:4" }, "command", "-O0");
  const onDesktop = async (input, args) =>
    Buffer.concat(await collect(runCommand("@wasmer/wasi", wasm, args, inPieces(input, 1 << 16))));
  const source = readFileSync(join(process.env.THIMBLE_DATA, "dsc/src/mix_rgb_8.ppm"));
  const coded = await onDesktop(source, ["--bpp", "10"]);
  const decoded = await onDesktop(coded, []);
  for (const [machine, run] of programs) {
    assert.equal([md5(run(source, ["--bpp", "10"])), md5(run(coded))], [md5(coded), md5(decoded)], machine);
  }
});

test.run();
