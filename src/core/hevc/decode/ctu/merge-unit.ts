// merge_idx (7.3.8.6), and the motion that it selects.

import { buildMergeList, Excluded } from "../../motion/merge";
import { Motion } from "../../motion/motion";
import { Ctx } from "../../syntax/context-variables";
import { readBin, readBypassBin } from "../bins";
import { Parser } from "../parser";

function readMergeIdx(parser: Parser): i32 {
  const last = parser.sh.maxNumMergeCand - 1;
  let merge_idx = last > 0 ? readBin(parser, Ctx.MergeIdx) : 0;
  while (merge_idx > 0 && merge_idx < last && readBypassBin() !== 0) merge_idx++;
  return merge_idx;
}

export function readMergedMotion(parser: Parser, x: i32, y: i32, width: i32, height: i32, excluded: Excluded): Motion {
  const merge_idx = readMergeIdx(parser);
  buildMergeList(parser, x, y, width, height, excluded, merge_idx + 1);
  return parser.candidate(merge_idx);
}
