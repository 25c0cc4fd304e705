// The VVC decoder, with the calls of its filter stages traced.

import { ScheduledCtu, useStages } from "../../../src/core/base/schedule/batch";
import { EdgeStage } from "../../../src/core/base/schedule/edge-batch";
import { useEdgeStages } from "../../../src/core/base/schedule/edge-stages";
import { Worker } from "../../../src/core/base/schedule/workers";
import { runEdgeStage } from "../../../src/core/vvc/decode/edge-stages";
import { predictAhead, runStage, UNCHAINED_STAGES } from "../../../src/core/vvc/decode/stages";
import { Context } from "../../../src/core/vvc/syntax/context";
import { CtuRecord } from "../../../src/core/vvc/syntax/record";
import { checksum, traceEdgeStage, traceStage } from "./trace.entry";

export * from "../../../src/core/wasi/vvc-dec";

function lumaChecksum(worker: Worker, scheduled: ScheduledCtu): i32 {
  const ctu = changetype<CtuRecord>(scheduled);
  const ctx = changetype<Context>(worker.context);
  const picture = ctx.picture;
  const size = ctx.sps.bitDepth > 8 ? 2 : 1;
  const first = picture.y + usize(ctu.y * picture.lumaStride + ctu.x * size);
  return checksum(first, picture.lumaStride, ctu.width * size, ctu.height);
}

useEdgeStages((worker: Worker, contents: usize, stage: EdgeStage): void => {
  traceEdgeStage(worker, contents, stage, runEdgeStage, lumaChecksum);
});
useStages(
  predictAhead,
  (worker: Worker, ctu: ScheduledCtu, stage: i32): void => {
    traceStage(worker, ctu, stage, runStage);
  },
  UNCHAINED_STAGES,
);
