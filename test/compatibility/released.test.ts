// Programs written against a release keep working, and what was stored with one still opens.
import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import * as abi from "../../src/host/abi";
import { loadProfile } from "../../src/host/profiles";
import { framesOf, md5Of, ROOT, thimble } from "../support/files";
import { releasedPath, surfaceOf } from "./surface";

const linesOf = (name) => readFileSync(releasedPath(name), "utf8").trim().split("\n");
const PROFILES = JSON.parse(readFileSync(releasedPath("profiles.json"), "utf8"));

test("every flag, JSON field, library export and module export is still there", async () => {
  const today = new Set(await surfaceOf(ROOT));
  assert.equal(
    linesOf("surface.txt").filter((line) => !today.has(line)),
    [],
  );
});

test("every field of the module interface lies where it lay, and every enum has its values", () => {
  const today = Object.entries(abi).flatMap(([name, record]) =>
    (record.fields ?? Object.entries(record)).map((member) => [name, ...member].join(" ")),
  );
  assert.equal(
    linesOf("records.txt").filter((line) => !today.includes(line)),
    [],
  );
  // Firmware steps through an array of these.
  assert.is(abi.OverlayBlock.bytes, 10);
});

for (const [name, md5] of linesOf("manifest.tsv")
  .slice(1)
  .map((line) => line.split("\t"))) {
  test(`${name} gives the pictures that it gave`, async () => {
    const onWarning = (warning) => assert.unreachable(String(warning));
    assert.is(md5Of(await framesOf(releasedPath(name), { verify: !name.endsWith(".dsc"), onWarning })), md5);
  });
}

test("a stream's SIF declaration is still read", () => {
  const { sif } = JSON.parse(thimble(["info", releasedPath("strict.vvc"), "--json"]).out);
  assert.equal([sif.declared, sif.edges], ["strict", "top"]);
});

/** The parts of `today` that `before` had. */
function projected(today, before) {
  if (typeof before !== "object" || Array.isArray(before)) return today;
  return Object.fromEntries(Object.entries(before).map(([name, value]) => [name, projected(today[name], value)]));
}

for (const before of PROFILES) {
  test(`the stored profile ${before.name} describes the same device`, () => {
    assert.equal(projected(loadProfile(releasedPath(`profiles/${before.name}.json`)), before), before);
  });
}

for (const before of PROFILES.filter(({ name }) => !name.startsWith("own"))) {
  test(`the shipped profile ${before.name} is no narrower`, () => {
    const limits = ({ picture, nalBytes, lineBuffers }) => ({ ...picture, nalBytes, lineWidth: lineBuffers.width });
    const today = loadProfile(before.name);
    const narrowed = Object.entries(limits(before)).filter(([name, value]) => !(limits(today)[name] >= value));
    assert.equal([...narrowed, ...before.modules.filter((name) => !today.modules.includes(name))], []);
  });
}

test.run();
