import { suite } from "uvu";
import * as assert from "uvu/assert";
import { OutputPicture, Status } from "../../src/host/abi";
import { describeFile } from "../../src/host/decode/describe-targets";
import { sizedModule } from "../../src/host/device";
import { pushSome } from "../../src/host/driver/exports";
import { ModuleInstance } from "../../src/host/module/instance";
import { compileBinary } from "../../src/host/module/load";
import { profileFeatures, profileLimits } from "../../src/host/profiles";
import { profilePath, profileWith } from "../support/device";
import { clipOf, encodeClip, scene } from "../support/encoding";
import { failureOf, fileBytes, framesOf, md5Of } from "../support/files";

const test = suite("decoding in less memory than a stream declares");

/** A device's module with guards. Unoptimised, it compiles in seconds. */
async function device(codec, changes) {
  const name = `${codec}-dec`;
  const profile = profileWith({ modules: [name], ...changes });
  const features = { ...profileFeatures(profile, name), guards: true, optimize: false };
  return sizedModule(name, features, profileLimits(profile, name));
}

const decodeOn = async (codec, changes, stream, onWarning = assert.unreachable) =>
  framesOf(stream, { wasm: (await device(codec, changes)).wasm, verify: true, onWarning });
const refusalOn = async (codec, changes, stream) => (await failureOf(decodeOn(codec, changes, stream))).message;
const sized = (width, height, count) => ({ "picture.width": width, "picture.height": height, "picture.count": count });

const PACKED = { "picture.bitDepth": 10, "picture.packed": true, "lineBuffers.width": 256 };

for (const codec of ["hevc", "vvc"]) {
  test(`${codec}: packed pictures give the same frames in five eighths of the room`, async () => {
    // The chroma rows end with half a group of samples.
    const { stream, pictures } = await encodeClip(codec, clipOf(198, 146, 4, scene(), 10), { preset: "fast" });
    assert.is(md5Of(await decodeOn(codec, PACKED, stream)), md5Of(pictures));
    const { regions, limits } = await device(codec, PACKED);
    const unpackedBytes = limits.pictures * limits.area * 3;
    assert.ok(regions.find(({ name }) => name === "pictures").bytes < 0.7 * unpackedBytes);
  });

  test(`${codec}: line buffers need only be as wide as a tile that is closed to the filters`, async () => {
    const frames = clipOf(640, 136, 3, scene(), 10);
    const { stream, pictures } = await encodeClip(codec, frames, { preset: "fast", limits: { lineWidth: 384 } });
    const lines = (width) => ({ ...PACKED, ...sized(640, 136, 4), "lineBuffers.width": width });
    assert.is(md5Of(await decodeOn(codec, lines(384), stream)), md5Of(pictures));
    assert.match(await refusalOn(codec, lines(256), stream), /the widest tile is 3\d\d wide, and the line buffers 256/);
    const whole = await encodeClip(codec, frames.slice(0, 1), { preset: "fast" });
    assert.match(
      await refusalOn(codec, lines(384), whole.stream),
      "the pictures are 640 wide, and the line buffers 384",
    );
  });
}

test("a packed build leaves 8-bit pictures as they are", async () => {
  const stream = fileBytes("plain.hevc");
  assert.is(md5Of(await decodeOn("hevc", PACKED, stream)), md5Of(await framesOf(stream)));
});

