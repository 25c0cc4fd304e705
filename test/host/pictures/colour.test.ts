import { decode as decodePng } from "fast-png";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { DecodedFrame } from "../../../src/host";
import { adjuster } from "../../../src/host/pictures/adjust";
import { pictureEncoder } from "../../../src/host/pictures/write";
import { assertNear, DISPLAY_P3, drawnFrame, iccProfile, samplesIn } from "../../support/frames";

const test = suite("colour");
const [PQ, HLG] = [16, 18].map((transfer) => ({ primaries: 9, transfer, matrix: 9 }));
const grey = (colour, code, more = {}) => drawnFrame({ depth: 10, colour, ...more }, (plane) => (plane ? 512 : code));
const sdrPixel = (frame) => [...frame.toRgba({ sdr: true }).subarray(0, 3)];
const rgbFrame = (codes, format) => drawnFrame({ chromaFormat: 3, rgb: true, ...format }, (plane) => codes[plane]);

// 10-bit codes of BT.2408: black, an 18% grey card at 26 cd/m2, reference white at 203, and 1,000.
const LEVELS = [
  [PQ, [64, 395, 573, 723]],
  [HLG, [64, 396, 721, 940]],
];

test("PQ and HLG of the same light give the same grey, from black up to white", () => {
  for (const [colour, codes] of LEVELS)
    assertNear(
      codes.flatMap((code) => sdrPixel(grey(colour, code))),
      [0, 95, 191, 255].flatMap((level) => [level, level, level]),
      1,
    );
});

test("the stream's own peak is the one that becomes white", () => {
  const at1000 = (metadata) => sdrPixel(grey(PQ, 723, metadata))[0];
  const masteringDisplay = { maxLuminance: 4000 };
  assertNear([at1000({ masteringDisplay }), at1000({ masteringDisplay, lightLevel: { maxCll: 0 } })], [236, 236], 1);
  assert.is(at1000({ masteringDisplay, lightLevel: { maxCll: 1000 } }), 255);
});

test("a wide gamut is converted, whether codes or a profile state it", () => {
  // sRGB's red, in Display P3.
  const red = [234, 51, 35];
  assertNear(sdrPixel(rgbFrame(red, { colour: { primaries: 12, transfer: 13 } })), [255, 0, 0], 3);
  assertNear(sdrPixel(rgbFrame(red, { iccProfile: DISPLAY_P3 })), [255, 0, 0], 3);
  for (const other of [
    iccProfile([0.436, 0.2225, 0.385, 0.717]),
    iccProfile([0.61, 0.31, 0.2, 0.63]),
    DISPLAY_P3.subarray(0, 150),
  ])
    assert.equal(sdrPixel(rgbFrame(red, { iccProfile: other })), red);
});

test("sdr frames are 8-bit BT.709, and ordinary frames are left alone", () => {
  const frame = new DecodedFrame(
    adjuster({ sdr: true })(grey(HLG, 721, { lightLevel: { maxCll: 1000 }, timestamp: 7 })),
  );
  assert.equal([frame.format, frame.timestamp, frame.lightLevel], ["I420", 7, undefined]);
  assert.equal(frame.colorSpace, { primaries: "bt709", transfer: "bt709", matrix: "bt709", fullRange: false });
  assertNear(
    [0, 1, 2].map((plane) => samplesIn(frame, plane)[0]),
    [183, 128, 128],
    1,
  );
  const plain = grey({ primaries: 1, transfer: 1 }, 500);
  assert.is(adjuster({ sdr: true })(plain), plain);
  assert.equal(plain.toRgba({ sdr: true }), plain.toRgba());
});

test("a PNG says what its samples mean", async () => {
  const encode = await pictureEncoder("png");
  const pngOf = (frame) => Buffer.concat(encode(frame, true));
  const cicpOf = (png) => png.includes("cICP") && [...png.subarray(png.indexOf("cICP") + 4).subarray(0, 4)];
  const frames = [
    grey(PQ, 500),
    grey({ transfer: 18 }, 500),
    grey({}, 500),
    adjuster({ sdr: true }, true)(grey(PQ, 500)),
  ];
  assert.equal(frames.map(pngOf).map(cicpOf), [[9, 16, 0, 1], [9, 18, 0, 1], false, [1, 13, 0, 1]]);
  const png = pngOf(grey({ primaries: 1, transfer: 13 }, 500, { iccProfile: DISPLAY_P3 }));
  assert.ok(DISPLAY_P3.equals(decodePng(png, { checkCrc: true }).iccEmbeddedProfile.profile) && !cicpOf(png));
});

test.run();
