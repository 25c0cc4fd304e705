// The coding tree's rules: which splits a block may take (6.4.1 to 6.4.3), and the blocks that follow from one.

import { Context } from "./context";
import { Components } from "./record";
import { SliceType } from "./slice-header";
import { SplitLimits, TreeKind } from "./sps";

/** Each split is one bit, so that a set of them is a mask. */
export const enum Split {
  None = 0,
  Quad = 1,
  BinaryHorizontal = 2,
  TernaryHorizontal = 4,
  BinaryVertical = 8,
  TernaryVertical = 16,
  Horizontal = 6,
  Vertical = 24,
  Binary = 10,
  Ternary = 20,
  Multitype = 30,
}

export const enum ModeType {
  All,
  Intra,
  Inter,
}

export const NODE_BYTES = i32(offsetof<Node>() + 63) & ~63;
/** Every split at least halves the area, from 128x128 down to 4x4. */
export const MAX_TREE_DEPTH = 12;

/** A block of the coding tree, in luma samples. Its child is the next Node in memory. */
@unmanaged
export class Node {
  x: i32;
  y: i32;
  log2Width: i32;
  log2Height: i32;
  /** As in TransformUnit. */
  aboveEnd: i32;
  leftEnd: i32;
  qtDepth: i32;
  mttDepth: i32;
  depthOffset: i32;
  /** cbSubdiv, which decides where quantisation groups start. */
  subdivision: i32;
  /** The middle of a ternary split may not split in two the same way. */
  barred: Split;
  limits: SplitLimits;
  components: u8;
  modeType: u8;
  /** qgOnY and qgOnC. */
  lumaGroups: bool;
  chromaGroups: bool;
  /** Whether the splits so far leave CCLM open to a chroma tree (8.4.4). */
  cclmAllowed: bool;

  /** @inline */
  get child(): Node {
    return changetype<Node>(changetype<usize>(this) + NODE_BYTES);
  }
}

export function usesDualTree(ctx: Context): bool {
  return ctx.sh.slice_type === SliceType.I && ctx.sps.qtbtt_dual_tree_intra_flag;
}

/** Makes `node` the root of a CTU. */
export function setRoot(ctx: Context, node: Node, x: i32, y: i32, aboveEnd: i32, leftEnd: i32): void {
  memory.fill(changetype<usize>(node), 0, NODE_BYTES);
  node.x = x;
  node.y = y;
  node.log2Width = ctx.sps.log2CtbSize;
  node.log2Height = ctx.sps.log2CtbSize;
  node.aboveEnd = aboveEnd;
  node.leftEnd = leftEnd;
  node.limits = ctx.ph.splitLimits(ctx.sh.slice_type === SliceType.I ? TreeKind.IntraLuma : TreeKind.Inter);
  node.components = u8(ctx.sps.chromaFormat ? Components.Both : Components.Luma);
  node.lumaGroups = true;
  node.chromaGroups = true;
  node.cclmAllowed = true;
}

/** Whether the block reaches past the picture's right or bottom border, and so must split. */
/** @inline */
export function crossesBorder(ctx: Context, node: Node): bool {
  return node.x + (1 << node.log2Width) > ctx.pps.width || node.y + (1 << node.log2Height) > ctx.pps.height;
}

/** @inline */
function barredBySize(ctx: Context, node: Node): Split {
  const limits = node.limits;
  const log2Width = node.log2Width;
  const log2Height = node.log2Height;
  let barred = node.mttDepth > 0 || log2Width <= limits.log2MinQtSize ? Split.Quad : Split.None;
  if (node.mttDepth >= limits.maxMttDepth + node.depthOffset) return barred | Split.Multitype;
  const longer = max(log2Width, log2Height);
  if (longer > limits.log2MaxBtSize) barred |= Split.Binary;
  if (longer > min(limits.log2MaxTtSize, 6)) barred |= Split.Ternary;
  const smallest = ctx.sps.log2MinCbSize;
  if (log2Width <= smallest + 1) barred |= log2Width > smallest ? Split.TernaryVertical : Split.Vertical;
  if (log2Height <= smallest + 1) barred |= log2Height > smallest ? Split.TernaryHorizontal : Split.Horizontal;
  // No split may cut across the order of the 64x64 pipeline units.
  if (longer > 6 && log2Width !== log2Height) barred |= log2Width > 6 ? Split.Horizontal : Split.Vertical;
  if (node.modeType === ModeType.Inter && log2Width + log2Height <= 6) {
    barred |= log2Width + log2Height === 6 ? Split.Ternary : Split.Multitype;
  }
  return barred;
}

function barredForChroma(ctx: Context, node: Node): Split {
  const log2Width = node.log2Width - ctx.sps.chromaShiftX;
  const log2Area = log2Width + node.log2Height - ctx.sps.chromaShiftY;
  let barred = Split.None;
  if (log2Width <= 3) barred = log2Width === 3 ? Split.TernaryVertical : Split.Vertical | Split.Quad;
  if (log2Area <= 5) barred |= log2Area === 5 ? Split.Ternary : Split.Multitype;
  return barred;
}

