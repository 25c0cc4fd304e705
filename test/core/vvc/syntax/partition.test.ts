import { test } from "uvu";
import * as assert from "uvu/assert";
import { seededRandom } from "../../../support/core";
import { core, forEachChild, leavesOf, open, readNode, Split } from "../blocks";
import { Mode, plainModeCondition, plainSplits } from "./plain-splits";

function openWith(limits) {
  const parser = open(limits);
  const sizes = [limits.minCb ?? 4, limits.minQt, limits.maxBt, limits.maxTt ?? 32].map(Math.log2);
  core.setSplitLimits(...sizes, limits.maxMttDepth);
  return parser;
}

function randomLimits(random, ctbLog2, width, height) {
  const from = (low, high) => low + random(high - low + 1);
  const minCb = from(2, Math.min(31 - Math.clz32((width | height) & -(width | height)), 5));
  const minQt = from(minCb, Math.min(ctbLog2, 6));
  const chromaFormat = from(1, 3);
  return {
    ...{ width, height, ctbLog2, chromaFormat, isIntra: random(2) === 0, maxMttDepth: random(5) },
    ...{ minCb: 1 << minCb, minQt: 1 << minQt, maxBt: 1 << from(minQt, ctbLog2) },
    ...{
      maxTt: 1 << from(minQt, Math.min(ctbLog2, 6)),
      subWidth: chromaFormat < 3 ? 2 : 1,
      subHeight: 1 + (chromaFormat === 1),
    },
  };
}

function forEachCtu(parser, { width, height, ctbLog2 }, visit) {
  const size = 1 << ctbLog2;
  for (let y = 0; y < height; y += size) {
    for (let x = 0; x < width; x += size) {
      core.setRoot(parser, core.root(), x, y, y && Math.min(x + 2 * size, width), x && Math.min(y + size, height));
      visit(core.root());
    }
  }
}

const variables = () =>
  core.i32.slice(core.contextVariables() / 4, (core.contextVariables() + core.VARIABLES_BYTES) / 4);

/** Decodes with every flag 0. `path` lists the splits of the blocks that cross a border, and the flags read for each. */
function decodeFewest(limits) {
  const parser = openWith(limits);
  const path = [];
  const leaves = [];
  const choose = (node) => {
    core.startWithoutData(-1);
    const before = variables();
    const split = core.readSplit(parser, node);
    const flags = [];
    const after = variables();
    for (const [at, value] of after.entries()) if (value !== before[at]) flags.push(at / 2);
    if (split) path.push([Object.keys(Split).find((name) => Split[name] === split), ...flags]);
    return split;
  };
  forEachCtu(parser, limits, (root) => leavesOf(parser, root, choose, leaves));
  return { path, sizes: leaves.map(({ width, height }) => `${width}x${height}`) };
}

/** Marks the 4x4 cells of a unit, after checking that it sees just the neighbours that have been marked. */
function cover(cells, limits, leaf) {
  const isMarked = (x, y) =>
    x >= 0 && y >= 0 && x < limits.width && y < limits.height && cells[(y / 4) * 64 + x / 4] === 1;
  const { x, y, width, height } = leaf;
  if (x + width > limits.width || y + height > limits.height) assert.unreachable("a unit crosses the border");
  for (let dx = 0; dx < 2 * width; dx += 4) {
    if (isMarked(x + dx, y - 4) !== x + dx < leaf.aboveEnd) assert.unreachable(`above ${JSON.stringify(leaf)}`);
  }
  for (let dy = 0; dy < 2 * height; dy += 4) {
    if (isMarked(x - 4, y + dy) !== y + dy < leaf.leftEnd) assert.unreachable(`left of ${JSON.stringify(leaf)}`);
  }
  for (let dy = 0; dy < height; dy += 4)
    for (let dx = 0; dx < width; dx += 4) cells[((y + dy) / 4) * 64 + (x + dx) / 4]++;
}

test("any data tiles the picture exactly once, for every remainder and CTU size", () => {
  const random = seededRandom(1);
  for (const ctbLog2 of [5, 6, 7]) {
    const size = 1 << ctbLog2;
    for (let width = size + 8; width <= 2 * size; width += 8) {
      for (let height = size + 8; height <= 2 * size; height += 8) {
        const limits = randomLimits(random, ctbLog2, width, height);
        const parser = openWith(limits);
        for (let at = 0; at < 2048; at++) core.u8[core.dataPage() + at] = random(256);
        core.startData();
        const cells = new Uint8Array(64 * 64);
        const choose = (node) => {
          const block = readNode(node);
          const split = core.readSplit(parser, node);
          const crosses = block.x + block.width > width || block.y + block.height > height;
          if (crosses) assert.ok([Split.Quad, Split.BinaryHorizontal, Split.BinaryVertical].includes(split));
          return split;
        };
        forEachCtu(parser, limits, (root) => {
          for (const leaf of leavesOf(parser, root, choose)) cover(cells, limits, leaf);
        });
        assert.ok(cells.every((count, at) => count === Number((at % 64) * 4 < width && (at >> 6) * 4 < height)));
      }
    }
  }
});

