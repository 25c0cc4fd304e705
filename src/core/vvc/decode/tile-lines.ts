// Lets the tiles of a picture take turns with line buffers that are too narrow for all of it.

import { moveFilterLines } from "../filter/line-buffers";
import { NEIGHBOUR_BYTES } from "../syntax/neighbours";
import { Parser } from "./parser";

/** Makes the whole picture the area. `lineWidth` is how much of it the line buffers hold at once. */
export function startAreas(parser: Parser, lineWidth: i32): void {
  parser.widestArea = lineWidth;
  moveNeighbourLines(parser, 0);
  parser.tileAreaTop = 0;
  parser.tileAreaRight = parser.pps.width;
  parser.tileAreaBottom = parser.pps.height;
}

/** The lines of neighbours go by the picture's columns. This makes column `left` their first. */
function moveNeighbourLines(parser: Parser, left: i32): void {
  const step = left - parser.tileAreaLeft;
  parser.aboveLine -= (step >> 2) * NEIGHBOUR_BYTES;
  parser.chromaAboveLine -= step;
  parser.sifLine -= step >> 5;
  parser.tileAreaLeft = left;
}

/** Makes the tile of the parser's run the area, if the picture cannot be. */
export function enterTileArea(parser: Parser): void {
  const pps = parser.pps;
  if (parser.widestArea >= pps.width) return;
  const run = parser.run;
  const log2CtbSize = parser.sps.log2CtbSize;
  moveNeighbourLines(parser, pps.tileColumnStart(run.tileColumn) << log2CtbSize);
  parser.tileAreaTop = pps.tileRowStart(run.tileRow) << log2CtbSize;
  parser.tileAreaRight = min(pps.tileColumnStart(run.tileColumn + 1) << log2CtbSize, pps.width);
  parser.tileAreaBottom = min(pps.tileRowStart(run.tileRow + 1) << log2CtbSize, pps.height);
  moveFilterLines(parser);
}
