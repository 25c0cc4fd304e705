import { test } from "uvu";
import * as assert from "uvu/assert";
import { Sequence } from "../../../../src/host/abi";
import { u } from "../filter/aps-writer";
import { Counter, decode, Option, openSession } from "./harness";
import { Nal, nalUnit, Writer } from "./stream-writer";

const writer = new Writer();
const plain = writer.lowDelay(4);
const expected = (await decode(plain)).column("md5");
const flagged = (session) => session.column("isConcealed").map(Number);

test("a plain stream gives the luma that FFmpeg gives", () => {
  assert.equal(expected, [
    "d9ffb1ea66d3854224d66f067d8df42c",
    "94043ea67d1ff89d88e6ee7ef93fd517",
    "28aa26ebe6a678c441c54ab5ac4a1b4d",
    "a6a9c12531ad351dfd04cc6d13e64f34",
  ]);
});

test("input may be cut anywhere, and may be length-prefixed", async () => {
  const byBytes = await openSession();
  for (const byte of Buffer.concat(plain.flat())) byBytes.push([byte]);
  assert.equal(byBytes.flush().column("md5"), expected);
  const prefixed = await openSession();
  prefixed.exports.thimble_set(Option.lengthSize, 2);
  prefixed.feed(plain.flat().map((unit) => Buffer.concat([Buffer.of(0, unit.length - 3), unit.subarray(3)])));
  assert.equal([prefixed.flush().column("md5"), prefixed.errors], [expected, []]);
});

test("without reordering, each picture comes out before the next one's data", async () => {
  const session = await openSession();
  assert.equal(
    plain.map((picture) => session.feed(picture).frames.length),
    [1, 2, 3, 4],
  );
});

test("order counts go on past the wrap of their low bits", async () => {
  assert.equal((await decode(writer.lowDelay(4, Nal.Cra, 254))).column("poc"), [254, 255, 256, 257]);
});

test("joining at a CRA picture gives nothing before it, nor its RASL pictures", async () => {
  const open = new Writer({ reorder: 1 });
  const later = [
    open.parameterSets(),
    open.picture(Nal.Cra, 4, { kept: [2] }),
    open.picture(Nal.Rasl, 3, { reference: 2, kept: [4] }),
    open.picture(Nal.Trail, 5, { reference: 4 }),
  ];
  const whole = await decode([open.lowDelay(3), later]);
  const joined = await decode([open.lowDelay(3).slice(1), later]);
  assert.equal([whole.column("poc"), joined.column("poc"), joined.errors], [[0, 1, 2, 3, 4, 5], [4, 5], []]);
  assert.equal(joined.column("md5"), whole.column("md5").slice(4));
});

test("joining at a GDR picture gives pictures from its recovery point on", async () => {
  const session = await decode([
    writer.parameterSets(),
    writer.picture(Nal.Gdr, 10, { reference: 9, recovery: 2 }),
    [11, 12, 13].map((poc) => writer.picture(Nal.Trail, poc, { reference: poc - 1 })),
  ]);
  assert.equal([session.column("poc"), flagged(session), session.errors], [[12, 13], [0, 0], []]);
});

test("a lost slice takes the samples of the picture before, until the next random access point", async () => {
  const sliced = new Writer({ slicePerRow: true, height: 96 });
  const whole = await decode(sliced.lowDelay(4));
  for (const row of [0, 1, 2]) {
    const pictures = sliced.lowDelay(4);
    pictures[2].splice(1 + row, 1);
    const session = await decode([pictures, sliced.lowDelay(4)]);
    assert.equal(session.errors, ["part of the picture with order count 2 is missing"]);
    assert.equal(flagged(session), [0, 0, 1, 1, 0, 0, 0, 0]);
    assert.equal(session.column("md5").slice(4), whole.column("md5"));
    const patched = Buffer.from(whole.frames[2].luma);
    whole.frames[1].luma.copy(patched, 96 * 32 * row, 96 * 32 * row, 96 * 32 * (row + 1));
    assert.ok(session.frames[2].luma.equals(patched) && !patched.equals(whole.frames[2].luma));
  }
});

test("a lost picture is stood in for by the one before", async () => {
  const session = await decode(plain.toSpliced(2, 1));
  assert.equal(
    [session.column("poc"), flagged(session)],
    [
      [0, 1, 2, 3],
      [0, 0, 1, 1],
    ],
  );
  assert.equal([session.frames[2].md5, session.errors], [expected[1], ["the picture with order count 2 is missing"]]);
  assert.equal(session.column("tag"), [0, 0, -1, 0]);
});

