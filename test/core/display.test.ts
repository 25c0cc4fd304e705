// What a set-top box needs of the decoders, through their exports.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { OutputPicture, PictureFlags, SeiMessage, Sequence, Status, Surface, SurfaceFormat } from "../../src/host/abi";
import { compileModule } from "../../src/host/compile";
import { readPicture } from "../../src/host/decode/records";
import { pushSome } from "../../src/host/driver/exports";
import { bytesPerSample, copyFrame, samplesOf } from "../../src/host/frame";
import { Option, openDecoder, splitUnits } from "../support/decoder-module";
import { fileBytes, ROOT } from "../support/files";
import { captionOf, seiUnit, unitsWith } from "../support/sei";

const test = suite("serving a display");
const SCALAR = { display: true, guards: true, optimize: false };
const VECTOR = { simd: true, deep: true, guards: true, optimize: false };
const STREAMS = { hevc: fileBytes("plain.hevc"), vvc: readFileSync(join(ROOT, "test/fixtures/released/strict.vvc")) };

async function open(codec, limits = {}, build = VECTOR) {
  const sizes = { width: 320, height: 320, area: 320 * 320, lineWidth: 320, chromaFormat: 1, bitDepth: 10 };
  return openDecoder(await compileModule(`${codec}-dec`, build), { ...sizes, ...limits });
}

/** Decodes what has been pushed. `take` gets each picture's address and record, and releases it unless it returns true. */
function drain(decoder, take) {
  const { exports } = decoder;
  for (let status = Status.Output; status !== Status.NeedInput && status !== Status.Ended; ) {
    status = decoder.check(exports.thimble_decode());
    let address = exports.thimble_pull();
    if (status === Status.Output && address === 0) return "starved";
    for (; address !== 0; address = exports.thimble_pull()) {
      if (take(address, decoder.read(OutputPicture, address)) !== true) exports.thimble_release(address);
    }
  }
  decoder.checkGuards();
  return "done";
}

function play(decoder, stream, take) {
  assert.is(pushSome(decoder, stream), stream.length);
  decoder.exports.thimble_flush();
  return drain(decoder, take);
}

function messagesOf(decoder, picture) {
  const messages = [];
  for (
    let at = decoder.exports.thimble_sei(picture, 0);
    at !== 0;
    at = decoder.exports.thimble_sei(picture, messages.length)
  ) {
    const { type, size } = decoder.read(SeiMessage, at);
    messages.push([type, [...decoder.bytes(at + SeiMessage.bytes, size)]]);
  }
  return messages;
}

/** The tags in output order, when `feed(push, decode, setTag)` gives the stream. */
async function tagsOf(codec, feed) {
  const [decoder, tags] = [await open(codec), []];
  const decode = () => drain(decoder, (_, { tag }) => void tags.push(tag));
  const push = (bytes) => {
    for (let at = pushSome(decoder, bytes); at < bytes.length; at += pushSome(decoder, bytes.subarray(at))) decode();
  };
  feed({ ...decoder.exports, push, decode, setTag: (tag) => decoder.exports.thimble_set(Option.tag, tag) });
  decoder.exports.thimble_flush();
  decode();
  return tags;
}

