// What happens to a CTU's record after parsing.

import { ScheduledCtu } from "../../base/schedule/batch";
import { Worker } from "../../base/schedule/workers";
import { deblockCtu, finishFilters } from "../filter/ctu";
import { predictCtu, reconstructCtu } from "../reconstruct/ctu";
import { FILTER_RECORD_BYTES } from "../syntax/ctu-filters";
import { CODING_UNIT_BYTES, CTU_BYTES, CtuRecord, TRANSFORM_UNIT_BYTES } from "../syntax/record";
import { SliceHeader } from "../syntax/slice-header";
import { Parser } from "./parser";

export const enum Stage {
  Reconstruct,
  VerticalEdges,
  HorizontalEdges,
  SaoAndAlf,
  Count,
}

/** Horizontal edges take the blocks above them from a line buffer, so they follow the row above. */
export const UNCHAINED_STAGES: i32 = 1 << Stage.VerticalEdges;

const RECORD_HEAD_BYTES = 32;

@unmanaged
export class Record extends ScheduledCtu {
  sh: SliceHeader;

  get ctu(): CtuRecord {
    return changetype<CtuRecord>(changetype<usize>(this) + RECORD_HEAD_BYTES);
  }
}

/** At worst every 4x4 block of both trees is a coding unit, and every sample has a coefficient. */
export function maxRecordBytes(chromaFormat: i32): i32 {
  const lumaBlocks = 32 * 32;
  const chromaBlocks = chromaFormat ? lumaBlocks >> (3 - chromaFormat) : 0;
  const units = (lumaBlocks + chromaBlocks) * (CODING_UNIT_BYTES + TRANSFORM_UNIT_BYTES + 4);
  return RECORD_HEAD_BYTES + CTU_BYTES + FILTER_RECORD_BYTES + units + (lumaBlocks + 2 * chromaBlocks) * 16 * 4;
}

export function runStage(worker: Worker, scheduled: ScheduledCtu, stage: i32): void {
  const parser = changetype<Parser>(worker.context);
  const record = changetype<Record>(scheduled);
  const parsing = parser.sh;
  parser.sh = record.sh;
  if (stage === Stage.Reconstruct) reconstructCtu(parser, record.ctu, record.isPredicted);
  else if (stage === Stage.SaoAndAlf) finishFilters(parser, record.ctu);
  else deblockCtu(parser, record.ctu, stage === Stage.VerticalEdges);
  parser.sh = parsing;
}

export function predictAhead(worker: Worker, _owner: Worker, scheduled: ScheduledCtu): void {
  if (!THREADS) return;
  const parser = changetype<Parser>(worker.context);
  const record = changetype<Record>(scheduled);
  const parsing = parser.sh;
  parser.sh = record.sh;
  predictCtu(parser, record.ctu);
  parser.sh = parsing;
}
