import { test } from "uvu";
import * as assert from "uvu/assert";
import { decode } from "./harness";
import { Nal, typeOf, Writer } from "./stream-writer";

const good = new Writer().lowDelay(2);
const expected = (await decode(good)).column("md5");

/** The first error that some units give. The decoder must then take a good stream as if nothing had happened. */
async function errorOf(units, limits) {
  const session = await decode([units, good], limits);
  assert.equal(session.column("md5").slice(-2), expected);
  return session.errors[0];
}

const withFormat = (format) => [new Writer(format).parameterSets(), good[0].at(-1)];

test("a size that the standard forbids is named", async () => {
  assert.is(
    await errorOf(withFormat({ width: 374 })),
    "a picture size of 374x64 is not a multiple of the smallest coding block",
  );
  assert.is(await errorOf(withFormat({ cropRight: 96 })), "the SPS has the conformance window out of range");
  assert.is(await errorOf(withFormat({ width: 4 })), "the SPS has the picture's width out of range");
  assert.is(await errorOf(withFormat({ width: 20000 })), "a picture of 20000x64 is larger than level 6.2 allows");
});

test("what the device or Thimble lacks is named", async () => {
  assert.is(await errorOf(withFormat({ width: 264 })), "the pictures are 264x64, and the limit is 256x256");
  assert.is(
    await errorOf(withFormat({ bitDepth: 10 }), { bitDepth: 8 }),
    "the samples have 10 bits, and the limit is 8",
  );
  assert.match(await errorOf(withFormat({ bitDepth: 12 })), "more than 10 bits");
});

test("a missing or broken header is named", async () => {
  const [sps, pps, slice] = good[0];
  assert.is(await errorOf([sps, slice]), "a picture needs PPS 0, which is missing");
  assert.is(await errorOf([pps, slice]), "a picture needs SPS 0, which is missing");
  assert.match(await errorOf([sps.subarray(0, 18), pps, slice]), /^the SPS /);
  const headless = new Writer({ slicePerRow: true }).lowDelay(2);
  assert.is(
    await errorOf([headless[0], headless[1].filter((unit) => typeOf(unit) !== Nal.Header)]),
    "a slice has no picture header",
  );
});

test("a slice that is cut short or sent twice still leaves its picture", async () => {
  const [first, [header, upper, lower]] = new Writer({ slicePerRow: true }).lowDelay(2);
  const cut = await decode([first.slice(0, -1), first.at(-1).subarray(0, -2)]);
  assert.equal(
    [cut.column("isConcealed"), cut.errors],
    [[true], ["the picture with order count 0 is damaged or cut short"]],
  );
  const repeated = await decode([first, header, upper, upper, lower]);
  assert.equal(repeated.errors, ["a slice covers a part of its picture that is decoded already"]);
  assert.equal(repeated.column("md5"), (await decode([first, header, upper, lower])).column("md5"));
});

test("a stream with no random access point says so", async () => {
  assert.equal((await decode(good[1])).errors, ["the input holds no picture that decoding can start at"]);
});

test.run();