for (const [codec, stream] of Object.entries(STREAMS)) {
  const units = unitsWith(codec, stream);

  test(`${codec}: tags stay with their pictures however the input is cut`, async () => {
    const each = (step) => tagsOf(codec, (decoder) => units.map((unit, tag) => step(decoder, unit, tag)));
    const whole = await each((d, unit, tag) => [d.setTag(tag), d.push(unit), d.thimble_end_unit(), d.decode()]);
    assert.equal(
      whole.toSorted((a, b) => a - b),
      [...units.keys()],
    );
    assert.equal(await each((d, unit, tag) => [d.setTag(tag), d.push(unit), d.decode()]), whole, "with no ends");
    assert.equal(await each((d, unit, tag) => [d.setTag(tag), d.push(unit)]), whole, "all at once");
    assert.equal(
      await each((d, unit, tag) => [d.push(unit), d.thimble_end_unit(), d.setTag(tag), d.decode()]),
      whole,
      "set late",
    );
    // Every byte has its own tag, and a picture takes that of its slice's first.
    const bytes = Buffer.concat(units);
    const starts = units.map(
      (unit, index) => Buffer.concat(units.slice(0, index + 1)).length - splitUnits(unit).at(-1).length + 3,
    );
    const single = await tagsOf(codec, (d) =>
      [...bytes.keys()].map((at) => [d.setTag(at), d.push(bytes.subarray(at, at + 1))]),
    );
    assert.equal(
      single,
      whole.map((index) => starts[index]),
    );
  });

  test(`${codec}: each picture has its own SEI, and none of a skipped one's`, async () => {
    const marked = unitsWith(codec, stream, (index) => [
      seiUnit(codec, [captionOf(index), [200, Array(index === 1 ? 300 : 1).fill(0)]]),
    ]);
    for (const keyframesOnly of [0, 1]) {
      const decoder = await open(codec, { seiBytes: 128 });
      decoder.exports.thimble_set(Option.keyframesOnly, keyframesOnly);
      let count = 0;
      const take = (address, { tag, flags }) => {
        count++;
        const ours = messagesOf(decoder, address).filter(([type]) => type === 4 || type === 200);
        assert.equal(ours, tag === 1 ? [captionOf(1)] : [captionOf(tag), [200, [0]]]);
        if (tag > 0) assert.is((flags & PictureFlags.SeiLost) !== 0, tag === 1);
      };
      for (const [tag, unit] of marked.entries()) {
        decoder.exports.thimble_set(Option.tag, tag);
        pushSome(decoder, unit);
        drain(decoder, take);
      }
      play(decoder, Buffer.alloc(0), take);
      assert.ok(keyframesOnly ? count > 0 && count < marked.length : count === marked.length);
    }
  });

  test(`${codec}: in key-frame mode a key picture comes at once`, async () => {
    const [decoder, flags] = [await open(codec), []];
    decoder.exports.thimble_set(Option.keyframesOnly, 1);
    pushSome(decoder, units[0]);
    decoder.exports.thimble_end_unit();
    drain(decoder, (_, picture) => void flags.push(picture.flags));
    assert.equal(flags, [PictureFlags.Key]);
  });
}

test("a suffix message joins the picture before it", async () => {
  const decoder = await open("hevc", { seiBytes: 4096 }, SCALAR);
  const [first] = unitsWith("hevc", STREAMS.hevc, undefined, () => [seiUnit("hevc", [[200, [9]]], true)]);
  const found = [];
  play(decoder, first, (address) => void found.push(messagesOf(decoder, address).at(-1)));
  assert.equal(found, [[200, [9]]]);
});

const samplesAt = (decoder, address) => copyFrame(readPicture(decoder, address)[0]).planes;

test("the kept picture outlasts a reset and other formats, which decode as ever", async () => {
  const names = ["plain.hevc", "large.hevc", "deep.hevc", "plain.hevc"];
  const decoder = await open("hevc");
  let [kept, onScreen] = [0, undefined];
  for (const name of names) {
    const [expected, pictures, fresh] = [[], [], await open("hevc")];
    play(fresh, fileBytes(name), (address) => void expected.push(samplesAt(fresh, address)));
    decoder.exports.thimble_reset();
    play(decoder, fileBytes(name), (address) => {
      if (kept) assert.equal(samplesAt(decoder, kept), onScreen);
      if (pictures.push(samplesAt(decoder, address)) < expected.length) return false;
      [kept, onScreen] = [decoder.exports.thimble_keep(address), pictures.at(-1)];
      return true;
    });
    assert.equal(pictures, expected, name);
  }
  assert.is(decoder.read(Sequence, decoder.read(OutputPicture, kept).sequence).width, 96);
});

