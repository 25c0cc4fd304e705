// The HEVC decoder, with the calls of its filter stages traced.

import { ScheduledCtu, useStages } from "../../../src/core/base/schedule/batch";
import { EdgeStage } from "../../../src/core/base/schedule/edge-batch";
import { useEdgeStages } from "../../../src/core/base/schedule/edge-stages";
import { Worker } from "../../../src/core/base/schedule/workers";
import { runEdgeStage } from "../../../src/core/hevc/decode/edge-stages";
import { predictAhead, runStage, UNCHAINED_STAGES } from "../../../src/core/hevc/decode/stages";
import { Context } from "../../../src/core/hevc/syntax/context";
import { CtuRecord } from "../../../src/core/hevc/syntax/record";
import { checksum, traceEdgeStage, traceStage } from "./trace.entry";

export * from "../../../src/core/wasi/hevc-dec";

function lumaChecksum(worker: Worker, scheduled: ScheduledCtu): i32 {
  const ctu = changetype<CtuRecord>(scheduled);
  const picture = changetype<Context>(worker.context).picture;
  const size = picture.bytesPerSample;
  const first = picture.lumaPlane + usize(ctu.y * picture.lumaStride + ctu.x * size);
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
