import { suite } from "uvu";
import * as assert from "uvu/assert";
import { Decoder } from "../../../src/host";
import { seiMessages } from "../../../src/host/stream/sei";
import { collect, fileBytes, framesOf, inPieces } from "../../support/files";
import { captionOf, seiUnit, unitsWith } from "../../support/sei";

const test = suite("SEI through the library");
const PLAIN = fileBytes("plain.hevc");
const read = (...messages) => [...seiMessages(seiUnit("hevc", messages).subarray(3))];
const bits = (text) =>
  text
    .replaceAll(" ", "")
    .match(/.{1,8}/g)
    .map((byte) => Number.parseInt(byte.padEnd(8, "0"), 2));
const MASTERING = [137, Buffer.from("33c286c41d4c0bb884d03e803d1340420098968000000032", "hex")];
const LIGHT = [144, [3, 232, 1, 144]];

test("each kind of message is read", () => {
  const [mastering, light, caption, plus, user, other] = read(
    ...[MASTERING, LIGHT, captionOf(1), [4, [0xb5, 0, 0x3c, 0, 1, 4, 1]]],
    ...[
      [5, [...Array(16).keys(), ...Array(300).fill(0)]],
      [132, [0]],
      [300, [7]],
    ],
  );
  assert.equal(mastering.masteringDisplay, {
    primaries: { red: [0.68, 0.32], green: [0.265, 0.69], blue: [0.15, 0.06], white: [0.3127, 0.329] },
    maxLuminance: 1000,
    minLuminance: 0.005,
  });
  assert.equal(
    [light.lightLevel, [...caption.ccData], plus.kind],
    [{ maxCll: 1000, maxFall: 400 }, [0xfc, 0, 1], "hdr10plus"],
  );
  assert.equal([user.uuid, [...user.data]], ["00010203-0405-0607-0809-0a0b0c0d0e0f", Array(300).fill(0)]);
  assert.equal([other.kind, other.type, [...other.payload]], ["other", 300, [7]]);
});

test("time codes are read, whole or in part", () => {
  const whole = "1 0 00100 1 0 0 000010111 111011 001010 00001 00011 101";
  const secondsOnly = "1 0 00000 0 0 0 000000010 1 000111 0 00000";
  assert.equal(read([136, bits(`10 ${whole} ${secondsOnly}`)])[0].timeCodes, [
    { hours: 1, minutes: 10, seconds: 59, frames: 23, dropFrame: true },
    { seconds: 7, frames: 2, dropFrame: false },
  ]);
});

test("a message that is too short has no meaning, and one that is cut is left out", () => {
  assert.equal(
    read([137, [1, 2]], [144, [1]], [5, [1]], [4, []]).map(({ kind }) => kind),
    Array(4).fill("other"),
  );
  assert.equal(
    [...seiMessages(seiUnit("hevc", [LIGHT, MASTERING]).subarray(3, 20))].map(({ type }) => type),
    [144],
  );
});

const UNITS = unitsWith(
  "hevc",
  PLAIN,
  (index) => [seiUnit("hevc", [captionOf(index), ...(index === 0 ? [MASTERING, LIGHT] : [])])],
  (index) => [seiUnit("hevc", [[200, [index]]], true)],
);
const captionIn = ({ sei }) => sei.filter(({ kind }) => kind === "captions").map(({ ccData }) => ccData[2]);

async function decodeChunks(chunks, config = {}) {
  const frames = [];
  const decoder = new Decoder({ output: (frame) => frames.push(frame), error: assert.unreachable });
  decoder.configure({ codec: "hevc", ...config });
  for (const chunk of chunks) decoder.decode(chunk);
  await decoder.flush();
  decoder.close();
  return frames;
}

test("messages stay with their pictures through reordering, however the input is cut", async () => {
  const timed = await decodeChunks(UNITS.map((data, timestamp) => ({ data, timestamp })));
  const order = timed.map(({ timestamp }) => [timestamp]);
  assert.not.equal(
    order,
    order.toSorted((a, b) => a - b),
  );
  const cut = await decodeChunks(await collect(inPieces(Buffer.concat(UNITS), 7)));
  for (const frames of [timed, cut, await framesOf(Buffer.concat(UNITS))]) {
    assert.equal(frames.map(captionIn), order);
    assert.equal(
      frames.map(({ sei }) => [...sei.at(-1).payload]),
      order,
    );
  }
});

test("HDR metadata holds to the end of its sequence", async () => {
  const frames = await framesOf(Buffer.concat([...UNITS.slice(0, 5), PLAIN]));
  const stated = frames.map(({ masteringDisplay, lightLevel }) => masteringDisplay?.maxLuminance + lightLevel?.maxFall);
  assert.equal(stated.slice(0, 6), [...Array(5).fill(1400), Number.NaN]);
});

test.run();
