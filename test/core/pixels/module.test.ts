import { suite } from "uvu";
import * as assert from "uvu/assert";
import { PixelFormat, PixelLayout, Status } from "../../../src/host/abi";
import { compileModule } from "../../../src/host/compile";
import { createFrame, planeShifts } from "../../../src/host/frame";
import { ModuleInstance } from "../../../src/host/module/instance";
import { buildDevice, checkBudget, loadProfile } from "../../../src/host/node";
import { PixelModule } from "../../../src/host/pictures/pixel-module";
import { seededRandom } from "../../support/core";
import { assertNear, drawnFrame, samplesIn } from "../../support/frames";

const test = suite("the pixels module");
const random = seededRandom(19);
const pick = (values) => values[random(values.length)];
const WEIGHTS = { 1: [0.2126, 0.0722], 5: [0.299, 0.114], 9: [0.2627, 0.0593] };

test.before(async (context) => {
  const open = async (simd) =>
    new PixelModule(await compileModule("pixels", { simd, deep: true, guards: true, optimize: false }));
  context.forms = [await open(true), await open(false)];
});

function noise(format = {}, colour = {}) {
  const depth = pick([8, 8, 10, 12, 16]);
  const size = { width: 1 + random(70), height: 1 + random(20) };
  const stated = { matrix: pick([1, 5, 9]), fullRange: random(2) === 0, chromaLocation: random(6), ...colour };
  return drawnFrame({ ...size, depth, chromaFormat: random(4), colour: stated, ...format }, () => random(2 ** depth));
}

function packed({ width, height, colour }, layout, depth) {
  const stride = width * (layout === PixelLayout.Rgb ? 3 : 4) * (depth > 8 ? 2 : 1);
  const planes = [{ data: new Uint8Array(stride * height), stride, width, height }];
  return { width, height, colour, chromaFormat: 3, lumaDepth: depth, chromaDepth: depth, layout, planes };
}

/** Runs a job in both forms, which must agree and keep to their regions, and gives its target. */
function inBothForms(forms, newTarget, job) {
  const [simd, scalar] = forms.map((module) => {
    const target = newTarget();
    job(module, target);
    module.instance.checkGuards();
    return target;
  });
  assert.ok(
    simd.planes.every(({ data }, index) => Buffer.from(data).equals(scalar.planes[index].data)),
    "the forms differ",
  );
  return simd;
}

/** H.273 in floating point, with chroma interpolated between its four neighbours. */
function exactRgb(frame) {
  const { width, height, lumaDepth, colour, chromaFormat } = frame;
  const planes = frame.planes.map((_, plane) => samplesIn(frame, plane));
  const valueAt = (plane, x, y) => {
    if (!planes[plane]) return 0;
    const [[shiftX, shiftY], size] = [planeShifts(chromaFormat, plane), frame.planes[plane]];
    const across = Math.max(0, shiftX ? (x - (colour.chromaLocation & 1) / 2) / 2 : x);
    const down = Math.max(0, shiftY ? (y - [0.5, 0, 1][colour.chromaLocation >> 1]) / 2 : y);
    const at = (i, j) => planes[plane][Math.min(j, size.height - 1) * size.width + Math.min(i, size.width - 1)];
    const row = (j) => at(Math.floor(across), j) * (1 - (across % 1)) + at(Math.ceil(across), j) * (across % 1);
    const code = row(Math.floor(down)) * (1 - (down % 1)) + row(Math.ceil(down)) * (down % 1);
    const step = 2 ** (lumaDepth - 8);
    const zero = (plane > 0 ? 128 : colour.fullRange ? 0 : 16) * step;
    return (code - zero) / (colour.fullRange ? 2 ** lumaDepth - 1 : (plane > 0 ? 224 : 219) * step);
  };
  const [kr, kb] = WEIGHTS[colour.matrix];
  return Array.from({ length: width * height }, (_, at) => {
    const [luma, cb, cr] = [0, 1, 2].map((plane) => valueAt(plane, at % width, Math.floor(at / width)));
    const [red, blue] = [luma + 2 * (1 - kr) * cr, luma + 2 * (1 - kb) * cb];
    return [red, (luma - kr * red - kb * blue) / (1 - kr - kb), blue].map((value) => Math.min(Math.max(value, 0), 1));
  });
}

test("every format becomes pixels that are less than a level from the exact ones", ({ forms }) => {
  const orders = { [PixelLayout.Rgb]: [0, 1, 2], [PixelLayout.Rgba]: [0, 1, 2, 3], [PixelLayout.Bgra]: [2, 1, 0, 3] };
  for (let round = 0; round < 300; round++) {
    const [frame, layout, depth] = [noise(), Number(pick(Object.keys(orders))), pick([8, 8, 10, 16])];
    const target = inBothForms(
      forms,
      () => packed(frame, layout, depth),
      (module, to) => module.convert(frame, to),
    );
    const exact = exactRgb(frame).flatMap((rgb) =>
      orders[layout].map((channel) => (rgb[channel] ?? 1) * (2 ** depth - 1)),
    );
    assertNear(samplesIn(target), exact, 0.75, `round ${round}:`);
  }
});

test("planes of RGB become pixels of their own depth unchanged", ({ forms }) => {
  for (let round = 0; round < 40; round++) {
    const frame = { ...noise({ chromaFormat: 3 }), rgb: true };
    const convert = (module, target) => module.convert(frame, target);
    const target = inBothForms(forms, () => packed(frame, PixelLayout.Rgb, frame.lumaDepth), convert);
    const planes = [0, 1, 2].map((plane) => samplesIn(frame, plane));
    assert.equal(
      [...samplesIn(target)],
      [...planes[0]].flatMap((_, at) => planes.map((plane) => plane[at])),
    );
  }
});

