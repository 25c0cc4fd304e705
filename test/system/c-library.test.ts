// The C library and its examples, as ARM programs under qemu-user.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { loadProfile } from "../../src/host/profiles";
import { emitLibrary, emulate, make, run } from "../../tools/arm/programs";
import { dataFile, profilePath } from "../support/device";
import { framesOf, md5, md5Of, ROOT, scratchFolder, thimble } from "../support/files";

const test = suite("the C library");

/** Gives a function that runs the example, which must succeed, and returns its output. */
async function example(name, machine, library, settings = []) {
  const folder = scratchFolder();
  await make(machine, folder, [
    "-f",
    join(ROOT, "examples/firmware/Makefile"),
    `LIBRARY=${library}`,
    ...settings,
    name,
  ]);
  return (words, input) => {
    const { status, output, messages } = emulate(machine, [join(folder, name), ...words], input);
    assert.equal([status, messages], [0, ""]);
    return output;
  };
}

function builtByCommand() {
  const folder = join(scratchFolder(), "a folder");
  const target = profilePath({ modules: ["dsc"] });
  assert.is(thimble(["build", "--target", target, "--emit", "c", "-o", folder]).status, 0);
  return folder;
}

test("a set-top box has both decoders in one program", async () => {
  const play = await example("set-top-box", "aarch64", await emitLibrary(loadProfile("stb-hd")));
  const streams = {
    hevc: ["hevc/cros_bear.265", "hevc/gen2brain_10bit_128x128.265", "hevc/gen2brain_signhide_scaling_320x240.265"],
    vvc: ["vvc/CodingToolsSets_A_Tencent_2.bit", "vvc/POUT_A_Sharplabs_2.bit"],
  };
  for (const [codec, names] of Object.entries(streams))
    for (const file of names.map(dataFile)) assert.is(md5(play([codec], readFileSync(file.path))), file.md5, file.path);
});

test("a camera on a 32-bit processor without SIMD codes what it sees, and its decoder agrees with the desktop's", async () => {
  const library = await emitLibrary(loadProfile("camera-lite"));
  const record = await example("camera", "armv7", library);
  const [width, height, count] = [128, 96, 5];
  const sampleAt = (_, index) => 128 + 100 * Math.sin((index % width) / 9 + index / 3000);
  const source = Uint8Array.from({ length: width * height * 1.5 * count }, sampleAt);
  const stream = record([`${width}`, `${height}`, "1000"], source);
  await make("armv7", library, ["hevc-dec"]);
  const y4m = emulate("armv7", [join(library, "hevc-dec")], stream).output.toString("latin1");
  const shown = Buffer.from(y4m.split("FRAME\n").slice(1).join(""), "latin1");
  assert.is(md5(shown), md5Of(await framesOf(new Uint8Array(stream))));
  assert.is(shown.length, source.length);
  assert.ok(shown.reduce((sum, sample, index) => sum + Math.abs(sample - source[index]), 0) / shown.length < 3);
});

test("a display link on pthreads sends the desktop's bytes, and receives its picture", async () => {
  const library = await emitLibrary({
    ...loadProfile("display-bridge"),
    threads: 3,
    lineBuffers: { ...loadProfile("display-bridge").lineBuffers, width: 128 },
  });
  const link = await example("display-link", "armv7", library, ["CFLAGS=-O1"]);
  const [width, height] = [512, 64];
  const pixels = Buffer.from(Array.from({ length: 3 * width * height }, (_, index) => (index * index) >> 9));
  const ppm = Buffer.concat([Buffer.from(`P6\n${width} ${height}\n255\n`), pixels]);
  const coded = thimble(["encode", "-", "-o", "-", "--codec", "dsc", "--bpp", "10", "--slice-width", "128"], {
    input: ppm,
  }).bytes;
  assert.is(md5(link(["send", `${width}`, `${height}`, "10"], pixels)), md5(coded));
  const decoded = join(scratchFolder(), "picture.ppm");
  thimble(["decode", "-", "-o", decoded], { input: coded });
  assert.is(md5(link(["receive"], coded)), md5(readFileSync(decoded).subarray(-pixels.length)));
});

test("CMake builds it freestanding, with its memory in a static array and no call into a system", async () => {
  const [library, folder] = [builtByCommand(), scratchFolder()];
  const settings = ["SYSTEM_NAME=Generic", "C_COMPILER=aarch64-linux-gnu-gcc", "C_FLAGS=-ffreestanding"];
  await run("cmake", ["-S", library, "-B", folder, ...settings.map((setting) => `-DCMAKE_${setting}`)]);
  await run("cmake", ["--build", folder]);
  const symbols = await run("aarch64-linux-gnu-nm", [join(folder, "libthimble.a")]);
  assert.equal(
    symbols.split("\n").filter((line) => / U (?!mem(cpy|move|set)$)/.test(line)),
    [],
  );
  assert.match(symbols, / b storage$/m);
  assert.match(symbols, / T thimble_dsc_open$/m);

  const { status, stderr } = spawnSync("make", ["-C", library, "CC=no-such-gcc", "dsc"], { encoding: "utf8" });
  assert.is(status, 2);
  assert.match(stderr, /cannot run the C compiler "no-such-gcc".*gcc-aarch64-linux-gnu/);
});

test.run();
