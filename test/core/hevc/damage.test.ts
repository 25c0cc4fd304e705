import { test } from "uvu";
import * as assert from "uvu/assert";
import { seededRandom } from "../../support/core";
import { decodeAll, Flag, md5Of, openDecoder, splitUnits } from "../../support/decoder-module";
import { debugBuild, isSlice, STREAMS, spsOf, startsPicture, typeOf } from "./streams";

const decode = async (bytes) => decodeAll(await openDecoder(await debugBuild()), bytes);
const concealed = (pictures) => pictures.map(({ flags }) => Number((flags & Flag.concealed) !== 0));
const meanError = (a, b) => a.reduce((sum, value, at) => sum + Math.abs(value - b[at]), 0) / a.length;

function damage(bytes, random) {
  const copy = Buffer.from(bytes);
  // Half of the streams are hit in their headers, which few of their bytes are.
  const starts = splitUnits(copy).map((unit) => unit.byteOffset - copy.byteOffset);
  const inHeaders = random(2) === 0;
  for (let hits = 1 + random(4); hits > 0; hits--) {
    copy[inHeaders ? starts[random(starts.length)] + 3 + random(24) : random(copy.length)] ^= 1 << random(8);
  }
  return copy;
}

test("headers that no decoder should take are refused by name", async () => {
  const rest = splitUnits(STREAMS.tools.bytes).filter((unit) => typeOf(unit) !== 33);
  for (const [sps, message] of [
    [{ width: 16896 }, "a picture of 16896x64 is larger than level 6.2 allows"],
    [{ width: 8192, height: 8192 }, "a picture of 8192x8192 is larger than level 6.2 allows"],
    [{ pictures: 17 }, "the stream keeps 17 pictures, and level 6.2 allows 16"],
    [{ width: 8192, height: 4320, pictures: 7 }, "the stream keeps 7 pictures, and level 6.2 allows 6"],
    [{ width: 374 }, "374x64 is not a multiple of its smallest block"],
    [{ cropRight: 32 }, "conformance window leaves no samples"],
    [{ depth: 16 }, "samples of more than 12 bits"],
    [{ extension: "10000000000010000" }, "extended precision processing"],
    [{ extension: "10000000000000001" }, "CABAC bypass alignment"],
    [{ extension: "00010000" }, "screen content coding"],
  ]) {
    const { pictures, errors } = await decode(Buffer.concat([spsOf(sps), ...rest]));
    assert.match(errors[0].message, message);
    assert.is(pictures.length, 0);
  }
});

test("what is not HEVC is named", async () => {
  assert.match((await decode(Buffer.from("just some text"))).errors[0].message, "no start code");
  assert.match((await decode(spsOf({}))).errors[0].message, "holds no picture");
});

test("a stream cut short gives the pictures before the cut exactly, and the last one concealed", async () => {
  const { bytes } = STREAMS.wavefronts;
  const whole = await decode(bytes);
  const slice = splitUnits(bytes).filter(startsPicture)[4];
  const { pictures, errors } = await decode(bytes.subarray(0, slice.byteOffset - bytes.byteOffset + slice.length - 6));
  assert.match(errors[0].message, "damaged or cut short");
  assert.equal(concealed(pictures), [0, 0, 0, 0, 1]);
  assert.is(md5Of(pictures.slice(0, 4)), md5Of(whole.pictures.slice(0, 4)));
});

test("lost slices and pictures are concealed from the picture before, until the next random access point", async () => {
  const units = splitUnits(STREAMS.wavefronts.bytes);
  const slices = units.filter(isSlice);
  const whole = (await decode(STREAMS.wavefronts.bytes)).pictures;
  for (const lost of [[3], [4], [5], [3, 4, 5]]) {
    const { pictures, errors } = await decode(
      Buffer.concat(units.filter((unit) => !lost.includes(slices.indexOf(unit)))),
    );
    assert.match(errors[0].message, "is missing");
    assert.equal(concealed(pictures), [0, 1, 1, 0, 0, 0]);
    assert.ok(meanError(pictures[1].samples, whole[1].samples) <= meanError(whole[0].samples, whole[1].samples));
    assert.is(md5Of(pictures.slice(3)), md5Of(whole.slice(3)));
  }
});

test("random damage never traps or writes outside a region, and threads end as one thread does", async () => {
  const wasm = await debugBuild({ threads: true });
  const decoders = await Promise.all(
    [1, 2, 3, 4].map((schedule) => openDecoder(wasm, { threads: schedule, schedule })),
  );
  const random = seededRandom(1);
  const streams = Object.values(STREAMS);
  let reported = 0;
  try {
    for (let round = 0; round < 140; round++) {
      const bytes =
        round < streams.length ? streams[round].bytes : damage(streams[round % streams.length].bytes, random);
      const [serial, ...threaded] = decoders.map((decoder) => {
        const { pictures, errors } = decodeAll(decoder, bytes);
        return { md5: md5Of(pictures), flags: concealed(pictures), errors: errors.map(({ message }) => message) };
      });
      for (const result of threaded) assert.equal(result, serial, `round ${round}`);
      if (round < streams.length) assert.is(serial.md5, streams[round].md5);
      reported += Number(serial.errors.length > 0);
    }
  } finally {
    for (const decoder of decoders) decoder.close();
  }
  assert.ok(reported > 50);
});

test.run();