test("the allowed splits and mode restrictions are the standard's, in single and chroma trees", () => {
  const random = seededRandom(2);
  const seen = new Set();
  const walk = (parser, limits, node, state) => {
    const block = { ...readNode(node), ...state };
    const allowed = core.allowedSplits(parser, node);
    if (allowed !== plainSplits(block, limits)) assert.unreachable(JSON.stringify({ allowed, block, limits }));
    const crosses = block.x + block.width > limits.width || block.y + block.height > limits.height;
    const choices = Object.values(Split).filter((split) => split & (allowed || Number(crosses)));
    if (choices.length === 0) return;
    const split = choices[random(choices.length)];
    const condition = core.modeConstraint(parser, node, split);
    assert.is(condition, plainModeCondition(block, limits, split));
    seen.add(`${split} ${condition} ${block.isChroma}`);
    const mode = [block.mode, Mode.Intra, Mode.Intra + random(2)][condition];
    const isQuad = split === Split.Quad;
    const depths = { mttDepth: isQuad ? 0 : block.mttDepth + 1, depthOffset: isQuad ? 0 : block.depthOffset + crosses };
    forEachChild(parser, node, split, mode, (child, index) =>
      walk(parser, limits, child, { ...state, ...depths, mode, index, parentSplit: split }),
    );
  };
  for (let round = 0; round < 1500; round++) {
    const limits = randomLimits(random, 5 + random(3), 8 + 8 * random(16), 8 + 8 * random(16));
    const parser = openWith(limits);
    const isChroma = limits.ctbLog2 < 7 && random(3) === 0;
    forEachCtu(parser, limits, (root) => {
      if (isChroma) core.useChromaTree();
      walk(parser, limits, root, { mttDepth: 0, depthOffset: 0, mode: Mode.All, isChroma });
    });
  }
  assert.is(seen.size, 5 + 5 + 5 + 4);
});

test("a border strip splits in two along the border, with one flag", () => {
  const limits = { ctbLog2: 6, minQt: 8, maxBt: 64, maxMttDepth: 1 };
  const flag = core.SPLIT_QT.value;
  assert.equal(decodeFewest({ ...limits, width: 64, height: 56 }), {
    path: [["BinaryHorizontal", flag], ["BinaryHorizontal"], ["BinaryHorizontal"]],
    sizes: ["64x32", "64x16", "64x8"],
  });
  assert.equal(decodeFewest({ ...limits, width: 56, height: 64 }), {
    path: [["BinaryVertical", flag], ["BinaryVertical"], ["BinaryVertical"]],
    sizes: ["32x64", "16x64", "8x64"],
  });
});

test("a 128x128 block on a border splits in four", () => {
  const limits = { ctbLog2: 7, minQt: 8, maxBt: 128, maxMttDepth: 3 };
  const expected = { path: [["Quad"]], sizes: ["64x64", "64x64"] };
  assert.equal(decodeFewest({ ...limits, width: 64, height: 128 }), expected);
  assert.equal(decodeFewest({ ...limits, width: 128, height: 64 }), expected);
});

test("a corner splits with no flag on the way", () => {
  const limits = { ctbLog2: 6, minQt: 16, maxBt: 64, width: 8, height: 8 };
  assert.equal(decodeFewest({ ...limits, maxMttDepth: 1 }), {
    path: [["Quad"], ["Quad"], ["BinaryHorizontal"], ["BinaryVertical"]],
    sizes: ["8x8"],
  });
  assert.equal(decodeFewest({ ...limits, maxMttDepth: 0 }), { path: [["Quad"], ["Quad"], ["Quad"]], sizes: ["8x8"] });
});

test("with no optional split, the three paddings of 374x268 have 40, 30 and 30 units", () => {
  const count = (width, height) =>
    decodeFewest({ ctbLog2: 6, minQt: 8, maxBt: 64, maxMttDepth: 1, width, height }).sizes.length;
  assert.equal([count(376, 272), count(384, 272), count(384, 320)], [40, 30, 30]);
});

test.run();