test("firmware reads a packed picture as the manual lays it out, or has a row unpacked", async () => {
  const { stream, pictures } = await encodeClip("hevc", clipOf(40, 16, 1, scene(), 10), { preset: "fast" });
  const instance = await ModuleInstance.create(await compileBinary((await device("hevc", PACKED)).wasm));
  const { exports } = instance;
  instance.open();
  pushSome(instance, stream);
  exports.thimble_flush();
  assert.equal([exports.thimble_decode(), exports.thimble_decode()], [Status.Sequence, Status.Output]);
  const address = exports.thimble_pull();
  const { isPacked, y, lumaStride } = instance.read(OutputPicture, address);
  const { data, stride } = pictures[0].planes[0];
  const expected = data.slice(3 * stride, 3 * stride + 80);

  assert.equal([isPacked, lumaStride], [1, 50]);
  const row = Buffer.from(instance.bytes(y + 3 * lumaStride, lumaStride));
  const sampleAt = (x) => (row.readUint16LE((10 * x) >> 3) >> ((10 * x) & 7)) & 1023;
  assert.equal(
    Uint16Array.from({ length: 40 }, (_, x) => sampleAt(x)),
    new Uint16Array(expected.buffer),
  );
  exports.thimble_input_room();
  const own = exports.thimble_input();
  assert.is(exports.thimble_row(address, 0, 3, own), own);
  assert.equal(instance.bytes(own, 80).slice(), expected);
  instance.close();
});

const ONE_PICTURE = { ...sized(192, 320, 1), "picture.verticalRange": 32 };
/** It moves down as fast as the bound allows, so blocks come from just below what has been decoded over. */
const falling = (speed) =>
  clipOf(
    192,
    320,
    5,
    (x, y, time, plane) => 128 + 100 * Math.sin((y - speed * time) / 50 + 2 * Math.sin(x / 7) + plane),
  );
const bounded = encodeClip("hevc", falling(30), { preset: "fast", limits: { pictures: 1 } });

test("a stream with one reference and bounded motion is decoded over that reference", async () => {
  const { stream, pictures } = await bounded;
  assert.is(md5Of(await decodeOn("hevc", ONE_PICTURE, stream)), md5Of(pictures));
  assert.ok((await describeFile(stream)).targets.find(({ target }) => target === "monitor").fits);
});

test("one that does not qualify is refused with what it needs", async () => {
  const { stream } = await encodeClip("hevc", falling(2), { preset: "fast" });
  assert.match(await refusalOn("hevc", ONE_PICTURE, stream), /keeps 2 pictures.*stays within 32 rows/);
  const narrow = { ...ONE_PICTURE, "picture.verticalRange": 16 };
  assert.match(
    await refusalOn("hevc", narrow, (await bounded).stream),
    "motion may reach 32 rows, and the limit is 16",
  );
});

test("one that breaks its bound is damaged, and each frame is right or says that it is not", async () => {
  const { units } = await bounded;
  const free = await encodeClip("hevc", falling(40), { preset: "fast", searchRange: 64, limits: { pictures: 2 } });
  const warnings = [];
  const stream = Buffer.concat([units[0], ...free.units.slice(1)]);
  const frames = await decodeOn("hevc", ONE_PICTURE, stream, ({ message }) => warnings.push(message));
  const reference = await framesOf(stream);
  assert.match(warnings[0], "is damaged");
  assert.ok(frames.every((frame, index) => frame.concealed || md5Of([frame]) === md5Of([reference[index]])));
});

test("a lost picture is concealed in one picture too", async () => {
  const { units } = await bounded;
  const frames = await decodeOn("hevc", ONE_PICTURE, Buffer.concat(units.toSpliced(2, 1)), () => {});
  assert.equal(
    frames.map(({ concealed }) => concealed),
    [false, false, true, true, true],
  );
  assert.is(md5Of([frames[2]]), md5Of([frames[1]]));
});

test("a device needs room for the pictures that a stream uses, and not for those that it declares", async () => {
  const { stream, pictures } = await encodeClip("hevc", clipOf(96, 64, 2, scene()), { preset: "best" });
  const description = await describeFile(stream);
  assert.is(description.picturesUsed, 2);
  assert.ok(description.pictures > 2);
  assert.is(md5Of(await framesOf(stream, { target: profilePath(sized(96, 64, 2)) })), md5Of(pictures));
  const refusal = await failureOf(framesOf(stream, { target: profilePath(sized(96, 64, 1)) }));
  assert.match(refusal.message, "the stream keeps 2 pictures, and there is room for 1");
});

test.run();
