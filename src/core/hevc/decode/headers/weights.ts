// Reads pred_weight_table() (7.3.6.3).

import { readBits, readSe, readUe } from "../../../base/bit-reader";
import { clip3 } from "../../../base/math";
import { listEntry, SliceHeader } from "../../syntax/slice-header";
import { RangeTools, Sps } from "../../syntax/sps";

function readWeight(sh: SliceHeader, sps: Sps, entry: i32, cIdx: i32): void {
  const log2Denominator = cIdx === 0 ? sh.luma_log2_weight_denom : sh.chromaLog2WeightDenom;
  const depth = cIdx === 0 ? sps.lumaDepth : sps.chromaDepth;
  const precision = (sps.rangeTools & RangeTools.HighPrecisionOffsets) !== 0 ? depth : 8;
  const half = 1 << (precision - 1);
  let factor = 1 << log2Denominator;
  let offset = 0;
  if ((((cIdx === 0 ? sh.weightedLuma : sh.weightedChroma) >> entry) & 1) !== 0) {
    factor += readSe(-128, 127, ascii("a prediction weight"));
    const range = cIdx === 0 ? half : 4 * half;
    offset = readSe(-range, range - 1, ascii("a prediction offset"));
    if (cIdx !== 0) offset = clip3(-half, half - 1, half + offset - ((half * factor) >> log2Denominator));
  }
  const weight = sh.weight(entry, cIdx);
  weight.factor = i16(factor);
  weight.offset = i16(offset << (depth - precision));
}

/** pred_weight_table() (7.3.6.3) */
export function readWeightTable(sh: SliceHeader, sps: Sps): void {
  const hasChroma = sps.chromaFormat !== 0;
  const luma = readUe(7, ascii("luma_log2_weight_denom"));
  sh.luma_log2_weight_denom = luma;
  sh.chromaLog2WeightDenom = hasChroma ? luma + readSe(-luma, 7 - luma, ascii("delta_chroma_log2_weight_denom")) : 0;
  for (let list = 0; list < 2; list++) {
    const first = listEntry(list, 0);
    const end = first + sh.referenceCount(list);
    for (let entry = first; entry < end; entry++) sh.weightedLuma |= readBits(1) << entry;
    for (let entry = first; hasChroma && entry < end; entry++) sh.weightedChroma |= readBits(1) << entry;
    for (let entry = first; entry < end; entry++) for (let cIdx = 0; cIdx < 3; cIdx++) readWeight(sh, sps, entry, cIdx);
  }
}
