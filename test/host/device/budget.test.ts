import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { checkBudget } from "../../../src/host/budget";
import { deviceModule } from "../../../src/host/device";
import { ModuleInstance } from "../../../src/host/module/instance";
import { loadProfile } from "../../../src/host/profiles";
import { devicePath, profilePath, profileWith } from "../../support/device";
import { EXPECTED, failureOf, filePath, framesOf, md5Of, scratchFolder, thimble } from "../../support/files";

const test = suite("build and budget");
const BOTH = { modules: ["hevc-dec", "dsc"] };
const FIELDS = { flash: "budget.flash", ram: "budget.ram", lineBuffers: "lineBuffers.bytes" };

for (const threads of [1, 4]) {
  test(`with threads: ${threads}, the figures that budget prints are those of the files that build writes`, async () => {
    const [target, folder] = [profilePath({ ...BOTH, threads }), join(scratchFolder(), "new", "firmware")];
    assert.is(thimble(["build", "--target", target, "-o", folder]).status, 0);
    assert.equal(readdirSync(folder), ["dsc.wasm", "hevc-dec.wasm", "thimble.h"]);
    const { flash, ram, modules } = JSON.parse(thimble(["budget", "--target", target, "--json"]).out);
    for (const { name, moduleBytes, memoryBytes, regions } of modules) {
      const wasm = readFileSync(join(folder, `${name}.wasm`));
      const instance = await ModuleInstance.create(wasm);
      assert.equal([wasm.length, instance.memoryBytes], [moduleBytes, memoryBytes]);
      assert.throws(() => instance.exports.memory.grow(1), /maximum/i);
      assert.ok(memoryBytes - instance.measure() < 65536, "no page is spare");
      const ends = regions.map(({ offset, bytes }) => offset + bytes);
      assert.equal([0, ...ends], [...regions.map(({ offset }) => offset), memoryBytes], "the regions tile the memory");
    }
    assert.equal([flash.bytes, ram.bytes], [modules[0].moduleBytes + modules[1].moduleBytes, modules[0].memoryBytes]);
    const frames = await framesOf(filePath("large.hevc"), { wasm: readFileSync(join(folder, "hevc-dec.wasm")) });
    assert.is(md5Of(frames), EXPECTED["large.hevc"].coded);
  });
}

test("the line buffers have names, and lie side by side", async () => {
  const { regions, lineBufferBytes } = await deviceModule(profileWith(), "hevc-dec");
  const lines = regions.filter(({ isLineBuffer }) => isLineBuffer);
  for (const name of ["intra", "motion", "deblocking", "SAO"])
    assert.ok(
      lines.some((line) => line.name === name),
      name,
    );
  assert.is(lines.at(-1).offset + lines.at(-1).bytes - lines[0].offset, lineBufferBytes);
});

for (const [line, field] of Object.entries(FIELDS)) {
  test(`one byte short in ${field} fails, and names the field`, async () => {
    const { bytes } = (await checkBudget(profileWith(BOTH)))[line];
    assert.is(thimble(["budget", "--target", profilePath({ ...BOTH, [field]: bytes })]).status, 0);
    const { status, out } = thimble(["budget", "--target", profilePath({ ...BOTH, [field]: bytes - 1 })]);
    assert.is(status, 1);
    for (const text of [`${field}: `, bytes.toLocaleString("en"), (bytes - 1).toLocaleString("en")])
      assert.match(out, text);
  });

  test(`each remedy for ${field} is enough`, async () => {
    const { bytes } = (await checkBudget(profileWith(BOTH)))[line];
    const short = { ...BOTH, [field]: Math.floor(bytes * 0.85) };
    const { remedies } = (await checkBudget(profileWith(short)))[line];
    assert.ok(
      remedies.some((remedy) => remedy.field !== field),
      "there is more to do than raise the budget",
    );
    for (const remedy of remedies) {
      assert.ok((await checkBudget(profileWith({ ...short, [remedy.field]: remedy.value }))).fits, remedy.field);
    }
  });
}

test("a device past what WebAssembly addresses is refused", async () => {
  const huge = profileWith({ "picture.width": 16384, "picture.height": 16384, "picture.count": 20 });
  assert.match((await failureOf(checkBudget(huge))).message, "over 4 GB");
});

test("camera-lite's decoder is within 80 KB, and refuses 1080p with both sizes", async () => {
  const { wasm } = await deviceModule(loadProfile("camera-lite"), "hevc-dec");
  assert.ok(wasm.length <= 80 * 1024, `${wasm.length} bytes`);
  for (const command of ["decode", "simulate"]) {
    const { status, err } = thimble([command, devicePath("full-hd.hevc"), "--target", "camera-lite"]);
    assert.is(status, 1);
    assert.match(err, /1920x108\d.*1280x720/);
  }
});

