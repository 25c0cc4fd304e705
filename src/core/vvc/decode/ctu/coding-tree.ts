// coding_tree() (7.3.11.4), and the implicit split that comes before a dual tree.

import { Ctx } from "../../syntax/context-variables";
import { besideIntra, binaryContext, quadContext, splitContext, verticalContext } from "../../syntax/increments";
import {
  allowedSplits,
  childCount,
  crossesBorder,
  ModeConstraint,
  ModeType,
  modeConstraint,
  Node,
  placeChild,
  Split,
  startSplit,
  usesDualTree,
} from "../../syntax/partition";
import { CodingUnit, Components } from "../../syntax/record";
import { TreeKind } from "../../syntax/sps";
import { readBin } from "../bins";
import { Parser } from "../parser";
import { readCodingUnit } from "./coding-unit";
import { startQuantisationGroups } from "./qp";

/** Each flag is coded only when both of its answers leave an allowed split. */
export function readSplit(parser: Parser, node: Node): Split {
  const allowed = allowedSplits(parser, node);
  if (!crossesBorder(parser, node) && !(allowed && readBin(parser, splitContext(parser, node, allowed))))
    return Split.None;
  if (!(allowed & Split.Multitype) || (allowed & Split.Quad && readBin(parser, quadContext(parser, node))))
    return Split.Quad;
  let isVertical = i32(!(allowed & Split.Horizontal));
  if (!isVertical && allowed & Split.Vertical) isVertical = readBin(parser, verticalContext(parser, node, allowed));
  const direction = isVertical ? Split.Vertical : Split.Horizontal;
  if ((allowed & direction) !== direction) return allowed & direction;
  return direction & (readBin(parser, binaryContext(node, isVertical)) ? Split.Binary : Split.Ternary);
}

/** coding_tree() (7.3.11.4) */
function readCodingTree(parser: Parser, node: Node): void {
  const split = readSplit(parser, node);
  startQuantisationGroups(parser, node);
  if (split === Split.None) {
    readCodingUnit(parser, node, node.components);
    return;
  }
  const constraint = modeConstraint(parser, node, split);
  let modeType = constraint === ModeConstraint.None ? i32(node.modeType) : ModeType.Intra;
  if (constraint === ModeConstraint.Signalled && !readBin(parser, Ctx.NonInter + besideIntra(parser, node))) {
    modeType = ModeType.Inter;
  }
  startSplit(parser, node, split, modeType);
  for (let index = 0, count = childCount(split); index < count; index++) {
    if (placeChild(parser, node, split, index)) readCodingTree(parser, node.child);
  }
  if (constraint !== ModeConstraint.None && modeType === ModeType.Intra) {
    readCodingUnit(parser, node, Components.Chroma);
  }
}

/** Chroma of a 64x64 block may use CCLM if its luma is split in four, or is whole and without subpartitions. */
function lumaAllowsCclm(node: Node, first: CodingUnit): bool {
  if (node.log2Width < 6 || i32(first.qtDepth) > node.qtDepth) return true;
  return first.log2Width + first.log2Height === 12 && !first.ispSplit;
}

/** dual_tree_implicit_qt_split() (7.3.11.2) */
function readDualTree(parser: Parser, node: Node): void {
  if (node.log2Width > 6) {
    startQuantisationGroups(parser, node);
    for (let index = 0; index < 4; index++) {
      startSplit(parser, node, Split.Quad, ModeType.All);
      if (placeChild(parser, node, Split.Quad, index)) readDualTree(parser, node.child);
    }
    return;
  }
  const firstLuma = changetype<CodingUnit>(parser.cursor);
  node.components = u8(Components.Luma);
  node.chromaGroups = false;
  readCodingTree(parser, node);
  node.components = u8(Components.Chroma);
  node.limits = parser.ph.splitLimits(TreeKind.IntraChroma);
  node.lumaGroups = false;
  node.chromaGroups = true;
  node.cclmAllowed = lumaAllowsCclm(node, firstLuma);
  readCodingTree(parser, node);
}

/** Reads the trees of the CTU whose root `parser.root` is. */
export function readCodingTrees(parser: Parser): void {
  if (usesDualTree(parser)) readDualTree(parser, parser.root);
  else readCodingTree(parser, parser.root);
}
