import { test } from "uvu";
import * as assert from "uvu/assert";
import { infoText } from "../../../src/cli/info-text";
import { describeFile } from "../../../src/host";
import { deviceModule } from "../../../src/host/device";
import { extractPps } from "../../../src/host/dsc/options";
import { parsePps } from "../../../src/host/dsc/pps";
import { loadProfile } from "../../../src/host/profiles";
import { decode, encode, testFrame } from "../../support/dsc";
import { failureOf } from "../../support/files";

const flat = (picture) => testFrame({ width: 320, height: 216, content: "flat", ...picture });
const ppsOf = (stream) => parsePps(extractPps(stream));
const bridge = async (limits) => (await deviceModule(loadProfile("display-bridge"), "dsc", limits)).wasm;

test("1080p RGB at 8 bits a pixel gets the standard's recommended PPS", async () => {
  const { fields, tables } = ppsOf(await encode(flat({ width: 1920, height: 1080 }), { sliceWidth: 480 }));
  const expected = {
    linebuf_depth: 9,
    slice_height: 108,
    chunk_size: 480,
    initial_xmit_delay: 512,
    initial_dec_delay: 556,
    initial_scale_value: 32,
    scale_increment_interval: 2265,
    scale_decrement_interval: 6,
    first_line_bpg_offset: 15,
    nfl_bpg_offset: 288,
    slice_bpg_offset: 272,
    initial_offset: 6144,
    final_offset: 4336,
  };
  assert.equal(Object.fromEntries(Object.keys(expected).map((name) => [name, fields[name]])), expected);
  assert.is(tables.range_min_qp.join(" "), "0 0 1 1 3 3 3 3 3 3 5 5 5 9 12");
  assert.is(tables.range_max_qp.join(" "), "4 4 5 6 7 7 7 8 9 10 10 11 11 12 13");
  assert.is(tables.range_bpg_offset.join(" "), "2 0 0 -2 -4 -6 -8 -8 -8 -10 -10 -12 -12 -12 -12");
});

test("a device's slice width and line depth shape the PPS, and bound what it decodes", async () => {
  const wasm = await bridge({ lineWidth: 100, dscLineDepth: 8 });
  const { fields } = ppsOf(await encode(flat(), { wasm }));
  assert.equal([fields.slice_width, fields.linebuf_depth], [80, 8]);
  const usual = ppsOf(await encode(flat())).fields;
  assert.equal([usual.slice_width, usual.linebuf_depth], [320, 9]);

  for (const [picture, options, message] of [
    [{}, {}, "a slice width of 320, and the limit is 100"],
    [{}, { sliceWidth: 80 }, "a line buffer depth of 9, and the limit is 8"],
    [{ depth: 12 }, {}, "a bit depth of 12, and the limit is 10"],
    [{ width: 3842, height: 8 }, {}, "3842x8, and the limit is 3840x2160"],
    [{ width: 3840, height: 100 }, { sliceWidth: 12, lineDepth: 8 }, "rate buffer kilobytes of"],
  ]) {
    const stream = await encode(flat(picture), options);
    assert.equal((await decode(stream)).warnings, []);
    const error = await failureOf(decode(stream, { wasm }));
    assert.equal(error.kind, "over-limit");
    assert.match(error.message, message);
  }
});

test("the display bridge takes UHD lines of 10 bits in every mode, within its budgets", async () => {
  const { wasm, memoryBytes } = await deviceModule(loadProfile("display-bridge"), "dsc");
  assert.ok(wasm.length <= 56 * 1024 && memoryBytes <= 512 * 1024, `${wasm.length} of flash, ${memoryBytes} of RAM`);
  for (const [sampling, options] of [
    ["rgb", { bitsPerPixel: 30 }],
    ["rgb", { sliceWidth: 3840 }],
    [444, { sliceWidth: 240, bitsPerPixel: 12 }],
    [422, {}],
    [420, { packing: "upsample", sliceWidth: 240 }],
  ]) {
    const stream = await encode(testFrame({ width: 3840, height: 32, depth: 10, sampling }), { ...options, wasm });
    assert.equal((await decode(stream, { wasm })).warnings, []);
  }
});

