// Real streams with several layers. The conformance runner has VVC's on one thread.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { NAL_SYNTAX, nalUnits, toAnnexB } from "../../src/host/stream/nal";
import { dataFile, profilePath } from "../support/device";
import { framesOf, md5Of, thimble } from "../support/files";

const path = (name) => join(process.env.THIMBLE_DATA, name);
const STEREO = "layers/stereo_spatial.mp4";
const CASES = [
  [STEREO, ["--view", "1"], "56a78e04312595863864915b8f8f6cef"],
  ["real/water_180_mvhevc_5frames.mov", ["--view", "1"], "93c35eaeb752ff8598546cf1b6f48f2f"],
  ["layers/alpha.mov", ["--alpha"], "8ef4fa2534055d148718fc999763422f"],
  ["vvc/VPS_B_ERICSSON_2.bit", ["--all-layers", "--layer", "2"], dataFile("vvc/VPS_B_ERICSSON_2.bit").md5],
];

for (const [name, flags, md5] of CASES) {
  test(`${name} ${flags.join(" ")} gives its md5 on any number of threads`, () => {
    for (const [threads, schedule] of [
      ["1", "pipeline"],
      ["2", "pipeline"],
      ["5", "pipeline"],
      ["3", "edges"],
    ]) {
      const words = ["decode", path(name), ...flags, "--coded", "--md5", "--threads", threads, "--schedule", schedule];
      const { status, out, err } = thimble(words);
      assert.equal([status, out.trim(), err], [0, md5, ""]);
    }
  });
}

test("VVC's layers come in order and with one time for each moment, also when they run side by side", async () => {
  for (const name of ["vvc/OLS_C_Tencent_6.bit", "vvc/VPS_C_ERICSSON_3.bit"]) {
    const alone = await framesOf(path(name), { allLayers: true });
    const shared = await framesOf(path(name), { allLayers: true, threads: 3, schedule: "pipeline" });
    const layers = new Set(alone.map(({ layer }) => layer)).size;
    assert.is(md5Of(shared), md5Of(alone));
    for (const [index, { layer, timestamp }] of shared.entries()) {
      assert.equal([layer, timestamp], [index % layers, shared[index - layer].timestamp]);
    }
  }
});

test("damage to VVC's upper layers leaves the base layer exact", async () => {
  const stream = new Uint8Array(readFileSync(path("vvc/VPS_B_ERICSSON_2.bit")));
  const exact = md5Of(await framesOf(stream));
  const units = [...nalUnits(stream)];
  const upper = units.filter((unit) => NAL_SYNTAX.vvc.layer(unit, 0) > 0);
  for (const [index, victim] of upper.entries()) {
    const harmed = units.flatMap((unit) =>
      unit !== victim ? [unit] : index % 2 ? [] : [unit.subarray(0, 2 + (unit.length >> 1))],
    );
    const frames = await framesOf(toAnnexB(harmed), {
      allLayers: true,
      threads: 1 + (index % 2),
      schedule: "pipeline",
      onWarning() {},
    });
    assert.is(md5Of(frames.filter(({ layer }) => layer === 0)), exact, `unit ${index}`);
  }
});

test("a device takes as many layers as its profile says, and info, budget and simulate know them", () => {
  const device = {
    "picture.bitDepth": 10,
    "picture.chromaFormat": "4:4:4",
    "picture.width": 320,
    "picture.height": 256,
  };
  const [one, two] = [1, 2].map((layers) => ["--target", profilePath({ ...device, layers })]);
  const json = (words) => JSON.parse(thimble([...words, "--json"]).out);
  assert.match(thimble(["decode", path(STEREO), "--view", "1", ...one]).err, "decodes one layer");
  assert.is(json(["decode", path(STEREO), "--view", "1", "--coded", "--md5", ...two]).md5, CASES[0][2]);
  const info = json(["info", path(STEREO), "--view", "1"]);
  assert.equal([info.layers, info.views, info.hasAlpha, info.needs.layers], [2, 2, false, 2]);
  assert.ok(json(["budget", ...two]).ram.bytes > 1.8 * json(["budget", ...one]).ram.bytes);
  const work = (view) => json(["simulate", path(STEREO), "--view", view, ...two]).instructions;
  assert.ok(work("1") > 1.3 * work("0"));
});

test.run();
