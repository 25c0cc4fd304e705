import { test } from "uvu";
import * as assert from "uvu/assert";
import { PACKINGS } from "../../../src/host/abi/names";
import { loadEntry, seededRandom } from "../../support/core";

const [SOURCE, CONTAINER, RESULT] = [0, 1, 2];
const core = await loadEntry(new URL("./packing.entry.ts", import.meta.url));

function pairOf(mean, difference, depth) {
  return [core.firstOfPair(mean, difference, depth), core.secondOfPair(mean, difference, depth)];
}

function rowOf(picture, plane, y, count, depth) {
  return new (depth > 8 ? Uint16Array : Uint8Array)(core.u8.buffer, core.row(core.free, picture, plane, y), count);
}

/** Packs planes, given as arrays of rows, and unpacks them with no codec between. */
function packAndUnpack(packing, planes, depth) {
  core.setUp(core.free, PACKINGS.indexOf(packing), planes[0][0].length, planes[0].length, depth);
  for (const [plane, rows] of planes.entries()) {
    for (const [y, row] of rows.entries()) rowOf(SOURCE, plane, y, row.length, depth).set(row);
  }
  core.packAndUnpack(core.free, PACKINGS.indexOf(packing));
  return planes.map((rows, plane) => rows.map((row, y) => [...rowOf(RESULT, plane, y, row.length, depth)]));
}

function channel(plane, width, height) {
  return Array.from({ length: height }, (_, y) => [...rowOf(CONTAINER, plane, y, width, 8)].join(" "));
}

test("the S-transform inverts exactly for every 8-bit pair", () => {
  for (let a = 0; a < 256; a++) {
    for (let b = 0; b < 256; b++) assert.is(`${pairOf((a + b) >> 1, a - b, 8)}`, `${a},${b}`);
  }
});

test("companding keeps every pair within 1, and close pairs exact", () => {
  for (const depth of [8, 10, 12]) {
    const peak = 2 ** depth - 1;
    let [inexact, faults] = [0, 0];
    for (let difference = -peak; difference <= peak; difference++) {
      const code = core.compand(difference, depth);
      const restored = core.expand(code, depth);
      if (code < 1 || code > peak) faults++;
      for (let a = Math.max(difference, 0); a <= Math.min(peak + difference, peak); a++) {
        const mean = (2 * a - difference) >> 1;
        const first = Math.abs(core.firstOfPair(mean, restored, depth) - a);
        const error = Math.max(first, Math.abs(core.secondOfPair(mean, restored, depth) - (a - difference)));
        if (error > 0) inexact++;
        if (error > (Math.abs(difference) <= 2 ** (depth - 2) ? 0 : 1)) faults++;
      }
    }
    assert.is(faults, 0);
    if (depth === 8) assert.is(inexact, 22592);
  }
});

test("known pairs go through the vertical packing", () => {
  const luma = [
    [90, 200, 255, 0],
    [101, 99, 0, 0],
  ];
  const [result] = packAndUnpack("vertical", [luma, [[1, 2]], [[3, 4]]], 8);
  assert.equal(
    [0, 1, 2].flatMap((plane) => channel(plane, 4, 1)),
    ["95 149 127 0", "117 210 255 128", "1 2 3 4"],
  );
  assert.equal(result, [
    [90, 199, 254, 0],
    [101, 99, 0, 0],
  ]);
});

test("every pair of channel values unpacks in range", () => {
  for (let mean = 0; mean < 256; mean++) {
    for (let code = 0; code < 256; code++) {
      assert.ok(pairOf(mean, core.expand(code, 8), 8).every((sample) => sample >= 0 && sample <= 255));
    }
  }
  assert.is(core.expand(0, 8), core.expand(1, 8));
});

test("the exact packings round-trip at any size, and the transforms come within 1", () => {
  const random = seededRandom(5);
  for (const packing of PACKINGS.slice(1)) {
    const allowed = packing === "vertical" || packing === "horizontal" ? 1 : 0;
    for (const [width, height] of [
      [1, 1],
      [2, 2],
      [5, 3],
      [203, 117],
    ]) {
      for (const depth of [8, 10, 14]) {
        const plane = (shift) =>
          Array.from({ length: (height + shift) >> shift }, () =>
            Array.from({ length: (width + shift) >> shift }, () => random(2 ** depth)),
          );
        const planes = [plane(0), plane(1), plane(1)];
        const [before, after] = [planes.flat(2), packAndUnpack(packing, planes, depth).flat(2)];
        assert.ok(
          before.every((sample, at) => Math.abs(sample - after[at]) <= allowed),
          `${packing} ${width}x${height} ${depth}`,
        );
      }
    }
  }
});

test("each packing puts samples where it is defined to", () => {
  const luma = [0, 1, 2, 3].map((y) => [0, 1, 2, 3].map((x) => 10 * y + x));
  const planes = [
    luma,
    [
      [10, 21],
      [40, 71],
    ],
    [
      [1, 2],
      [3, 4],
    ],
  ];
  const expect = (packing, plane, rows) => {
    packAndUnpack(packing, planes, 8);
    assert.equal(channel(plane, rows[0].split(" ").length, rows.length), rows, `${packing}, channel ${plane}`);
  };
  expect("rows", 1, ["10 11 12 13", "30 31 32 33"]);
  expect("rows", 2, ["10 21 1 2", "40 71 3 4"]);
  expect("columns", 1, ["1 3", "11 13", "21 23", "31 33"]);
  expect("columns", 2, ["10 21", "1 2", "40 71", "3 4"]);
  expect("horizontal", 0, ["0 2", "10 12", "20 22", "30 32"]);
  expect("horizontal", 1, ["127 127", "127 127", "127 127", "127 127"]);
  expect("upsample", 1, ["10 15 21 21", "25 35 46 46", "40 55 71 71", "40 55 71 71"]);
  expect("gather", 1, ["10 40 21 71", "10 40 21 71", "10 40 21 71", "10 40 21 71"]);
  expect("spread", 2, ["0 0 0 64", "0 0 0 128", "0 0 0 192", "0 0 64 0"]);
});

test("bit spread survives an error of up to 31 in each field", () => {
  const fields = [0, 1, 2, 3].map((index) => core.spreadField(15, index, 8));
  assert.equal(fields, [0, 0, 192, 192]);
  for (let error = -31; error <= 31; error++) {
    const parts = fields.map((field, index) => core.collectField(Math.max(field + error, 0), index, 8));
    assert.equal(parts, [0, 0, 12, 3]);
  }
  assert.equal(
    [0, 1, 2, 3].map((index) => core.spreadField(1023, index, 10)),
    [896, 896, 768, 768],
  );
});

test.run();
