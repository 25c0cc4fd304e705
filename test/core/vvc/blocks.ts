import { loadEntry } from "../../support/core";

export const core = await loadEntry(new URL("./blocks.entry.ts", import.meta.url));

export const Split = {
  None: 0,
  Quad: 1,
  BinaryHorizontal: 2,
  TernaryHorizontal: 4,
  BinaryVertical: 8,
  TernaryVertical: 16,
};
const NODE_BYTES = 64;

export function open({ width = 256, height = 256, ctbLog2 = 6, chromaFormat = 1, isIntra = false } = {}) {
  return core.open(core.free, width, height, ctbLog2, chromaFormat, isIntra);
}

export function readNode(node) {
  const [x, y, log2Width, log2Height, aboveEnd, leftEnd] = core.i32.subarray(node / 4);
  return { x, y, width: 1 << log2Width, height: 1 << log2Height, log2Width, log2Height, aboveEnd, leftEnd };
}

/** Calls `visit(child, index)` for each child of a split that lies in the picture. */
export function forEachChild(parser, node, split, modeType, visit) {
  core.startSplit(parser, node, split, modeType);
  for (let index = 0; index < core.childCount(split); index++) {
    if (core.placeChild(parser, node, split, index)) visit(node + NODE_BYTES, index);
  }
}

/** The coding units of a tree whose splits `choose(node)` gives. */
export function leavesOf(parser, node, choose, leaves = []) {
  const split = choose(node);
  if (split === Split.None) leaves.push(readNode(node));
  else forEachChild(parser, node, split, 0, (child) => leavesOf(parser, child, choose, leaves));
  return leaves;
}