/** A block on a border may split in two only along that border, and never in three. */
function barredAtBorder(ctx: Context, node: Node): Split {
  if (node.log2Width > 6 || node.log2Height > 6) return Split.Multitype;
  if (node.y + (1 << node.log2Height) <= ctx.pps.height) return Split.Ternary | Split.Horizontal;
  const inCorner = node.x + (1 << node.log2Width) > ctx.pps.width;
  return inCorner && node.log2Width > node.limits.log2MinQtSize ? Split.Multitype : Split.Ternary | Split.Vertical;
}

/** The splits that the block may take (6.4.1 to 6.4.3). A block on a border that may take none splits in four. */
export function allowedSplits(ctx: Context, node: Node): Split {
  let barred = node.barred | barredBySize(ctx, node);
  if (node.components === Components.Chroma) barred |= barredForChroma(ctx, node);
  if (crossesBorder(ctx, node)) barred |= barredAtBorder(ctx, node);
  return (Split.Quad | Split.Multitype) & ~barred;
}

export const enum ModeConstraint {
  None,
  /** The children are intra luma blocks, and one chroma block follows them. */
  Intra,
  /** A flag chooses between that and inter blocks. */
  Signalled,
}

/** modeTypeCondition (7.4.12.4): how a split that would make chroma blocks too small is restricted. */
export function modeConstraint(ctx: Context, node: Node, split: Split): ModeConstraint {
  const chromaFormat = ctx.sps.chromaFormat;
  if (node.components !== Components.Both || node.modeType !== ModeType.All || chromaFormat === 3) {
    return ModeConstraint.None;
  }
  const shrink = split & Split.Binary ? 1 : 2;
  const smallestLog2Area = node.log2Width + node.log2Height - shrink;
  if (smallestLog2Area === 4) return ModeConstraint.Intra;
  const tooSmall = smallestLog2Area === 5 && chromaFormat === 1;
  const tooNarrow = (split & Split.Vertical) !== 0 && node.log2Width - shrink === 2;
  if (!tooSmall && !tooNarrow) return ModeConstraint.None;
  return ctx.sh.slice_type === SliceType.I ? ModeConstraint.Intra : ModeConstraint.Signalled;
}

export function childCount(split: Split): i32 {
  return split === Split.Quad ? 4 : split & Split.Binary ? 2 : 3;
}

/** Gives `node.child` what all the children of a split have in common. */
export function startSplit(ctx: Context, node: Node, split: Split, modeType: ModeType): void {
  const child = node.child;
  child.limits = node.limits;
  child.modeType = u8(modeType);
  child.components = modeType === ModeType.Intra ? u8(Components.Luma) : node.components;
  child.lumaGroups = node.lumaGroups;
  child.chromaGroups = node.chromaGroups;
  child.cclmAllowed = node.cclmAllowed;
  if (split === Split.Quad) {
    child.qtDepth = node.qtDepth + 1;
    child.mttDepth = 0;
    child.depthOffset = 0;
    return;
  }
  child.qtDepth = node.qtDepth;
  child.mttDepth = node.mttDepth + 1;
  child.depthOffset = node.depthOffset + i32(crossesBorder(ctx, node));
  if (split & Split.Ternary) {
    const ph = ctx.ph;
    const isIntra = ctx.sh.slice_type === SliceType.I;
    if (node.subdivision + 2 > (isIntra ? ph.qpSubdivIntra : ph.qpSubdivInter)) child.lumaGroups = false;
    if (node.subdivision + 2 > (isIntra ? ph.chromaOffsetSubdivIntra : ph.chromaOffsetSubdivInter)) {
      child.chromaGroups = false;
    }
  }
  if (node.components === Components.Chroma && node.log2Width === 6 && node.mttDepth < 2) {
    if (split !== (node.mttDepth ? Split.BinaryVertical : Split.BinaryHorizontal)) child.cclmAllowed = false;
  }
}

/** Places `node.child` as child `index` of the split. Returns false when that child lies outside the picture. */
export function placeChild(ctx: Context, node: Node, split: Split, index: i32): bool {
  const child = node.child;
  let x = node.x;
  let y = node.y;
  let log2Width = node.log2Width;
  let log2Height = node.log2Height;
  const pps = ctx.pps;
  const right = min(x + (1 << log2Width), pps.width);
  let bottom = min(y + (1 << log2Height), pps.height);
  child.barred = Split.None;
  if (split === Split.Quad) {
    log2Width--;
    log2Height--;
    x += (index & 1) << log2Width;
    y += (index >> 1) << log2Height;
    bottom = min(y + (1 << log2Height), bottom);
  } else {
    const isTernary = (split & Split.Ternary) !== 0;
    const shrink = isTernary && index !== 1 ? 2 : 1;
    const quarters = isTernary ? index + (index >> 1) : 2 * index;
    if (isTernary && index === 1) child.barred = split >> 1;
    if (split & Split.Vertical) {
      x += quarters << (log2Width - 2);
      log2Width -= shrink;
    } else {
      y += quarters << (log2Height - 2);
      log2Height -= shrink;
    }
  }
  child.x = x;
  child.y = y;
  child.log2Width = log2Width;
  child.log2Height = log2Height;
  child.subdivision = node.subdivision + node.log2Width + node.log2Height - log2Width - log2Height;
  child.aboveEnd = y === node.y ? node.aboveEnd : right;
  child.leftEnd = x === node.x ? node.leftEnd : bottom;
  return x < pps.width && y < pps.height;
}
