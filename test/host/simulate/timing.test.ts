import { suite } from "uvu";
import * as assert from "uvu/assert";
import { batchSharing, criticalPath, lateFrames, neededSpeed, verdictOf } from "../../../src/host/simulate/timing";

const test = suite("simulated time");

test("a heavy frame is late, and so are those that queue behind it", () => {
  assert.equal(lateFrames([0.5, 2, 0.5, 0.25, 0.5], 0), [false, true, true, false, false]);
});

test("spare pictures absorb a heavy frame, but not a steady overload", () => {
  assert.equal(lateFrames([0.5, 2, 0.5, 0.25], 1), [false, false, false, false]);
  assert.equal(lateFrames([1.5, 1.5, 1.5, 1.5], 1), [false, false, true, true]);
});

test("the needed speed is set by the worst run of frames, or by the mean", () => {
  const needed = (loads, slack) => Number(neededSpeed(loads, slack).toFixed(6));
  assert.is(needed([0.1, 3, 0.1, 0.1], 0), 3);
  assert.is(needed([0.1, 3, 3, 0.1, 0.1, 0.1], 1), 2);
  assert.is(needed([1.5, 1.5], 8), 1.5);
});

test("threads share all but the serial part", () => {
  assert.is(criticalPath(1000, { workers: 1, serial: 100, ramp: 0.01 }), 1000);
  assert.is(criticalPath(1000, { workers: 4, serial: 100, ramp: 0.01 }), 280);
  assert.is(criticalPath(1000, { workers: 4, serial: 600, ramp: 0.01 }), 600);
  assert.is(criticalPath(1000, { workers: 4, serial: 0, ramp: 0.5 }), 1000);
});

test("the verdict follows the headroom", () => {
  assert.equal([-0.01, 0.1, 0.6].map(verdictOf), ["too slow", "tight", "keeps up"]);
});

test("filters in batches take whole rounds of rows, and hold the parsing up", () => {
  const batches = { filters: 400, instructions: 1000, columns: 60, rows: 10, batchRows: 8 };
  const time = (serial) => Math.round(criticalPath(1000, batchSharing({ workers: 4, serial, ramp: 0 }, batches)));
  // Three rounds, and six CTUs at the start of each of two batches: 3.2 rows of 10.
  assert.equal([time(0), time(300)], [600 / 4 + 128, 300 + 128]);
});

test.run();
