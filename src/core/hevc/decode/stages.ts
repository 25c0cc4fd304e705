// What happens to a CTU's record after parsing.

import { band } from "../../base/decoder-state";
import { ScheduledCtu } from "../../base/schedule/batch";
import { Worker } from "../../base/schedule/workers";
import { deblockHorizontal, deblockVertical } from "../filter/deblock";
import { applySao } from "../filter/sao";
import { predictCtu, reconstructCtu } from "../reconstruct/ctu";
import { Context } from "../syntax/context";
import { CtuRecord } from "../syntax/record";

const enum Stage {
  Reconstruct,
  VerticalEdges,
  HorizontalEdges,
  Sao,
}

/** No edge reads what another of its direction writes, so rows can be deblocked side by side. */
export const UNCHAINED_STAGES: i32 = (1 << Stage.VerticalEdges) | (1 << Stage.HorizontalEdges);

function runStageOf<Sample>(ctx: Context, ctu: CtuRecord, stage: Stage): void {
  if (stage === Stage.Reconstruct) reconstructCtu<Sample>(ctx, ctu);
  else if (stage === Stage.VerticalEdges) deblockVertical<Sample>(ctx, ctu);
  else if (stage === Stage.HorizontalEdges) deblockHorizontal<Sample>(ctx, ctu);
  else if (ctx.sps.sao_enabled_flag) applySao<Sample>(ctx, ctu);
}

export function runStage(worker: Worker, scheduled: ScheduledCtu, stage: i32): void {
  const ctx = changetype<Context>(worker.context);
  const ctu = changetype<CtuRecord>(scheduled);
  if (PACKED && stage === Stage.Reconstruct && ctx.picture.isPacked)
    band().enterCtu(ctu.x, ctu.y, ctu.width, ctu.height);
  if (DEEP && ctx.picture.bytesPerSample === 2) runStageOf<u16>(ctx, ctu, stage);
  else runStageOf<u8>(ctx, ctu, stage);
}

export function predictAhead(worker: Worker, owner: Worker, scheduled: ScheduledCtu): void {
  if (!THREADS) return;
  const ctx = changetype<Context>(worker.context);
  const sh = changetype<Context>(owner.context).sh;
  const own = ctx.picture;
  ctx.picture = changetype<Context>(owner.context).picture;
  if (DEEP && ctx.picture.bytesPerSample === 2) predictCtu<u16>(ctx, sh, changetype<CtuRecord>(scheduled));
  else predictCtu<u8>(ctx, sh, changetype<CtuRecord>(scheduled));
  ctx.picture = own;
}
