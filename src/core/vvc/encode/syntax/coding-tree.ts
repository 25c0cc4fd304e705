// coding_tree (7.3.11.4).

import { Writing } from "../../../encode/syntax/sink";
import { binaryContext, quadContext, splitContext, verticalContext } from "../../syntax/increments";
import {
  allowedSplits,
  childCount,
  crossesBorder,
  ModeType,
  Node,
  placeChild,
  Split,
  startSplit,
} from "../../syntax/partition";
import { CodingUnit, Components } from "../../syntax/record";
import { TreeKind } from "../../syntax/sps";
import { commitUnit } from "../neighbours";
import { searcher } from "../searcher";
import { choiceOf, splitAt } from "../units";
import { codeFlag } from "./bins";
import { codeUnit } from "./coding-unit";

/** Each flag is coded only when both of its answers leave an allowed split. */
export function codeSplit<Sink>(node: Node, allowed: Split, split: Split): void {
  if (allowed && !crossesBorder(searcher, node)) {
    codeFlag<Sink>(splitContext(searcher, node, allowed), split !== Split.None);
  }
  if (split === Split.None || !(allowed & Split.Multitype)) return;
  if (allowed & Split.Quad && codeFlag<Sink>(quadContext(searcher, node), split === Split.Quad)) return;
  const isVertical = (split & Split.Vertical) !== 0;
  if (allowed & Split.Horizontal && allowed & Split.Vertical) {
    codeFlag<Sink>(verticalContext(searcher, node, allowed), isVertical);
  }
  const direction = isVertical ? Split.Vertical : Split.Horizontal;
  if ((allowed & direction) !== direction) return;
  codeFlag<Sink>(binaryContext(node, i32(isVertical)), (split & Split.Binary) !== 0);
}

/** Writes the block whose first unit is `first`, and commits its units. Returns the unit after them. */
export function writeTree(node: Node, depth: i32, first: CodingUnit): CodingUnit {
  const split = splitAt(choiceOf(first).splits, depth);
  codeSplit<Writing>(node, allowedSplits(searcher, node), split);
  if (split === Split.None) {
    codeUnit<Writing>(first, node);
    commitUnit(first);
    return first.next;
  }
  let cu = first;
  startSplit(searcher, node, split, ModeType.All);
  for (let index = 0; index < childCount(split); index++) {
    if (placeChild(searcher, node, split, index)) cu = writeTree(node.child, depth + 1, cu);
  }
  return cu;
}

/** Turns the root from the luma tree of a CTU to its chroma tree (8.4.4 for CCLM). */
export function enterChromaTree(root: Node, firstLuma: CodingUnit): void {
  root.components = u8(Components.Chroma);
  root.limits = searcher.ph.splitLimits(TreeKind.IntraChroma);
  root.cclmAllowed = root.log2Width < 6 || firstLuma.qtDepth > 0 || firstLuma.log2Width + firstLuma.log2Height === 12;
}
