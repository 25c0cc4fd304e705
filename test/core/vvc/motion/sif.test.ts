import { test } from "uvu";
import * as assert from "uvu/assert";
import { seededRandom } from "../../../support/core";
import { core, leavesOf, open, Split } from "../blocks";

const [STRICT, PRODUCER, OFF] = [1, 2, 3];
const [TOP, LEFT] = [1, 2];

const vectorX = (motion) => Number(BigInt.asIntN(32, motion) >> 8n);
const lonelyUnit = () => core.unitAt(0, 0, 3, 3, 0, 0);
const push = (mvX, sif) => core.keepInter(lonelyUnit(), mvX, sif, true);
const entries = (count, motionAt, sifBits) =>
  Array.from({ length: count }, (_, index) => [vectorX(motionAt(index)), (sifBits >> index) & 1]);
const history = () => entries(core.historyCount(), core.history, core.historySif());

function mergeList(parser, cu, count = 6) {
  core.buildMergeList(parser, cu, 6);
  return entries(count, core.candidate, core.candidateSif());
}

/** Decodes a skipped unit with merge_idx 0 or 1, and says whether it has the alternative filter. */
function merge(parser, cu, index) {
  core.startWithoutData(index ? core.MERGE_IDX.value : -1);
  core.readInterPrediction(parser, cu);
  return core.usesSif(cu);
}

/** A unit at the top-left of a CTU, whose neighbours B1 and A1 are [vector, index]. History is empty. */
function atCtuCorner(b1, a1, droppedEdges = 0) {
  core.keepInter(core.unitAt(64, 56, 3, 3, 0, 0), ...b1, false);
  core.changeCtu(64, 0, droppedEdges);
  core.keepIntra(core.unitAt(56, 56, 3, 3, 0, 0), 0, 0);
  core.keepInter(core.unitAt(56, 64, 3, 3, 0, 0), ...a1, false);
  core.changeCtu(0, 64, droppedEdges);
  return core.unitAt(64, 64, 3, 3, 72, 72);
}

test("in history the newer index wins, the oldest entry leaves, and a CTU row starts empty", () => {
  const parser = open();
  push(8, 0);
  push(24, 0);
  push(8, 1);
  assert.equal(history().flat(), [24, 0, 8, 1]);
  assert.ok(merge(parser, lonelyUnit(), 0));
  for (const mvX of [40, 56, 72, 88]) push(mvX, Number(mvX === 56));
  assert.equal(history().flat(), [8, 1, 40, 0, 56, 1, 72, 0, 88, 0]);
  push(56, 0);
  assert.equal(history().flat(), [8, 1, 40, 0, 72, 0, 88, 0, 56, 0]);
  core.clearHistory(parser);
  assert.equal(history(), []);
  assert.not.ok(merge(parser, lonelyUnit(), 0));
});

/** The lists of a random CTU, and what a plain map of its blocks says of their spatial candidates. */
function listsOfRandomCtu(seed, sifSeed) {
  const [random, randomSif] = [seededRandom(seed), seededRandom(sifSeed)];
  const parser = open({ width: 64, height: 64, chromaFormat: 3 });
  core.setSplitLimits(2, 3, 64, 64, 3);
  core.setRoot(parser, core.root(), 0, 0, 0, 0);
  const leaves = leavesOf(parser, core.root(), (node) => {
    const choices = Object.values(Split).filter((split) => split & core.allowedSplits(parser, node));
    return random(5) && choices.length ? choices[random(choices.length)] : Split.None;
  });
  const done = [];
  const at = (x, y) => done.find((b) => x >= b.x && x < b.x + b.width && y >= b.y && y < b.y + b.height)?.motion;
  return leaves.map((leaf) => {
    const { x, y, width, height } = leaf;
    const [b1, a1] = [at(x + width - 1, y - 1), at(x - 1, y + height - 1)];
    const unless = (motion, ...others) => (others.some((other) => other?.[0] === motion?.[0]) ? undefined : motion);
    const spatial = [b1, unless(a1, b1), unless(at(x + width, y - 1), b1), unless(at(x - 1, y + height), a1)];
    const expected = [...spatial, unless(at(x - 1, y - 1), a1, b1)].filter(Boolean).slice(0, 4);
    const cu = core.unitAt(x, y, leaf.log2Width, leaf.log2Height, leaf.aboveEnd, leaf.leftEnd);
    const list = mergeList(parser, cu);
    assert.equal(list.slice(0, expected.length), expected);
    done.push({ ...leaf, motion: [8 * random(6), randomSif(2)] });
    core.keepInter(cu, ...done.at(-1).motion, true);
    return list;
  });
}