test("a wrong profile is named, and nothing is written", () => {
  const folder = scratchFolder();
  const { status, err } = thimble(["build", "--target", profilePath({ threads: 0 }), "-o", folder]);
  assert.equal([status, readdirSync(folder)], [1, []]);
  assert.match(err, /board\.json:1: threads is 0/);
});

test("beyond pictures and input, a decoder's memory grows with the picture's sides and not with its area", async () => {
  for (const name of ["hevc-dec", "vvc-dec"]) {
    const bytesAt = async (side) => {
      const limits = { width: side, height: side, lineWidth: side, area: side * side, pictures: 1, lineBufferBytes: 0 };
      const { regions } = await deviceModule(loadProfile("stb-uhd"), name, limits);
      const counted = regions.slice(
        0,
        regions.findIndex((region) => region.name === "pictures"),
      );
      return counted.reduce((sum, { bytes }) => sum + bytes, 0);
    };
    const [small, medium, large] = [await bytesAt(1024), await bytesAt(2048), await bytesAt(4096)];
    assert.ok(Math.abs((large - medium) / (medium - small) - 2) < 0.02, `${name}: ${[small, medium, large]}`);
  }
});

const budgetOf = (...words) => thimble(["budget", ...words]);

test("modules that run at once add up, and each remedy is for the sum", async () => {
  const apart = await checkBudget(profileWith(BOTH));
  const together = { ...BOTH, concurrent: [BOTH.modules], "budget.ram": apart.ram.bytes };
  const { fits, ram, lineBuffers, modules } = await checkBudget(profileWith(together));
  assert.equal([fits, ram.bytes], [false, modules[0].memoryBytes + modules[1].memoryBytes]);
  assert.is(lineBuffers.bytes, modules[0].lineBufferBytes + modules[1].lineBufferBytes);
  assert.ok(ram.remedies.length > 1);
  for (const { field, value } of ram.remedies)
    assert.ok((await checkBudget(profileWith({ ...together, [field]: value }))).fits, field);
  assert.throws(() => profileWith({ concurrent: [["hevc-dec", "dsc"]] }), /concurrent names dsc/);
  assert.throws(() => profileWith({ concurrent: ["hevc-dec"] }), /must be a list of lists/);
});

test("every target is checked, whichever comes last", () => {
  const [over, within] = [profilePath({ "budget.ram": "64 KB" }, "over"), profilePath({}, "within")];
  const { status, out } = budgetOf("--target", over, "--target", within, "--json");
  assert.equal([status, ...JSON.parse(out).targets.map(({ fits }) => fits)], [1, false, true]);
});

test("flash that is not native says so, and a missing compiler is no pass", () => {
  assert.match(budgetOf("--target", profilePath()).out, /WebAssembly.*about twice/);
  const { status, err } = budgetOf("--target", profilePath({ "native.cc": "no-such-cc" }));
  assert.equal([status, /cannot find the C compiler no-such-cc/.test(err)], [1, true]);
});

test("a profile that cannot run fails, with the module's own reason", async () => {
  const cases = [
    [{ modules: ["hevc-enc"], "lineBuffers.width": 32 }, /^hevc-enc cannot take 320x256/],
    [
      {
        modules: ["hevc-enc"],
        "picture.width": 3840,
        "picture.height": 2160,
        nalBytes: 1024,
        "picture.count": 3,
        "budget.ram": "1 GB",
      },
      /^hevc-enc .*bytes/,
    ],
    [{ modules: ["dsc"], "picture.chromaFormat": "4:0:0" }, /^dsc .*chroma/],
    [{ "lineBuffers.width": 128 }, /^hevc-dec .*whole lines/],
  ];
  for (const [changes, reason] of cases) {
    const { fits, problems, ram } = await checkBudget(profileWith(changes));
    assert.equal([fits, ram.fits], [false, true], JSON.stringify(changes));
    assert.match(problems[0], reason);
  }
  assert.ok((await checkBudget(profileWith({ modules: ["hevc-enc"] }))).fits);
});

test("a baseline gives the change, however a shell saved it", () => {
  const file = join(scratchFolder(), "before.json");
  const before = budgetOf("--target", profilePath(), "--json").out;
  writeFileSync(file, `\ufeff${before}`, "utf16le");
  const words = ["--target", profilePath({ ...BOTH, nalBytes: "128 KB" }), "--baseline", file];
  const { change, modules } = JSON.parse(budgetOf(...words, "--json").out);
  assert.equal([change.ram, change.flash], [65536, modules[1].moduleBytes]);
  assert.match(budgetOf(...words).out, /Since the baseline.*RAM +\+65,536 bytes/s);
  writeFileSync(file, '{"version": 1}');
  assert.match(budgetOf(...words).err, "before.json is not what this version");
});

test("a profile that a program wrote out before fields were added still has a budget", async () => {
  const { concurrent, native, ...older } = profileWith();
  assert.equal(await checkBudget(older), await checkBudget(profileWith()));
});

test.run();
