import { test } from "uvu";
import * as assert from "uvu/assert";
import { concatenate, nalUnits } from "../../../src/host/stream/nal";
import { ParameterSetLog } from "../../../src/host/stream/parameter-sets";
import { UnitSplitter } from "../../../src/host/stream/unit-splitter";
import { seededRandom } from "../../support/core";
import { fileBytes, unitsOf } from "../../support/files";

const END = { data: new Uint8Array(), ends: "stream" };
const typesIn = (data) => [...nalUnits(data)].map((nal) => nal[0] >> 1);

function split(codec, packets) {
  const splitter = new UnitSplitter(codec);
  const units = [];
  for (const packet of [...packets, END]) {
    for (const { data, timing } of splitter.push(packet)) units.push({ data: data.slice(), timing });
  }
  return units;
}

function randomCuts(bytes, random, most, ends) {
  const packets = [];
  for (let at = 0; at < bytes.length; at += packets.at(-1).data.length) {
    packets.push({ data: bytes.subarray(at, at + 1 + random(most)), ends });
  }
  return packets;
}

test("keeps a picture's parameter sets, slices and hash together", async () => {
  const units = await unitsOf("live.hevc");
  assert.is(units.length, 12);
  assert.equal(typesIn(units[0]), [32, 33, 34, 20, 20, 40]);
  assert.equal(typesIn(units[1]), [1, 1, 40]);
});

test("gives the same units wherever the input is cut", async () => {
  const [whole, random] = [await unitsOf("live.hevc"), seededRandom(1)];
  for (const most of [1, 2, 5, 50, 500]) {
    const units = split("hevc", randomCuts(fileBytes("live.hevc"), random, most));
    assert.equal(
      units.map(({ data }) => data),
      whole,
    );
  }
});

test("at a pause gives only whole NAL units, and never parameter sets apart from their slice", () => {
  const bytes = fileBytes("live.hevc");
  for (const most of [1, 7, 90]) {
    const units = split("hevc", randomCuts(bytes, seededRandom(most), most, "pause"));
    assert.equal(
      units.flatMap(({ data }) => [...nalUnits(data)]),
      [...nalUnits(bytes)],
    );
    assert.ok(units.every(({ data }) => typesIn(data).at(-1) !== 34));
  }
});

test("gives a timing to the first picture that starts in its packet", async () => {
  const [a, b, c] = await unitsOf("live.hevc");
  const units = split("hevc", [
    { data: a.subarray(0, -9), timing: { timestamp: 10 } },
    { data: concatenate([a.subarray(-9), b, c]), timing: { timestamp: 20 } },
  ]);
  assert.equal(
    units.map(({ timing }) => timing?.timestamp),
    [10, 20, undefined],
  );
});

test("starts a VVC picture at a picture header, or at a slice that holds one", () => {
  const nal = (type, first) => [0, 0, 1, 0, type * 8 + 1, first, 9];
  const data = Uint8Array.from(
    [nal(15, 1), nal(19, 1), nal(8, 1), nal(8, 1), nal(24, 1), nal(0, 0x80), nal(19, 1), nal(0, 1)].flat(),
  );
  assert.equal(
    split("vvc", [{ data }]).map((unit) => unit.data.length / 7),
    [5, 1, 2],
  );
});

test("remembers each parameter set once, in the order of its last coming", () => {
  const pps = (value) => [0, 0, 0, 1, 0x44, 1, value];
  const log = new ParameterSetLog("hevc");
  for (const value of [5, 6, 5]) log.note(Uint8Array.from([...pps(value), 0, 0, 1, 2, 1, 0x80]));
  assert.equal([...log.toAnnexB()], [...pps(6), ...pps(5)]);
});

test.run();
