// coding_quadtree() and coding_unit() (7.3.8.4, 7.3.8.5).

import { Ctx } from "../../syntax/context-variables";
import { splitContext } from "../../syntax/increments";
import { predictQp } from "../../syntax/quantisation";
import { readBin } from "../bins";
import { Parser } from "../parser";
import { readCodingUnit } from "./coding-unit";

export function readCodingTree(parser: Parser, x: i32, y: i32, log2Size: i32): void {
  const ctu = parser.ctu;
  const pps = parser.pps;
  const size = 1 << log2Size;
  const depth = parser.sps.log2CtbSize - log2Size;
  // A block that crosses the picture's border is split without a flag.
  const crosses = x + size > ctu.width || y + size > ctu.height;
  const isSplit =
    log2Size > parser.sps.log2MinCbSize &&
    (crosses || readBin(parser, Ctx.SplitCu + splitContext(parser, x, y, depth)) !== 0);
  if (
    pps.cu_qp_delta_enabled_flag &&
    (isSplit ? depth === pps.diff_cu_qp_delta_depth : depth <= pps.diff_cu_qp_delta_depth)
  ) {
    parser.isCuQpDeltaCoded = false;
    parser.qpY = predictQp(ctu, x, y, parser.qpY);
  }
  if (FULL_CHROMA && depth <= pps.diff_cu_chroma_qp_offset_depth) parser.isCuChromaQpOffsetCoded = false;
  if (!isSplit) {
    readCodingUnit(parser, x, y, log2Size);
    return;
  }
  for (let child = 0; child < 4; child++) {
    const childX = x + (child & 1) * (size >> 1);
    const childY = y + (child >> 1) * (size >> 1);
    if (childX < ctu.width && childY < ctu.height) readCodingTree(parser, childX, childY, log2Size - 1);
  }
}
