// Stands in for the coding tree of a lost CTU, so that the stages and the CTUs around it see an ordinary record.

import { temporalMotion, towards } from "../../motion/temporal";
import { SliceType } from "../../syntax/headers";
import { beginSplit, crossesBorder, ModeType, Node, placeChild, Split } from "../../syntax/partition";
import { CuFlag, PredMode } from "../../syntax/record";
import { Parser } from "../parser";
import { beginUnit, finishUnit } from "./coding-unit";
import { addUnit } from "./transform-tree";

/** Lets the slice's one reference go on moving as it did; without one, spreads the neighbours by planar prediction. */
export function concealTree(parser: Parser, node: Node): void {
  if (node.log2Width > 4 || crossesBorder(parser, node)) {
    beginSplit(parser, node, Split.Quad, ModeType.All);
    for (let index = 0; index < 4; index++) {
      if (placeChild(parser, node, Split.Quad, index)) concealTree(parser, node.child);
    }
    return;
  }
  const cu = beginUnit(parser, node, node.components);
  if (parser.sh.type === SliceType.I) {
    cu.predMode = u8(PredMode.Intra);
    addUnit(parser, cu);
  } else {
    cu.flags = CuFlag.Skip | CuFlag.Merge;
    cu.l0 = temporalMotion(parser, cu, 0, 0);
    if (!cu.l0) cu.l0 = towards(parser, 0, 0);
  }
  finishUnit(parser, cu);
}
