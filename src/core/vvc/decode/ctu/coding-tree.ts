// coding_tree and dual_tree_implicit_qt_split (7.3.11.3, 7.3.11.4).

import { Ctx } from "../../syntax/contexts";
import { besideIntra, binaryContext, quadContext, splitContext, verticalContext } from "../../syntax/increments";
import {
  allowedSplits,
  beginSplit,
  childCount,
  crossesBorder,
  ModeConstraint,
  ModeType,
  modeConstraint,
  Node,
  placeChild,
  Split,
  usesDualTree,
} from "../../syntax/partition";
import { CodingUnit, Components } from "../../syntax/record";
import { TreeKind } from "../../syntax/sps";
import { decodeFlag } from "../bins";
import { Parser } from "../parser";
import { decodeCodingUnit } from "./coding-unit";
import { beginQuantisationGroups } from "./qp";

/** Each flag is coded only when both of its answers leave an allowed split. */
export function decodeSplit(parser: Parser, node: Node): Split {
  const allowed = allowedSplits(parser, node);
  if (!crossesBorder(parser, node) && !(allowed && decodeFlag(splitContext(parser, node, allowed)))) return Split.None;
  if (!(allowed & Split.Multitype) || (allowed & Split.Quad && decodeFlag(quadContext(parser, node))))
    return Split.Quad;
  let isVertical = i32(!(allowed & Split.Horizontal));
  if (!isVertical && allowed & Split.Vertical) isVertical = decodeFlag(verticalContext(parser, node, allowed));
  const direction = isVertical ? Split.Vertical : Split.Horizontal;
  if ((allowed & direction) !== direction) return allowed & direction;
  return direction & (decodeFlag(binaryContext(node, isVertical)) ? Split.Binary : Split.Ternary);
}

function decodeTree(parser: Parser, node: Node): void {
  const split = decodeSplit(parser, node);
  beginQuantisationGroups(parser, node);
  if (split === Split.None) {
    decodeCodingUnit(parser, node, node.components);
    return;
  }
  const constraint = modeConstraint(parser, node, split);
  let modeType = constraint === ModeConstraint.None ? i32(node.modeType) : ModeType.Intra;
  if (constraint === ModeConstraint.Signalled && !decodeFlag(Ctx.NonInter + besideIntra(parser, node))) {
    modeType = ModeType.Inter;
  }
  beginSplit(parser, node, split, modeType);
  for (let index = 0, count = childCount(split); index < count; index++) {
    if (placeChild(parser, node, split, index)) decodeTree(parser, node.child);
  }
  if (constraint !== ModeConstraint.None && modeType === ModeType.Intra) {
    decodeCodingUnit(parser, node, Components.Chroma);
  }
}

/** Chroma of a 64x64 block may use CCLM if its luma is split in four, or is whole and without subpartitions. */
function lumaAllowsCclm(node: Node, first: CodingUnit): bool {
  if (node.log2Width < 6 || i32(first.qtDepth) > node.qtDepth) return true;
  return first.log2Width + first.log2Height === 12 && !first.ispSplit;
}

function decodeDualTree(parser: Parser, node: Node): void {
  if (node.log2Width > 6) {
    beginQuantisationGroups(parser, node);
    for (let index = 0; index < 4; index++) {
      beginSplit(parser, node, Split.Quad, ModeType.All);
      if (placeChild(parser, node, Split.Quad, index)) decodeDualTree(parser, node.child);
    }
    return;
  }
  const firstLuma = changetype<CodingUnit>(parser.cursor);
  node.components = u8(Components.Luma);
  node.chromaGroups = false;
  decodeTree(parser, node);
  node.components = u8(Components.Chroma);
  node.limits = parser.ph.splitLimits(TreeKind.IntraChroma);
  node.lumaGroups = false;
  node.chromaGroups = true;
  node.cclmAllowed = lumaAllowsCclm(node, firstLuma);
  decodeTree(parser, node);
}

/** Decodes the CTU whose root `parser.root` is. */
export function decodeCodingTrees(parser: Parser): void {
  if (usesDualTree(parser)) decodeDualTree(parser, parser.root);
  else decodeTree(parser, parser.root);
}