test("after a lost IDR picture the others still come, in order", async () => {
  const session = await decode([plain, plain.slice(1), plain]);
  assert.equal(session.column("poc"), [0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3]);
  assert.equal(flagged(session), [0, 0, 0, 0, 1, 1, 1, 1, 0, 0, 0, 0]);
});

test("a gradual refresh ends the flagging of pictures after a loss", async () => {
  const after = (poc) => writer.picture(Nal.Trail, poc, { reference: poc - 1 });
  const refresh = writer.picture(Nal.Gdr, 4, { reference: 3, recovery: 1 });
  assert.equal(flagged(await decode([plain.toSpliced(2, 1), refresh, after(5), after(6)])), [0, 0, 1, 1, 1, 0, 0]);
});

test("a chroma location that the stream calls unknown is reported as the default", async () => {
  for (const [chromaLocation, reported] of [
    [5, 5],
    [6, 0],
  ]) {
    const { instance, exports, errors } = await decode(new Writer({ chromaLocation }).lowDelay(1));
    assert.equal([errors, instance.words(exports.thimble_sequence(), 19)[18]], [[], reported]);
  }
});

test("an alternative transfer holds through a later key frame that leaves it out", async () => {
  const hlg = nalUnit(Nal.Sei, `${u(8, 147)}${u(8, 1)}${u(8, 18)}1`);
  const { instance, exports, errors, sequences } = await decode([hlg, plain, plain]);
  assert.equal([errors, sequences.length, instance.read(Sequence, exports.thimble_sequence()).transfer], [[], 1, 18]);
});

test("a change of size and depth is reported, and takes effect", async () => {
  const other = new Writer({ width: 40, height: 24, bitDepth: 10, cropRight: 2 }).lowDelay(2);
  const session = await decode([plain, other, plain]);
  const [first, second] = [
    [96, 64, 96, 64, 1, 8],
    [40, 24, 38, 24, 1, 10],
  ];
  assert.equal(session.sequences, [first, second, first]);
  assert.equal(session.column("md5"), [...expected, ...(await decode(other)).column("md5"), ...expected]);
});

test("unknown units, unknown SEI, repeated parameter sets and other layers change nothing", async () => {
  const oddities = [
    [4, 11, 26, 31].map((type) => nalUnit(type, "10101011")),
    nalUnit(Nal.Sei, "11001000111111110000000110000000"),
    nalUnit(Nal.Sps, "0111".padEnd(40, "1")),
    writer.parameterSets(),
    nalUnit(Nal.Trail, "1".repeat(40), 0, 1),
  ];
  const session = await decode(plain.map((picture) => [picture, oddities]));
  assert.equal([session.column("md5"), session.errors], [expected, []]);
  assert.is(session.exports.thimble_get(Counter.upperLayerUnits), 4);
});

test("key frames only can be switched on at once, and off at the next key frame", async () => {
  const session = (await openSession()).feed(plain.slice(0, 2));
  session.exports.thimble_set(Option.keyframesOnly, 1);
  session.feed(plain.slice(2), writer.lowDelay(2, Nal.Cra, 4));
  session.exports.thimble_set(Option.keyframesOnly, 0);
  session.feed(writer.picture(Nal.Trail, 6, { reference: 5 }), writer.lowDelay(2, Nal.Cra, 7)).flush();
  assert.equal(
    [session.column("poc"), session.column("isKey").map(Number), session.errors],
    [[0, 1, 4, 7, 8], [1, 0, 1, 1, 0], []],
  );
});

test("a temporal layer can be dropped at once, and taken up again at an STSA picture", async () => {
  const pair = (poc, type = Nal.Trail) => [
    writer.picture(type, poc, { reference: poc - 1, temporalId: 1 }),
    writer.picture(Nal.Trail, poc + 1, { reference: poc - 1 }),
  ];
  const session = (await openSession()).feed(plain[0], pair(1));
  session.exports.thimble_set(Option.maxTemporalId, 0);
  session.feed(pair(3));
  session.exports.thimble_set(Option.maxTemporalId, 7);
  session.feed(pair(5), pair(7, Nal.Stsa), pair(9)).flush();
  assert.equal([session.column("poc"), session.errors], [[0, 1, 2, 4, 6, 7, 8, 9, 10], []]);
});

test("headers alone count the pictures, whatever the limits", async () => {
  const session = await openSession({ width: 8, height: 8, area: 64, lineWidth: 8, pictures: 1 });
  session.exports.thimble_set(Option.headersOnly, 1);
  session.feed(plain).flush();
  assert.equal([session.exports.thimble_get(Counter.codedPictures), session.frames, session.errors], [4, [], []]);
});

test.run();
