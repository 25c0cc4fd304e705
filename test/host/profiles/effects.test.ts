// Every field of a profile changes the build or its behaviour. Each entry gives two values, and what tells them apart.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { checkBudget } from "../../../src/host/budget";
import { describeStream } from "../../../src/host/decode/describe";
import { buildDevice } from "../../../src/host/device";
import { extractPps } from "../../../src/host/dsc/options";
import { parsePps } from "../../../src/host/dsc/pps";
import { FrameEncoder } from "../../../src/host/encode/frame-encoder";
import { ByteReader } from "../../../src/host/io/byte-reader";
import { loadProfile, profileFeatures } from "../../../src/host/profiles";
import { FIELDS } from "../../../src/host/profiles/fields";
import { htmlReport, simulate } from "../../../src/host/simulate";
import { devicePath, profilePath } from "../../support/device";
import { encode, testFrame } from "../../support/dsc";
import { filePath, framesOf, scratchFolder } from "../../support/files";

const test = suite("what each field of a profile does");

const decoding = (path) => (target) =>
  framesOf(path, { target, threads: undefined }).then(
    () => "plays",
    ({ cause, message }) => cause?.message ?? message,
  );
const plain = decoding(filePath("plain.hevc"));

async function controller(target) {
  let chosen = {};
  await framesOf(devicePath("full-hd.hevc"), { target, threads: undefined, onEnd: (last) => (chosen = last) });
  return `schedule ${chosen.schedule}, ${chosen.workers} workers`;
}

const simulation = (target) => simulate(filePath("deep.hevc"), target);
const verdict = async (target) => (await simulate(filePath("plain.hevc"), target)).verdict;
const fits = async (target) => (await checkBudget(target)).fits;
const modules = async (target) => (await buildDevice(loadProfile(target))).map(({ name }) => name).join();
const FULL_HD = { "picture.width": 1920, "picture.height": 1080 };
const DEEP = { "picture.bitDepth": 10 };
const FULL = { ...DEEP, "picture.chromaFormat": "4:4:4" };

async function usesVectors(target) {
  const { instructions } = await simulate(filePath("plain.hevc"), target);
  return instructions < (await simulate(filePath("plain.hevc"), profilePath({ simd: false }))).instructions;
}

async function dscLineDepth(target) {
  const picture = await encode(testFrame({ width: 64, height: 16, depth: 10 }), { target });
  return parsePps(extractPps(picture)).fields.linebuf_depth;
}

const ENCODER = { modules: ["hevc-enc"], "picture.count": 3 };

/** The stream that a device makes of some frames of a pattern that jumps to and fro. */
async function encoded(target, codec = "hevc") {
  const frames = [0, 1, 0, 1, 0].map((seed) => testFrame({ width: 200, height: 70, sampling: 420, seed }));
  const encoder = await FrameEncoder.open(codec, frames[0], { target, preset: "balanced" });
  const stream = Buffer.concat(frames.map((frame) => encoder.encode(frame).slice()));
  encoder.close();
  return stream;
}

async function described(stream) {
  return (await describeStream(await ByteReader.open(stream), { sif: {}, onWarning: assert.unreachable }))[0];
}

const inStream = (property) => async (target) => (await described(await encoded(target)))[property];
const VVC_ENCODER = { modules: ["vvc-enc"], "picture.count": 3 };
const declaredSif = (property) => async (target) => (await described(await encoded(target, "vvc"))).sif[property];
const differsFromDefault = async (target) => !(await encoded(target)).equals(await encoded(profilePath(ENCODER)));

const ram = async (target) => (await checkBudget(target)).ram.bytes;
const growsRam = (plainFields) => async (target) => (await ram(target)) > (await ram(profilePath(plainFields)));
const feature = (name, module) => async (target) => profileFeatures(loadProfile(target), module)[name];
const BOTH = { modules: ["hevc-dec", "dsc"] };

async function defaultStreamIs(target) {
  const frame = testFrame({ width: 200, height: 70, sampling: 420 });
  const streamOf = async (preset) => {
    const encoder = await FrameEncoder.open("hevc", frame, { target, preset });
    const stream = Buffer.from(encoder.encode(frame));
    encoder.close();
    return stream;
  };
  return (await streamOf()).equals(await streamOf("realtime")) ? "realtime" : "another";
}

/** A compiler that fails, with its arguments as the message. */
function complainingCompiler() {
  const path = join(scratchFolder(), "cc");
  writeFileSync(path, '#!/bin/sh\n[ "$1" = -dumpmachine ] || { echo "$@" >&2; exit 1; }\n', { mode: 0o755 });
  return path;
}

