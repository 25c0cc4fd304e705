import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { calibratedMips, htmlReport, simulate } from "../../../src/host/simulate";
import { devicePath, profilePath, profileWith, SHIPPED_WITH_EDGES } from "../../support/device";
import { encode, testFrame } from "../../support/dsc";
import { failureOf, fileBytes, filePath, inPieces, scratchFolder, thimble } from "../../support/files";

const test = suite("simulate");
const PLAIN = filePath("plain.hevc");
const sum = (counts) => counts.reduce((a, b) => a + b);

test("the count repeats exactly, however the input arrives", async () => {
  const first = await simulate(PLAIN, profileWith());
  const piped = await simulate(inPieces(fileBytes("plain.hevc"), 37), profileWith());
  assert.equal(piped.perFrame, first.perFrame);
  assert.is(first.frames, 24);
  assert.is(sum(first.perFrame.map(({ instructions }) => instructions)), first.instructions);
  assert.is(sum(Object.values(first.stages)), first.instructions);
});

test("work lands in its stage and its frame", async () => {
  const { perFrame, stages, instructions } = await simulate(PLAIN, profileWith());
  const [key, next] = perFrame;
  assert.ok(key.stages["intra prediction"] > 10 * key.stages["inter prediction"]);
  assert.ok(next.stages["inter prediction"] > next.stages["intra prediction"]);
  for (const stage of ["parsing", "transforms", "deblocking", "SAO"]) assert.ok(stages[stage] > 0, stage);
  assert.ok(stages.other < 0.15 * instructions, "nearly every function has a stage");
});

test("the verdict turns at the speed that it says is needed", async () => {
  const { neededMips } = await simulate(PLAIN, profileWith());
  const at = (factor) => simulate(PLAIN, profileWith({ mips: neededMips * factor }));
  const [slow, tight, fast] = [await at(0.5), await at(1.001), await at(2)];
  assert.equal([slow.verdict, tight.verdict, fast.verdict], ["too slow", "tight", "keeps up"]);
  assert.equal([slow.lateFrames > 0, tight.lateFrames, fast.headroom.toFixed(3)], [true, 0, "0.500"]);
  assert.is((await at(0.999)).verdict, "too slow");
});

test("threads lower the load, unless the schedule is serial", async () => {
  const roomy = { "picture.width": 1920, "picture.height": 1080, threads: 2 };
  const shared = await simulate(devicePath("full-hd.hevc"), profileWith(roomy));
  const serial = await simulate(devicePath("full-hd.hevc"), profileWith({ ...roomy, schedule: "serial" }));
  assert.equal([shared.threads, serial.threads], [2, 1]);
  assert.ok(shared.meanLoad > 0.5 * serial.meanLoad && shared.meanLoad < 0.7 * serial.meanLoad);
});

test("edges is counted in its own stages, and pays for its store and its waits", async () => {
  const roomy = { "picture.width": 1920, "picture.height": 1080, threads: 2 };
  const run = (fields) => simulate(devicePath("full-hd.hevc"), profileWith({ ...roomy, ...fields }));
  const [wavefront, edges] = [
    await run({ schedule: "wavefront" }),
    await run({ schedule: "edges", ...SHIPPED_WITH_EDGES }),
  ];
  const hasStore = ({ regions }) => regions.some(({ name }) => name === "edge decisions");
  assert.equal([hasStore(wavefront), hasStore(edges), edges.threads], [false, true, 2]);
  assert.ok(edges.stages.deblocking > 1.1 * wavefront.stages.deblocking);
  assert.ok(edges.meanLoad / edges.instructions > wavefront.meanLoad / wavefront.instructions);
});

test("calibration finds the speed at which the run takes that long", async () => {
  const run = await simulate(PLAIN, profileWith());
  assert.is(calibratedMips(run, run.instructions / 250e6), 250);
});

test("DSC is simulated both ways", async () => {
  const link = profileWith({ modules: ["dsc"], "picture.chromaFormat": "4:4:4" });
  const picture = await encode(testFrame({ width: 96, height: 32 }));
  const decoding = await simulate(Buffer.concat([picture, picture]), link);
  const encoding = await simulate(picture, link, { codec: "dsc" });
  assert.equal([decoding.module, decoding.frames, encoding.frames], ["dsc", 2, 1]);
  assert.ok(encoding.instructions > decoding.perFrame[0].instructions);
  assert.is((await simulate(PLAIN, link, { frames: 3 })).frames, 3);
});

test("a camera encodes what it is given, and has no pictures to work ahead into", async () => {
  const camera = profileWith({ modules: ["hevc-enc"] });
  const run = (preset) => simulate(PLAIN, camera, { frames: 3, video: { preset } });
  const [fast, best] = [await run("fast"), await run("best")];
  assert.equal([fast.module, fast.frames, fast.slack], ["hevc-enc", 3, 0]);
  assert.ok(best.instructions > 1.5 * fast.instructions);
  const [key, next] = fast.perFrame.map(({ stages }) => stages["motion search"]);
  assert.ok(next > 10 * key);
  const { stages, instructions } = await run("realtime");
  assert.ok(stages.other < 0.15 * instructions, "nearly every function has a stage");
});

