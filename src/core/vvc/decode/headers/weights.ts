// Reads pred_weight_table() (7.3.8).

import { readFlag, readSe, readUe } from "../../../base/bit-reader";
import { clip3 } from "../../../base/math";
import { Controls, Weights } from "../../syntax/controls";
import { Pps } from "../../syntax/pps";
import { MAX_ACTIVE_REFERENCES } from "../../syntax/references";
import { Sps } from "../../syntax/sps";

function readWeights(controls: Controls, weights: Weights): void {
  const lumaUnit = 1 << controls.luma_log2_weight_denom;
  weights.set(0, lumaUnit, 0);
  if (weights.lumaWeighted) {
    const weight = lumaUnit + readSe(-128, 127, ascii("delta_luma_weight"));
    weights.set(0, weight, readSe(-128, 127, ascii("luma_offset")));
  }
  for (let cIdx = 1; cIdx < 3; cIdx++) {
    let weight = 1 << controls.chromaLog2WeightDenom;
    let offset = 0;
    if (weights.chromaWeighted) {
      weight += readSe(-128, 127, ascii("delta_chroma_weight"));
      offset =
        128 + readSe(-512, 511, ascii("delta_chroma_offset")) - ((128 * weight) >> controls.chromaLog2WeightDenom);
    }
    weights.set(cIdx, weight, clip3(-128, 127, offset));
  }
}

function readListWeights(sps: Sps, controls: Controls, list: i32, count: i32): void {
  for (let index = 0; index < MAX_ACTIVE_REFERENCES; index++) {
    controls.weights(list, index).lumaWeighted = index < count && readFlag();
  }
  for (let index = 0; index < MAX_ACTIVE_REFERENCES; index++) {
    controls.weights(list, index).chromaWeighted = index < count && sps.chromaFormat !== 0 && readFlag();
  }
  for (let index = 0; index < MAX_ACTIVE_REFERENCES; index++) readWeights(controls, controls.weights(list, index));
}

function readWeightCount(controls: Controls, list: i32): i32 {
  return readUe(min(controls.list(list).structure.entryCount, MAX_ACTIVE_REFERENCES), ascii("num_weights"));
}

/** pred_weight_table (7.3.8). In a picture header the counts are coded, and the arguments are ignored. */
export function readWeightTable(sps: Sps, pps: Pps, controls: Controls, count0: i32, count1: i32): void {
  const log2 = readUe(7, ascii("luma_log2_weight_denom"));
  controls.luma_log2_weight_denom = controls.chromaLog2WeightDenom = log2;
  if (sps.chromaFormat)
    controls.chromaLog2WeightDenom += readSe(-log2, 7 - log2, ascii("delta_chroma_log2_weight_denom"));
  readListWeights(sps, controls, 0, pps.wp_info_in_ph_flag ? readWeightCount(controls, 0) : count0);
  const hasSecond = pps.weighted_bipred_flag && controls.list(1).structure.entryCount > 0;
  readListWeights(sps, controls, 1, hasSecond ? (pps.wp_info_in_ph_flag ? readWeightCount(controls, 1) : count1) : 0);
}