test("what the standard forbids is refused, with the limit", async () => {
  const pps = await encode(flat());
  for (const [picture, options, message] of [
    [{}, { bitsPerPixel: 5.9375 }, "at least 6 bits per pixel"],
    [{ sampling: 420 }, { bitsPerPixel: 2.5 }, "at least 3 bits per pixel"],
    [{ sampling: 420 }, { bitsPerPixel: 4, packing: "upsample" }, "at least 6 bits per pixel"],
    [{}, { bitsPerPixel: 25 }, "up to 24 bits per pixel"],
    [{ depth: 14 }, { version: "1.1" }, "DSC 1.1 allows up to 12"],
    [{}, { version: "1.1", lineDepth: 14 }, "from 8 to 13"],
    [{ sampling: 420 }, { version: "1.1" }, "need DSC 1.2"],
    [{ sampling: 420, height: 215 }, {}, "320x215, and native 4:2:0 needs an even width and height"],
    [{ sampling: 422 }, { sliceWidth: 81 }, "4:2:2 needs an even width"],
    [{}, { sliceWidth: 16, sliceHeight: 4 }, "too small"],
    [{}, { sliceWidth: 4096, sliceHeight: 4096 }, "too large"],
    [{}, { packing: "vertical" }, "for 4:2:0 pictures only"],
    [{ width: 322 }, { pps }, "the PPS is for a picture of 320x216, and the source is 322x216"],
    [{ sampling: 444 }, { pps }, "the PPS is for 8-bit RGB, and the source is 8-bit 4:4:4"],
    [{ sampling: 420 }, { pps, packing: "rows" }, "needs a PPS for YCbCr 4:4:4"],
    [{}, { pps: pps.subarray(4, 100) }, "must be 128 bytes"],
    [{}, { pps, bitsPerPixel: 8 }, "cannot go with pps"],
    [{}, { bitsPerPixel: 8.1 }, "multiple of 1/16"],
  ]) {
    assert.match((await failureOf(encode(flat(picture), options))).message, message);
  }
});

test("a bad header is refused", async () => {
  const plain = await encode(flat());
  const packed = await encode(flat({ sampling: 420 }), { packing: "vertical" });
  for (const [stream, at, value, message] of [
    [plain, 0, 0x58, "must start with DSCF"],
    [plain, 4, 0x10, "DSC 1.0"],
    [plain, 7, 0x99, "bits_per_component is 9"],
    [plain, 7, 0x87, "linebuf_depth is 7"],
    [plain, 9, 95, "must be at least 6"],
    [plain, 11, 0, "the picture is 320x0"],
    [plain, 15, 0, "the slice is 320x0"],
    [plain, 19, 0, "chunk_size is 256, and the rate and slice width make it 320"],
    [plain, 42, 0, "below rc_model_size"],
    [plain, 62, 0xff, "a QP of 31"],
    [plain, 92, 2, "only one of"],
    [packed, 4, 2, "version 2"],
    [packed, 5, 8, "no packing 8"],
    [packed, 11, 210, "the packed picture is 320x105, and the PPS is for 320x108"],
  ]) {
    assert.match((await failureOf(decode(stream.with(at, value)))).message, message);
  }
  assert.match((await failureOf(decode(plain.subarray(0, 100)))).message, "no whole DSC header");
});

test("the encoder stops when a given PPS cannot hold the picture", async () => {
  const pps = extractPps(await encode(flat())).fill(0, 58, 88);
  assert.match((await failureOf(encode(flat({ content: "noise" }), { pps }))).message, "overflow in line");
});

test("a file's description has its packing, its rate and the whole PPS", async () => {
  const stream = await encode(flat({ sampling: 420, width: 319 }), { packing: "vertical", bitsPerPixel: 4.5 });
  const json = await describeFile(stream);
  const [{ needs }, text] = [json, infoText(json, [])];
  assert.equal(
    [json.width, json.packing, json.bitsPerPixel, json.pps.bits_per_pixel, json.pps.pic_height],
    [319, "vertical", 4.5, 144, 108],
  );
  assert.equal([needs.chromaFormat, needs.lineWidth], [3, 320]);
  assert.match(text, /rc_buf_thresh +896 1792 /);
});

test.run();
