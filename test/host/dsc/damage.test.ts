import { test } from "uvu";
import * as assert from "uvu/assert";
import { PACKINGS } from "../../../src/host/abi/names";
import { extractPps } from "../../../src/host/dsc/options";
import { ThimbleError } from "../../../src/host/errors";
import { seededRandom } from "../../support/core";
import { bytesOf, decode, encode, GUARDED, testFrame } from "../../support/dsc";
import { failureOf } from "../../support/files";

const HEADER_BYTES = 132;
const SLICES = { sliceWidth: 60, sliceHeight: 30 };
const source = testFrame({ width: 180, height: 90 });

/** The slices in which two pictures differ, as "x,y" of their corners. */
function differingSlices(a, b) {
  const slices = new Set();
  a.planes.forEach(({ data, stride }, plane) => {
    data.forEach((sample, at) => {
      if (sample === b.planes[plane].data[at]) return;
      slices.add(`${(at % stride) - (at % 60)},${30 * Math.floor(at / stride / 30)}`);
    });
  });
  return [...slices].sort();
}

/** Where a line's chunk of the middle slice lies. At 8 bits a pixel, a chunk has a byte for each pixel. */
const middleChunk = (line) => HEADER_BYTES + (30 + line) * 180 + 60;

test("a damaged slice spoils only itself, and is reported", async () => {
  const stream = await encode(source, SLICES);
  const { frame: whole } = await decode(stream);
  for (const [line, fill] of [
    [0, 0],
    [3, 255],
    [12, 0x55],
    [20, 0],
  ]) {
    const { frame, warnings } = await decode(stream.slice().fill(fill, middleChunk(line), middleChunk(line) + 60));
    assert.equal(differingSlices(frame, whole), ["60,30"]);
    assert.equal([warnings.length, frame.concealed], [1, true]);
    assert.match(warnings[0], "the slice at 60,30 is damaged");
  }
});

test("a short variable-rate slice spoils only itself", async () => {
  const stream = await encode(source, { ...SLICES, variableRate: true });
  const view = Buffer.from(stream);
  const pieces = [view.subarray(0, HEADER_BYTES)];
  for (let at = HEADER_BYTES, chunk = 0; at < view.length; at += 2 + view.readUInt16BE(at), chunk++) {
    const isDropped = chunk % 3 === 1 && chunk >= 3 * 45 && chunk < 3 * 60;
    pieces.push(isDropped ? Buffer.alloc(2) : view.subarray(at, at + 2 + view.readUInt16BE(at)));
  }
  const { frame, warnings } = await decode(Buffer.concat(pieces));
  assert.equal(differingSlices(frame, (await decode(stream)).frame), ["60,30"]);
  assert.match(warnings.join("|"), /^the slice at 60,30 is damaged: it runs out of data[^|]*$/);
});

test("wrong chunk lengths strike at the same line on any number of threads", async () => {
  // Wide slices keep few chunks in flight, so a batch of lines reaches well past them.
  const frame = testFrame({ width: 1200, height: 64, content: "flat" });
  const view = Buffer.from(await encode(frame, { sliceWidth: 600, sliceHeight: 64, variableRate: true }));
  const padded = (chunk, length) => Buffer.concat([Uint8Array.of(length >> 8, length), chunk.subarray(2)], 602);
  const resized = {
    "a chunk is longer": (chunk) => padded(chunk, 601),
    "runs out of data": () => Buffer.alloc(2),
    "is damaged": (chunk) => padded(chunk, 600),
  };
  for (const [message, resize] of Object.entries(resized)) {
    const pieces = [view.subarray(0, HEADER_BYTES)];
    for (let at = HEADER_BYTES, index = 0; at < view.length; at += 2 + view.readUInt16BE(at), index++) {
      const chunk = view.subarray(at, at + 2 + view.readUInt16BE(at));
      pieces.push(index % 2 === 1 && index > 2 * 31 ? resize(chunk) : chunk);
    }
    const [alone, shared] = await Promise.all([1, 2].map((threads) => decode(Buffer.concat(pieces), { threads })));
    assert.match(alone.warnings[0], message);
    assert.equal([shared.warnings, bytesOf(shared.frame)], [alone.warnings, bytesOf(alone.frame)]);
  }
});

test("a file that is cut short still gives the slices that are whole", async () => {
  const stream = await encode(source, SLICES);
  const { frame, warnings } = await decode(stream.subarray(0, HEADER_BYTES + 75 * 180));
  assert.equal(differingSlices(frame, (await decode(stream)).frame), ["0,60", "120,60", "60,60"]);
  assert.equal(warnings, ["the stream ends early, in the chunks of line 75"]);
  assert.is((await decode(stream.subarray(0, HEADER_BYTES))).warnings.length, 1);
});

test("a header cannot claim a huge picture with no data for it", async () => {
  const stream = Buffer.from(await encode(source, SLICES));
  // pic_height and pic_width
  stream.writeUint32BE(0x1f40_1f2c, 10);
  assert.match((await failureOf(decode(stream))).message, "far too little data for 7980x8000");
});

function mutate(stream, random) {
  const bytes = stream.slice(0, random(8) === 0 ? 1 + random(stream.length) : undefined);
  const span = [16, 110, 110, bytes.length, bytes.length][random(5)];
  for (let count = 1 + random(4); count > 0; count--) {
    const at = random(Math.min(span, bytes.length));
    bytes[at] = [random(256), bytes[at] ^ (1 << random(8)), 0, 255][random(4)];
  }
  return bytes;
}

/** The module may refuse, but only with an error of ours. */
async function outcomeOf(work) {
  try {
    return await work;
  } catch (error) {
    if (!(error instanceof ThimbleError)) throw error;
    return "refused";
  }
}

test("mutated streams, wrappers and parameter sets never trap or write past a region", async () => {
  const random = seededRandom(2026);
  const cases = [
    [{}, { sliceWidth: 25 }],
    [{ depth: 16 }, { bitsPerPixel: 40, variableRate: true }],
    [
      { sampling: 422, depth: 10 },
      { sliceWidth: 26, variableRate: true },
    ],
    [{ sampling: 422 }, { version: "1.1" }],
    [{ sampling: 420 }, { sliceWidth: 8 }],
    ...PACKINGS.slice(1).map((packing) => [{ sampling: 420, width: 47, height: 21 }, { packing }]),
  ];
  const seen = {};
  for (const [picture, options] of cases) {
    const frame = testFrame({ width: 48, height: 24, ...picture });
    const stream = await encode(frame, options);
    for (let round = 0; round < Number(process.env.THIMBLE_MUTATIONS ?? 60); round++) {
      const mutant = mutate(stream, random);
      const decoding = decode(mutant, GUARDED).then(({ warnings }) => (warnings.length > 0 ? "concealed" : "decoded"));
      const outcomes = [await outcomeOf(decoding)];
      const pps = mutate(extractPps(stream), random);
      outcomes.push(
        await outcomeOf(encode(frame, { ...GUARDED, pps, packing: options.packing }).then(() => "encoded")),
      );
      for (const outcome of outcomes) seen[outcome] = (seen[outcome] ?? 0) + 1;
    }
  }
  assert.ok(
    ["refused", "concealed", "decoded", "encoded"].every((outcome) => seen[outcome] > 20),
    JSON.stringify(seen),
  );
});

test.run();
