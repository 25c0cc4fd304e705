import { createReadStream } from "node:fs";
import { Readable } from "node:stream";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { decodeFile } from "../../../src/host";
import { FieldWeaver } from "../../../src/host/decode/fields";
import { defaultThreads } from "../../../src/host/driver/options";
import { copyFrame, createFrame, UNKNOWN_COLOUR } from "../../../src/host/frame";
import { concatenate } from "../../../src/host/stream/nal";
import { EXPECTED, failureOf, fileBytes, filePath, framesOf, inPieces, md5Of, unitsOf } from "../../support/files";

test("takes paths, bytes, blobs and both kinds of stream", async () => {
  const [path, bytes] = [filePath("plain.mp4"), fileBytes("plain.mp4")];
  for (const source of [
    path,
    bytes.buffer,
    new Blob([bytes]),
    createReadStream(path),
    Readable.toWeb(createReadStream(path)),
  ]) {
    assert.is(md5Of(await framesOf(source)), EXPECTED["plain.mp4"].coded);
  }
  assert.instance(await failureOf(framesOf(42)), TypeError);
});

test("follows changes of size, depth and chroma format, moving to the build that each needs", async () => {
  const names = ["live.hevc", "plain.hevc", "large.hevc", "deep.hevc", "studio.hevc", "plain.hevc"];
  const expected = (await Promise.all(names.map((name) => framesOf(filePath(name))))).flat();
  for (const threads of [1, 2, undefined]) {
    assert.is(md5Of(await framesOf(inPieces(concatenate(names.map(fileBytes)), 700), { threads })), md5Of(expected));
  }
});

test("threads join when the pictures become large enough to share", async () => {
  const seen = [];
  const onEnd = ({ threads }) => seen.push(threads);
  for (const names of [["live.hevc"], ["live.hevc", "large.hevc"]]) {
    await framesOf(concatenate(names.map(fileBytes)), { threads: undefined, onEnd });
  }
  assert.equal(seen, [1, defaultThreads()]);
});

test("a build that takes over knows the parameter sets that came before", async () => {
  const [first, ...rest] = await unitsOf("deep.hevc");
  const slice = Buffer.from(first).indexOf(Uint8Array.of(0, 0, 1, 20 << 1));

  const [plain] = await unitsOf("plain.hevc");
  // A slice of a reserved type, which decoders ignore, parts the parameter sets from the picture that needs them.
  const stray = Uint8Array.of(0, 0, 1, 22 << 1, 1, 0x80);
  const frames = await framesOf(concatenate([plain, first.subarray(0, slice), stray, first.subarray(slice), ...rest]));
  assert.is(md5Of(frames.slice(1)), EXPECTED["deep.hevc"].coded);
});

test("takes a NAL unit far larger than the first", async () => {
  const [first, ...rest] = await unitsOf("live.hevc");
  const filler = concatenate([
    Uint8Array.of(0, 0, 1, 38 << 1, 1),
    new Uint8Array(3 << 20).fill(255),
    Uint8Array.of(0x80),
  ]);
  assert.is(
    md5Of(await framesOf(concatenate([first, rest[0], filler, ...rest.slice(1)]))),
    EXPECTED["live.hevc"].coded,
  );
});

test("reads only as frames are asked for, and closes the source when the loop is left", async () => {
  let [given, isClosed] = [0, false];
  const endless = (async function* () {
    try {
      for (; ; given++) yield fileBytes("live.hevc");
    } finally {
      isClosed = true;
    }
  })();
  let count = 0;
  for await (const _ of decodeFile(endless)) if (++count === 30) break;
  await new Promise(setImmediate);
  assert.equal([given, isClosed], [2, true]);
});

test("a signal stops a read that would wait for ever", async () => {
  const controller = new AbortController();
  const silent = new ReadableStream({ start: (stream) => stream.enqueue(fileBytes("live.hevc")) });
  setTimeout(() => controller.abort(), 50);
  assert.is((await failureOf(framesOf(silent, { signal: controller.signal }))).name, "AbortError");
});

test("a borrowed frame is closed when the next is asked for", async () => {
  const [frame] = await framesOf(filePath("live.hevc"), { borrow: true });
  assert.throws(() => frame.toRgba(), /closed/);
});

test("a loss is concealed and flagged, and is thrown at the end when nobody listens", async () => {
  const lossy = concatenate(
    (await unitsOf("live.hevc")).map((unit, index) => (index === 2 ? unit.subarray(0, 16) : unit)),
  );
  const warnings = [];
  const frames = await framesOf(lossy, { onWarning: (warning) => warnings.push(warning.kind) });
  assert.equal(
    [frames.length, frames[1].concealed, frames[2].concealed, frames[11].concealed, warnings[0]],
    [12, false, true, false, "damaged"],
  );
  assert.is((await failureOf(framesOf(lossy))).kind, "damaged");
});

test("weaves fields by parity, and doubles the rows of one that is left alone", () => {
  const format = { width: 1, height: 2, chromaFormat: 0, lumaDepth: 8, chromaDepth: 8, colour: UNKNOWN_COLOUR };
  const weaver = new FieldWeaver();
  const add = (field, ...rows) =>
    Array.from(weaver.add({ ...createFrame(format, Uint8Array.from(rows)), field }), (frame) => copyFrame(frame));
  const frames = [...add("bottom", 1, 2), ...add("top", 3, 4), ...add("top", 5, 6), ...weaver.finish()];
  assert.equal(
    frames.map(({ planes }) => [...planes[0].data]),
    [
      [3, 1, 4, 2],
      [5, 5, 6, 6],
    ],
  );
  assert.is(frames[0].fieldOrder, "bottom-first");
});

test("a stream of fields gives frames", async () => {
  const frames = await framesOf(filePath("fields.hevc"));
  assert.equal(
    frames.map(({ height, fieldOrder }) => [height, fieldOrder]),
    [
      [128, "top-first"],
      [128, "top-first"],
    ],
  );
});

test.run();
