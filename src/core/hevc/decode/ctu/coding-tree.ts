// coding_quadtree() (7.3.8.4).

import { Ctx } from "../../syntax/context-variables";
import { splitContext } from "../../syntax/increments";
import { readBin } from "../bins";
import { Parser } from "../parser";
import { readCodingUnit } from "./coding-unit";
import { startQuantisationGroups } from "./qp";

/** coding_quadtree() (7.3.8.4) */
export function readCodingTree(parser: Parser, x: i32, y: i32, log2Size: i32): void {
  const ctu = parser.ctu;

  const size = 1 << log2Size;
  const depth = parser.sps.log2CtbSize - log2Size;
  // A block that crosses the picture's border is split without a flag.
  const crosses = x + size > ctu.width || y + size > ctu.height;
  const isSplit =
    log2Size > parser.sps.log2MinCbSize &&
    (crosses || readBin(parser, Ctx.SplitCu + splitContext(parser, x, y, depth)) !== 0);
  startQuantisationGroups(parser, x, y, depth, isSplit);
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