test("a stream that needs the kept picture's room waits for it, and loses nothing", async () => {
  const probe = await open("hevc");
  const expected = [];
  play(probe, STREAMS.hevc, (address) => void expected.push(samplesAt(probe, address)));
  const { pictures } = probe.read(Sequence, probe.exports.thimble_sequence());
  const decoder = await open("hevc", { width: 96, height: 64, area: 96 * 64, bitDepth: 8, pictures });
  const found = [];
  const take = (address) =>
    found.push(samplesAt(decoder, address)) === 1 && decoder.exports.thimble_keep(address) !== 0;
  assert.is(play(decoder, STREAMS.hevc, take), "starved");
  decoder.exports.thimble_keep(0);
  assert.is(drain(decoder, take), "done");
  assert.equal(found, expected);
});

function semiPlanar(frame, isP010, top, rows) {
  const [y, cb, cr] = frame.planes.map((plane) => samplesOf(plane, bytesPerSample(frame)));
  const shift = isP010 ? 16 - frame.lumaDepth : 0;
  const plane = (count, sample) =>
    Array.from({ length: count }, (_, row) => Array.from({ length: frame.width }, (_, x) => sample(row, x) << shift));
  return [
    plane(rows, (row, x) => y.samples[(top + row) * y.pitch + x]),
    plane(rows / 2, (row, x) => (x & 1 ? cr : cb).samples[(top / 2 + row) * cb.pitch + (x >> 1)]),
  ];
}

for (const [name, format, build] of [
  ["plain.hevc", "Nv12", SCALAR],
  ["plain.hevc", "P010", SCALAR],
  ["plain.hevc", "Nv12", VECTOR],
  ["plain.hevc", "P010", VECTOR],
  ["deep.hevc", "P010", VECTOR],
]) {
  test(`${name} is copied as ${format} with the caller's strides${build.simd ? ", by SIMD" : ""}`, async () => {
    const decoder = await open("hevc", { surfaceBytes: 16384 }, build);
    const { thimble_surface, thimble_surface_room, thimble_copy } = decoder.exports;
    const [luma, size] = [thimble_surface_room(), format === "P010" ? 2 : 1];
    const surface = { format: SurfaceFormat[format], luma, chroma: luma + 8192, lumaStride: 400, chromaStride: 448 };
    decoder.write(Surface, thimble_surface(), surface);
    decoder.bytes(luma, 16384).fill(7);
    let count = 0;
    play(decoder, unitsWith("hevc", fileBytes(name))[0], (address) => {
      // A width that leaves a part of a vector over.
      decoder.write(OutputPicture, address, { width: 42 });
      assert.is(thimble_copy(address, 6, 16), 0);
      const rowsAt = (start, stride, length) =>
        Array.from({ length }, (_, row) => [
          ...samplesOf({ data: decoder.bytes(start + row * stride, 42 * size), stride }, size).samples,
        ]);
      const expected = semiPlanar(readPicture(decoder, address)[0], size === 2, 6, 16);
      assert.equal([rowsAt(luma, 400, 16), rowsAt(surface.chroma, 448, 8)], expected);
      assert.equal(
        [luma + 42 * size, surface.chroma + 42 * size].map((at) => decoder.bytes(at, 1)[0]),
        [7, 7],
      );
      for (const [top, rows] of [
        [1, 2],
        [0, 4096],
        [-2, 2],
        [0, 48],
      ])
        assert.is(thimble_copy(address, top, rows), Status.Misuse);
      decoder.write(Surface, thimble_surface(), { format: SurfaceFormat.Nv12 });
      assert.is(thimble_copy(address, 0, 2), name === "deep.hevc" ? Status.Unsupported : 0);
      count++;
    });
    assert.is(count, 1);
  });
}

test.run();
