// What happens to a CTU's record after parsing.

import { band } from "../../base/decoder-state";
import { ScheduledCtu } from "../../base/schedule/batch";
import { Worker } from "../../base/schedule/workers";
import { deblockCtu, finishFilters } from "../filter/ctu";
import { clearFilterLines } from "../filter/line-buffers";
import { predictCtu, reconstructCtu } from "../reconstruct/ctu";
import { CtuRecord } from "../syntax/record";
import { Parser } from "./parser";
import { describePlanes } from "./references";

export const enum Stage {
  Reconstruct,
  VerticalEdges,
  HorizontalEdges,
  SaoAndAlf,
}

/** Horizontal edges take the blocks above them from a line buffer, so they follow the row above. */
export const UNCHAINED_STAGES: i32 = 1 << Stage.VerticalEdges;

function enterBand(parser: Parser, ctu: CtuRecord): void {
  if (band().enterCtu(ctu.x, ctu.y, ctu.width, ctu.height)) describePlanes(parser.picture, band().view);
}

export function runStage(worker: Worker, scheduled: ScheduledCtu, stage: i32): void {
  const parser = changetype<Parser>(worker.context);
  const ctu = changetype<CtuRecord>(scheduled);
  const parsing = parser.sh;
  parser.sh = ctu.sh;
  if (PACKED && stage === Stage.Reconstruct && parser.current.output.isPacked) enterBand(parser, ctu);
  if (stage === Stage.Reconstruct && (ctu.x | ctu.y) === 0) clearFilterLines(parser);
  if (stage === Stage.Reconstruct) reconstructCtu(parser, ctu, ctu.isPredicted);
  else if (stage === Stage.SaoAndAlf) finishFilters(parser, ctu);
  else deblockCtu(parser, ctu, stage === Stage.VerticalEdges);
  parser.sh = parsing;
}

export function predictAhead(worker: Worker, owner: Worker, scheduled: ScheduledCtu): void {
  if (!THREADS) return;
  const parser = changetype<Parser>(worker.context);
  const ctu = changetype<CtuRecord>(scheduled);
  const parsing = parser.sh;
  const own = parser.current;
  parser.sh = ctu.sh;
  parser.enterPicture(changetype<Parser>(owner.context).current);
  predictCtu(parser, ctu);
  parser.enterPicture(own);
  parser.sh = parsing;
}
