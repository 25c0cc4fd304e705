// Clauses 6.4.1 to 6.4.3 and modeTypeCondition, one condition at a time, to hold the decoder's masks against.

import { Split } from "../blocks";

export const Mode = { All: 0, Intra: 1, Inter: 2 };

function allowsQuad(block, limits) {
  if (block.mttDepth > 0 || block.width <= limits.minQt) return false;
  return !block.isChroma || block.width / limits.subWidth > 4;
}

function allowsBinary(block, limits, isVertical) {
  const { width, height } = block;
  const pastRight = block.x + width > limits.width;
  const pastBottom = block.y + height > limits.height;
  const chromaWidth = width / limits.subWidth;
  return ![
    (isVertical ? width : height) <= limits.minCb,
    width > limits.maxBt || height > limits.maxBt,
    block.mttDepth >= limits.maxMttDepth + block.depthOffset,
    block.isChroma && (chromaWidth * height) / limits.subHeight <= 16,
    block.isChroma && chromaWidth === 4 && isVertical,
    width * height === 32 && block.mode === Mode.Inter,
    isVertical && pastBottom,
    isVertical && height > 64 && pastRight,
    !isVertical && width > 64 && pastBottom,
    pastRight && pastBottom && width > limits.minQt,
    !isVertical && pastRight && !pastBottom,
    block.index === 1 && block.parentSplit === (isVertical ? Split.TernaryVertical : Split.TernaryHorizontal),
    isVertical && width <= 64 && height > 64,
    !isVertical && width > 64 && height <= 64,
  ].includes(true);
}

function allowsTernary(block, limits, isVertical) {
  const { width, height } = block;
  const chromaWidth = width / limits.subWidth;
  return ![
    (isVertical ? width : height) <= 2 * limits.minCb,
    Math.max(width, height) > Math.min(64, limits.maxTt),
    block.mttDepth >= limits.maxMttDepth + block.depthOffset,
    block.x + width > limits.width || block.y + height > limits.height,
    block.isChroma && (chromaWidth * height) / limits.subHeight <= 32,
    block.isChroma && chromaWidth <= 8 && isVertical,
    width * height === 64 && block.mode === Mode.Inter,
  ].includes(true);
}

export function plainSplits(block, limits) {
  return (
    Split.Quad * allowsQuad(block, limits) +
    Split.BinaryHorizontal * allowsBinary(block, limits, false) +
    Split.BinaryVertical * allowsBinary(block, limits, true) +
    Split.TernaryHorizontal * allowsTernary(block, limits, false) +
    Split.TernaryVertical * allowsTernary(block, limits, true)
  );
}

export function plainModeCondition(block, limits, split) {
  if (block.isChroma || block.mode !== Mode.All || limits.subWidth === 1) return 0;
  const area = block.width * block.height;
  const isBinary = split === Split.BinaryHorizontal || split === Split.BinaryVertical;
  if (area === (isBinary ? 32 : 64)) return 1;
  const isSmall = limits.subHeight === 2 && split !== Split.Quad && area === (isBinary ? 64 : 128);
  const isNarrow = split === (block.width === 8 ? Split.BinaryVertical : block.width === 16 && Split.TernaryVertical);
  return isSmall || isNarrow ? (limits.isIntra ? 1 : 2) : 0;
}