test("a device that lacks the module says so", async () => {
  const picture = await encode(testFrame({ width: 96, height: 32 }));
  assert.match((await failureOf(simulate(picture, profileWith()))).message, "carries hevc-dec, not dsc");
  assert.match((await failureOf(simulate(Buffer.from("P6 1 1 255 abc"), profileWith()))).message, "cannot encode");
});

test("a module that is over its RAM budget is not passed in silence", async () => {
  assert.equal((await simulate(PLAIN, profileWith())).warnings, []);
  assert.match((await simulate(PLAIN, profileWith({ "budget.ram": "1 MB" }))).warnings[0], /bytes of RAM.*1,048,576/);
});

test("names and descriptions stay text in the report", async () => {
  const markup = `<img src=x onerror="alert('&')">`;
  const page = htmlReport(await simulate(PLAIN, profileWith({ description: markup }), { name: markup }));
  assert.not.match(page, "<img");
  assert.is(page.split("&#60;img src=x onerror=&#34;alert(&#39;&#38;&#39;)&#34;&#62;").length - 1, 3);
});

test("the command gives figures and a page, and damage is an error that still has both", () => {
  const [page, cut] = ["report.html", "cut.hevc"].map((name) => join(scratchFolder(), name));
  writeFileSync(cut, fileBytes("large.hevc").subarray(0, 700));
  const { status, out } = thimble(["simulate", cut, "--target", profilePath(), "--html", page, "--json"]);
  assert.equal([status, JSON.parse(out).frames, JSON.parse(out).warnings.length > 0], [1, 1, true]);
  assert.match(readFileSync(page, "utf8"), "Load per frame");
  assert.match(thimble(["simulate", PLAIN, "--target", profilePath()]).out, "board keeps up with 30 frames a second");
});

test("an encoder's flag asks for that encoder", () => {
  const run = (...flags) =>
    thimble(["simulate", PLAIN, "--target", profilePath({ modules: ["hevc-dec", "dsc"] }), ...flags]);
  assert.is(JSON.parse(run("--bpp", "8", "--frames", "1", "--json").out).module, "dsc");
  assert.match(run("--qp", "30").err, "not hevc-enc");
  assert.is(run("--qp", "30", "--bpp", "8").status, 2);
});

test("the page never takes the input's place, and a failed run leaves none", () => {
  const [page, input] = ["report.html", "in.hevc"].map((name) => join(scratchFolder(), name));
  writeFileSync(input, "not video");
  assert.is(thimble(["simulate", input, "--target", profilePath(), "--html", input]).status, 2);
  assert.is(thimble(["simulate", input, "--target", profilePath(), "--html", page]).status, 1);
  assert.equal([readFileSync(input, "utf8"), existsSync(page)], ["not video", false]);
});

const checked = (path, changes, ...flags) =>
  thimble(["simulate", path, "--target", profilePath(changes), "--check", ...flags]);

test("--check passes only a device that keeps up, at a faster stream's own rate", async () => {
  const { neededMips, inputRate, warnings } = await simulate(PLAIN, profileWith({ frameRate: 60 }));
  assert.equal(warnings, []);
  const at = (factor, frameRate = 60) => checked(PLAIN, { mips: neededMips * factor, frameRate });
  assert.equal([at(2).status, at(1.1).status], [0, 1]);
  const slower = at(inputRate / 120, inputRate / 4);
  assert.equal([slower.status, /keeps up with/.test(slower.out)], [1, true]);
  assert.match(slower.err, new RegExp(`input has ${Number(inputRate.toFixed(2))} frames a second.*too slow`));
});

test("the rate and the threads that it advises keep up, and one step less would not", async () => {
  const [path, roomy] = [
    devicePath("full-hd.hevc"),
    { "picture.width": 1920, "picture.height": 1080, "budget.ram": "64 MB" },
  ];
  const run = (changes) => simulate(path, profileWith({ ...roomy, ...changes }));
  const { neededMips, advice: none } = await run({ mips: 1e6 });
  const mips = neededMips * 0.9;
  const { frameRate, threads, size } = (await run({ mips })).advice;
  assert.equal([none, threads, size], [{}, 2, { width: 1576, height: 880 }]);
  const verdicts = [];
  for (const change of [{ frameRate }, { threads }, { frameRate: frameRate + 1 }])
    verdicts.push((await run({ mips, ...change })).verdict);
  assert.equal(verdicts, ["keeps up", "keeps up", "tight"]);
});

test("it advises the slowest preset that keeps up", async () => {
  const run = (preset, mips = 2000) =>
    simulate(PLAIN, profileWith({ modules: ["hevc-enc"], mips }), { frames: 10, video: { preset } });
  const mips = (await run("fast")).neededMips / 0.72;
  assert.is((await run("best", mips)).advice.preset, "fast");
  assert.match(
    checked(PLAIN, { modules: ["hevc-enc"], mips }, "--preset", "best", "--frames", "10").out,
    /keep up:\n {2}--preset fast/,
  );
});

test.run();
