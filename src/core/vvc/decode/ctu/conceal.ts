// Stands in for the coding tree of a lost CTU, so that the stages and the CTUs around it see an ordinary record.

import { temporalMv, towards } from "../../motion/temporal";
import { crossesBorder, ModeType, Node, placeChild, Split, startSplit } from "../../syntax/partition";
import { CuFlag, PredMode } from "../../syntax/record";
import { SliceType } from "../../syntax/slice-header";
import { Parser } from "../parser";
import { finishUnit, startUnit } from "./coding-unit";
import { addUnit } from "./transform-tree";

/** Lets the slice's one reference go on moving as it did; without one, spreads the neighbours by planar prediction. */
export function concealTree(parser: Parser, node: Node): void {
  if (node.log2Width > 4 || crossesBorder(parser, node)) {
    startSplit(parser, node, Split.Quad, ModeType.All);
    for (let index = 0; index < 4; index++) {
      if (placeChild(parser, node, Split.Quad, index)) concealTree(parser, node.child);
    }
    return;
  }
  const cu = startUnit(parser, node, node.components);
  if (parser.sh.slice_type === SliceType.I) {
    cu.predMode = u8(PredMode.Intra);
    addUnit(parser, cu);
  } else {
    cu.flags = CuFlag.Skip | CuFlag.Merge;
    cu.l0 = temporalMv(parser, cu, 0, 0);
    if (!cu.l0) cu.l0 = towards(parser, 0, 0);
  }
  finishUnit(parser, cu);
}