test("spatial candidates carry their neighbours' indices, and no list's vectors depend on any index", () => {
  const column = (lists, which) => lists.flat().map((entry) => entry[which]);
  let changed = 0;
  for (let seed = 1; seed <= 60; seed++) {
    const [first, second] = [listsOfRandomCtu(seed, 100 + seed), listsOfRandomCtu(seed, 200 + seed)];
    assert.is(column(first, 0).join(), column(second, 0).join());
    changed += Number(column(first, 1).join() !== column(second, 1).join());
  }
  assert.ok(changed > 30);
});

test("the pairwise candidate has the index only when both of its sources do", () => {
  for (const [b1, a1] of [0, 1, 2, 3].map((bits) => [bits & 1, bits >> 1])) {
    const parser = open();
    assert.equal(mergeList(parser, atCtuCorner([16, b1], [48, a1]), 4).flat(), [16, b1, 48, a1, 32, b1 & a1, 0, 0]);
  }
});

test("a GPM unit made of candidates with the index stores none", () => {
  const parser = open();
  const cu = atCtuCorner([8, 1], [24, 1]);
  mergeList(parser, cu);
  core.keepGeometric(cu, 0, 1);
  const [[vector, sif]] = mergeList(parser, core.unitAt(72, 64, 3, 3, 0, 72));
  assert.equal([[8, 24].includes(vector), sif], [true, 0]);
});

test("strict bars an index from across a limited edge even at a whole sample, but never one from history", () => {
  const barred = (edges, a1Sif) => {
    const parser = open();
    core.limitSif(STRICT, edges, false);
    push(80, 1);
    const cu = atCtuCorner([16, 1], [48, a1Sif]);
    assert.equal(mergeList(parser, cu, 4).flat(), [16, 1, 48, a1Sif, 80, 1, 32, a1Sif]);
    return [0, 1, 2, 3].map((index) => core.isSifBarred(parser, index));
  };
  assert.equal(barred(TOP, 1), [1, 0, 0, 1]);
  assert.equal(barred(TOP, 0), [1, 0, 0, 0]);
  assert.equal(barred(LEFT, 1), [0, 1, 0, 1]);
  assert.equal(barred(TOP | LEFT, 1), [1, 1, 0, 1]);
});

test("the full mode counts a barred candidate as a violation, and the lean mode takes it without the index", () => {
  const outcome = (edges, isLean, index) => {
    const parser = open();
    core.limitSif(STRICT, edges, isLean);
    return [merge(parser, atCtuCorner([8, 1], [24, 1], isLean ? edges : 0), index), core.violations()];
  };
  assert.equal([outcome(TOP, false, 0), outcome(TOP, false, 1)].flat(), [1, 1, 1, 0]);
  assert.equal([outcome(TOP, true, 0), outcome(TOP, true, 1)].flat(), [0, 0, 1, 0]);
  assert.equal([outcome(LEFT, true, 0), outcome(LEFT, true, 1)].flat(), [1, 0, 0, 0]);
});

test("producer forbids the index just before a limited edge, and off everywhere", () => {
  const parser = open();
  const forbids = (policy, edges) =>
    [8, 56].flatMap((y) =>
      [8, 56].map((x) => core.mayNotHaveSif(parser, core.unitAt(x, y, 3, 3, 0, 0), policy, edges)),
    );
  assert.equal(forbids(PRODUCER, TOP), [0, 0, 1, 1]);
  assert.equal(forbids(PRODUCER, LEFT), [0, 1, 0, 1]);
  assert.equal(forbids(OFF, 0), [1, 1, 1, 1]);
  assert.equal(forbids(STRICT, TOP | LEFT), [0, 0, 0, 0]);
});

test.run();
