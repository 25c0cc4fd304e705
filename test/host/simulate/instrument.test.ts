import { suite } from "uvu";
import * as assert from "uvu/assert";
import { instrument, readCounters } from "../../../src/host/simulate/instrument";
import { concat, sized, writeSections } from "../../../src/host/wasm/binary";

const test = suite("counting instructions");

/** A module whose export `run` is the first of `bodies`. Each takes an i32 and returns one. */
function moduleOf(...bodies) {
  return writeSections([
    { id: 1, body: Uint8Array.of(1, 0x60, 1, 0x7f, 1, 0x7f) },
    { id: 3, body: Uint8Array.of(bodies.length, ...bodies.map(() => 0)) },
    { id: 5, body: Uint8Array.of(1, 0, 1) },
    { id: 7, body: Uint8Array.of(1, 3, ...Buffer.from("run"), 0, 0) },
    { id: 10, body: concat([[bodies.length], ...bodies.map((body) => sized([0, ...body.flat(), 0x0b]))]) },
  ]);
}

async function run(wasm, argument, counters = 1) {
  const { instance } = await WebAssembly.instantiate(instrument(wasm, counters, (index) => index % counters));
  return [instance.exports.run(argument), ...readCounters(instance.exports, counters)];
}

const [get, tee, sub, drop, end] = [[0x20, 0], [0x22, 0], 0x6b, 0x1a, 0x0b];
const constant = (value) => [0x41, value];

test("a loop counts each turn", async () => {
  const countDown = moduleOf([[0x03, 0x40], get, constant(1), sub, tee, [0x0d, 0], end, constant(7)]);
  assert.equal(await run(countDown, 1000), [7, 5 * 1000 + 1]);
});

test("only the branch that is taken counts", async () => {
  const choose = moduleOf([get, [0x04, 0x7f], constant(9), constant(4), sub, 0x05, constant(2), end]);
  assert.equal(await run(choose, 1), [5, 5]);
  assert.equal(await run(choose, 0), [2, 3]);
});

test("each function adds to its own counter", async () => {
  const twice = moduleOf([get, [0x10, 1], [0x10, 1]], [get, constant(1), sub]);
  assert.equal(await run(twice, 10, 2), [8, 3, 6]);
});

test("a vector instruction counts once, whatever its operands look like", async () => {
  const ends = Array(16).fill(end);
  const [vector, shuffle, load] = [
    [0xfd, 12, ...ends],
    [0xfd, 13, ...ends],
    [0xfd, 0, 0, end],
  ];
  const [loadLane, extractLane] = [
    [0xfd, 84, 0, end, 3],
    [0xfd, 22, end],
  ];
  const lanes = moduleOf([get, vector, loadLane, drop, vector, get, load, shuffle, extractLane]);
  assert.equal(await run(lanes, 0), [end, 8]);
});

test("filling memory counts by its length", async () => {
  const fill = moduleOf([constant(0), constant(5), get, [0xfc, 11, 0], constant(63), [0x2d, 0, 0]]);
  assert.equal(await run(fill, 1600), [5, 6 + 100]);
});

test.run();