/** By field: what to observe, two values each with what must be observed, and other fields to set. */
const EFFECTS = {
  version: [async (target) => loadProfile(target).version, [1, 1], [2, /version is 2/]],
  extends: [async (target) => loadProfile(target).threads, ["stb-hd", 1], ["stb-uhd", 4]],
  description: [async (target) => htmlReport(await simulation(target)), ["Oven", /Oven/], ["Door", /Door/], DEEP],
  modules: [modules, [["dsc"], "dsc"], [["hevc-dec", "dsc"], "hevc-dec,dsc"]],
  "picture.width": [plain, [96, "plays"], [80, /96x64.*80x256/]],
  "picture.height": [plain, [32, "plays"], [16, /96x64.*320x16/]],
  "picture.bitDepth": [decoding(filePath("deep.hevc")), [10, "plays"], [8, /10 bits.*8/]],
  "picture.chromaFormat": [decoding(filePath("studio.hevc")), ["4:2:2", "plays"], ["4:2:0", /4:2:2.*4:2:0/], DEEP],
  "picture.count": [decoding(filePath("large.hevc")), [8, "plays"], [1, /room for 1/]],
  "picture.packed": [
    async (target) => profileFeatures(loadProfile(target), "hevc-dec").packed,
    [true, true],
    [false, false],
    { "picture.bitDepth": 10 },
  ],
  "picture.verticalRange": [
    async (target) => profileFeatures(loadProfile(target), "hevc-dec").onePicture,
    [64, true],
    [0, false],
    { "picture.count": 1 },
  ],
  nalBytes: [decoding(devicePath("grain.hevc")), ["8 KB", "plays"], ["1 KB", /1024/]],
  simd: [usesVectors, [true, true], [false, false]],
  threads: [controller, [1, /1 workers/], [3, /3 workers/], FULL_HD],
  schedule: [
    controller,
    ["serial", "schedule 1, 1 workers"],
    ["wavefront", "schedule 3, 2 workers"],
    { ...FULL_HD, threads: 2 },
  ],
  "lineBuffers.width": [plain, [96, "plays"], [64, /96 wide.*64/]],
  "lineBuffers.bytes": [plain, ["8 KB", "plays"], [512, /needs \d+ bytes of line buffers.*512/]],
  "lineBuffers.dscDepth": [dscLineDepth, [9, 9], [0, 11], { ...DEEP, modules: ["hevc-dec", "dsc"] }],
  "sif.policy": [declaredSif("declared"), ["strict", "strict"], ["producer", "producer"], VVC_ENCODER],
  "sif.edges": [declaredSif("edges"), ["top", "top"], ["both", "both"], { ...VVC_ENCODER, "sif.policy": "strict" }],
  "border.padding": [inStream("codedHeight"), ["min", 72], ["ctu", 128], ENCODER],
  "border.fill": [differsFromDefault, ["replicate", false], ["constant", true], ENCODER],
  "encoder.references": [inStream("pictures"), [1, 2], [2, 3], ENCODER],
  "encoder.searchRange": [differsFromDefault, [0, false], [2, true], ENCODER],
  "encoder.preset": [defaultStreamIs, ["realtime", "realtime"], ["fast", "another"], ENCODER],
  "encoder.slowestPreset": [feature("withoutBest", "hevc-enc"), ["best", false], ["fast", true], ENCODER],
  "encoder.input": [feature("rows", "hevc-enc"), ["frames", false], ["rows", true], ENCODER],
  layers: [growsRam(FULL), [1, false], [2, true], FULL],
  concurrent: [growsRam(BOTH), [[], false], [[BOTH.modules], true], BOTH],
  poll: [feature("poll", "hevc-dec"), [false, false], [true, true]],
  "display.seiBytes": [growsRam(DEEP), [0, false], ["64 KB", true], DEEP],
  "display.surfaceBytes": [growsRam(DEEP), [0, false], ["1 MB", true], DEEP],
  "display.keepsPicture": [feature("display", "hevc-dec"), [false, false], [true, true]],
  "native.cc": [fits, ["", true], ["no-such-cc", /no-such-cc/], { modules: ["dsc"] }],
  "native.flags": [
    fits,
    ["--first", /--first/],
    ["--second", /--second/],
    { modules: ["dsc"], "native.cc": complainingCompiler() },
  ],
  "budget.flash": [fits, ["1 MB", true], ["10 KB", false]],
  "budget.ram": [fits, ["16 MB", true], ["1 MB", false]],
  frameRate: [verdict, [1, "keeps up"], [1000, "too slow"], { mips: 20 }],
  mips: [verdict, [1000, "keeps up"], [1, "too slow"]],
};

for (const [field, [observe, first, second, others]] of Object.entries(EFFECTS)) {
  test(field, async () => {
    for (const [value, expected] of [first, second]) {
      const observed = await observe(profilePath({ ...others, [field]: value })).catch(({ message }) => message);
      (expected instanceof RegExp ? assert.match : assert.equal)(observed, expected, `${value} gave ${observed}`);
    }
  });
}

test("no field is left out, but the one that is for editors", () => {
  assert.equal(["$schema", ...Object.keys(EFFECTS)].sort(), Object.keys(FIELDS).sort());
});

test.run();
