import { readFileSync } from "node:fs";
import { join } from "node:path";
import { decode } from "fast-png";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { encodePng } from "../../../src/host/pictures/png";
import { rotation, transformer } from "../../../src/host/pictures/transform";
import { NAL_SYNTAX, nalUnits, toAnnexB } from "../../../src/host/stream/nal";
import { seededRandom } from "../../support/core";
import { failureOf, fileBytes, framesOf, md5Of, ROOT } from "../../support/files";

const fixture = (name) => new Uint8Array(readFileSync(join(ROOT, "test/fixtures", name)));
const [STEREO, ALPHA] = [fixture("layers/stereo.hevc"), fixture("layers/alpha.hevc")];
const build = { guards: true, optimize: false, threads: true };
const layered = (stream, options) => framesOf(stream, { build, ...options });
const isUpper = (unit) => NAL_SYNTAX.hevc.layer(unit, 0) > 0;
const withoutAlpha = (frames) => frames.map((frame) => ({ ...frame, alpha: undefined }));

/** The upper layer as a stream of its own. */
const upperOf = (stream) => toAnnexB([...nalUnits(stream)].filter(isUpper).map((unit) => unit.with(1, unit[1] & 7)));

test("a view's frames say which they are, come in order, and match their hashes", async () => {
  const frames = await layered(STEREO, { view: 1, verify: true });
  assert.is(md5Of(frames), md5Of(await framesOf(upperOf(STEREO))));
  assert.ok(frames.every(({ view, layer, hash }) => view === 1 && layer === 1 && hash === "right"));
  assert.ok((await framesOf(STEREO)).every(({ view, layer }) => view === 0 && layer === 0));
});

for (const [threads, schedule] of [
  [1, "pipeline"],
  [2, "pipeline"],
  [4, "pipeline"],
  [1, "edges"],
  [3, "edges"],
]) {
  test(`each frame has its alpha, on ${threads} threads under ${schedule}`, async () => {
    const frames = await layered(ALPHA, { alpha: true, threads, schedule });
    const lumas = (await framesOf(upperOf(ALPHA))).map((frame) => ({ ...frame, planes: [frame.planes[0]] }));
    assert.is(md5Of(withoutAlpha(frames)), md5Of(await framesOf(ALPHA)));
    assert.is(md5Of(frames.map(({ alpha }) => alpha)), md5Of(lumas));
  });
}

test("pixels and PNG keep the alpha, also when the frame is scaled or turned", async () => {
  const [frame] = await layered(ALPHA, { alpha: true, scale: "100x68" });
  const opacityAt = (pixels, width, x, y) => pixels[4 * (y * width + x) + 3];
  const turned = decode(encodePng(transformer([rotation(90)])(frame)));
  assert.ok(opacityAt(frame.toRgba(), 100, 35, 34) > 245 && opacityAt(frame.toRgba(), 100, 90, 34) < 10);
  assert.ok(opacityAt(turned.data, 68, 33, 35) > 245 && opacityAt(turned.data, 68, 33, 90) < 10);
});

test("premultiplied colours are divided by their alpha", async () => {
  const [frame] = await layered(ALPHA, { alpha: true });
  const straight = frame.toRgba();
  frame.alpha.premultiplied = true;
  const at = 4 * (68 * 200 + 96);
  assert.ok(straight[at + 3] > 150 && straight[at + 3] < 230);
  assert.is(frame.toRgba()[at + 1], Math.round((straight[at + 1] * 255) / straight[at + 3]));
});

test("a lost or damaged upper layer is reported, and leaves the base layer exact", async () => {
  const [random, exact] = [seededRandom(3), md5Of(await framesOf(ALPHA))];
  for (let round = 0; round < 12; round++) {
    const units = [...nalUnits(ALPHA.slice())];
    const slices = units.filter((unit) => isUpper(unit) && NAL_SYNTAX.hevc.type(unit, 0) < 32);
    const victim = slices[random(slices.length)];
    const harmed = units.flatMap((unit) => (unit !== victim ? [unit] : round % 2 ? [] : [unit.subarray(0, 9)]));
    const warnings = [];
    const options = { alpha: true, threads: 1 + (round % 3), schedule: round % 2 ? "edges" : "pipeline" };
    const frames = await layered(toAnnexB(harmed), { ...options, onWarning: (warning) => warnings.push(warning) });
    assert.is(md5Of(withoutAlpha(frames)), exact);
    assert.ok(warnings.length > 0 && frames.every(({ alpha }) => alpha) && frames.some(({ concealed }) => concealed));
  }
});

test("what a stream does not have is refused by name", async () => {
  const refusal = async (stream, options) => (await failureOf(layered(stream, options))).message;
  assert.match(await refusal(STEREO, { view: 2 }), "no view 2");
  assert.match(await refusal(fileBytes("plain.hevc"), { view: 1 }), "no view 1");
  assert.match(await refusal(STEREO, { alpha: true }), "no alpha layer");
  assert.match(await refusal(STEREO, { allLayers: true }), "read from VVC");
  assert.is((await layered(STEREO, { alpha: "if-present" }))[0].alpha, undefined);
});

test.run();