test("both forms tone-map alike, to pixels and to planes", ({ forms }) => {
  for (const [primaries, transfer] of [
    [9, 16],
    [9, 18],
    [12, 13],
    [9, 14],
    [1, 8],
  ]) {
    const frame = noise({}, { primaries, transfer });
    const colour = { ...frame.colour, primaries: 1, transfer: pick([1, 13]) };
    const convert = (module, target) => module.convert(frame, target);
    inBothForms(forms, () => packed({ ...frame, colour }, PixelLayout.Rgba, 8), convert);
    inBothForms(forms, () => createFrame({ ...frame, colour, chromaFormat: 3 }), convert);
  }
});

function scaled(forms, frame, format) {
  const scale = (module, target) => target.planes.map((_, plane) => module.scale(frame, target, plane));
  return inBothForms(forms, () => createFrame({ ...frame, ...format }), scale);
}

test("both forms scale alike between any sizes, and a flat picture stays flat", ({ forms }) => {
  const side = () => 1 + random(pick([3, 40, 150]));
  for (let round = 0; round < 200; round++) {
    const frame = noise({ width: side(), height: side(), chromaFormat: 1 + random(3) });
    const depth = pick([8, 10, 16]);
    const format = { width: side(), height: side(), chromaFormat: random(4), lumaDepth: depth, chromaDepth: depth };
    scaled(forms, frame, format);
    const flat = scaled(
      forms,
      drawnFrame(frame, () => 200 << (frame.lumaDepth - 8)),
      format,
    );
    for (const plane of flat.planes.keys()) assert.equal([...new Set(samplesIn(flat, plane))], [200 << (depth - 8)]);
  }
});

test("scaling keeps a slope in its place, and removes what the new size cannot hold", ({ forms }) => {
  const slope = drawnFrame({ width: 60, height: 40, depth: 12, chromaFormat: 0 }, (_, x, y) => 40 * x + 30 * y);
  for (const [width, height] of [
    [20, 20],
    [90, 50],
  ]) {
    const samples = samplesIn(scaled(forms, slope, { width, height }));
    const inner = [4, 9, 15].flatMap((y) => [4, 10, 15].map((x) => [x, y]));
    const exact = inner.map(([x, y]) => 40 * (((x + 0.5) * 60) / width - 0.5) + 30 * (((y + 0.5) * 40) / height - 0.5));
    assertNear(
      inner.map(([x, y]) => samples[y * width + x]),
      exact,
      2,
    );
  }
  const stripes = drawnFrame({ width: 90, height: 2, chromaFormat: 0 }, (_, x) => 255 * (x & 1));
  assertNear(samplesIn(scaled(forms, stripes, { width: 30 })).slice(2), Array(26).fill(128), 3);
});

test("chroma that is halved lies where its location says", ({ forms }) => {
  const frame = drawnFrame({ width: 16, height: 2, chromaFormat: 3 }, (_, x) => 10 * x);
  const fourth = (chromaLocation) =>
    samplesIn(scaled(forms, frame, { chromaFormat: 1, colour: { ...frame.colour, chromaLocation } }), 1)[4];
  assert.equal([0, 1].map(fourth), [80, 85]);
});

test("a wrong job is refused with a status", async () => {
  const instance = await ModuleInstance.create(await compileModule("pixels", { deep: true }));
  const { exports } = instance;
  const format = { width: 64, height: 64, chromaFormat: 3, lumaDepth: 8, chromaDepth: 8, transfer: 1, layout: 0 };
  const start = (job, source, target = {}) => {
    instance.write(PixelFormat, exports.thimble_source(), { ...format, ...source });
    instance.write(PixelFormat, exports.thimble_target(), { ...format, ...target });
    return job();
  };
  instance.open({ width: 64 });
  assert.is(exports.thimble_continue(), Status.Misuse);
  assert.is(start(exports.thimble_convert, {}), 0);
  for (const wrong of [
    { width: 0 },
    { lumaDepth: 17 },
    { chromaFormat: 4 },
    { layout: PixelLayout.Rgba },
    { height: 2 },
  ])
    assert.is(start(exports.thimble_convert, wrong), Status.Misuse);
  assert.is(start(exports.thimble_convert, {}, { transfer: 16 }), Status.Unsupported);
  assert.is(
    start(() => exports.thimble_scale(3), {}),
    Status.Misuse,
  );
  assert.is(start(exports.thimble_scale, { width: 65 }), Status.OverLimit);
  assert.is(start(exports.thimble_scale, { height: 640 }), Status.OverLimit);
  assert.is(exports.thimble_continue(), Status.Misuse);
});

test("a device can carry it, in rows and no picture", async () => {
  const bridge = loadProfile("display-bridge");
  const picture = { ...bridge.picture, width: 1920, height: 1080 };
  const profile = { ...bridge, modules: ["pixels"], picture, lineBuffers: { width: 0, bytes: 0, dscDepth: 0 } };
  const [{ memoryBytes }] = await buildDevice(profile);
  assert.ok(memoryBytes < (1920 * 1080) / 3, `${memoryBytes}`);
  assert.ok((await checkBudget({ ...profile, budget: { ...bridge.budget, ram: memoryBytes } })).fits);
});

test.run();
