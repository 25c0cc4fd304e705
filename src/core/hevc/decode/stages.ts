// What happens to a CTU's record after parsing.
import { ScheduledCtu } from "../../base/schedule/batch";
import { Worker } from "../../base/schedule/crew";
import { CtuContext } from "../context";
import { deblockHorizontal, deblockVertical } from "../filter/deblock";
import { applySao } from "../filter/sao";
import { CtuRecord } from "../record";
import { predictCtu, reconstructCtu } from "./reconstruct";

const enum Stage {
  Reconstruct,
  VerticalEdges,
  HorizontalEdges,
  Sao,
}

export const STAGE_COUNT: i32 = 4;
/** No edge reads what another of its direction writes, so rows can be deblocked side by side. */
export const UNCHAINED_STAGES: i32 = (1 << Stage.VerticalEdges) | (1 << Stage.HorizontalEdges);

function runStageOf<Sample>(ctx: CtuContext, record: CtuRecord, stage: Stage): void {
  if (stage === Stage.Reconstruct) reconstructCtu<Sample>(ctx, record);
  else if (stage === Stage.VerticalEdges) deblockVertical<Sample>(ctx, record);
  else if (stage === Stage.HorizontalEdges) deblockHorizontal<Sample>(ctx, record);
  else if (ctx.sps.sample_adaptive_offset_enabled_flag) applySao<Sample>(ctx, record);
}

export function runStage(worker: Worker, ctu: ScheduledCtu, stage: i32): void {
  const ctx = changetype<CtuContext>(worker.context);
  if (DEEP && ctx.picture.bytesPerSample === 2) runStageOf<u16>(ctx, changetype<CtuRecord>(ctu), stage);
  else runStageOf<u8>(ctx, changetype<CtuRecord>(ctu), stage);
}

export function predictAhead(worker: Worker, owner: Worker, ctu: ScheduledCtu): void {
  if (!THREADS) return;
  const ctx = changetype<CtuContext>(worker.context);
  const slice = changetype<CtuContext>(owner.context).slice;
  if (DEEP && ctx.picture.bytesPerSample === 2) predictCtu<u16>(ctx, slice, changetype<CtuRecord>(ctu));
  else predictCtu<u8>(ctx, slice, changetype<CtuRecord>(ctu));
}
