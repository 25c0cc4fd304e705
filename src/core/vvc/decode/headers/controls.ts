// Reads the syntax that the PPS may place in either the picture header or the slice header.

import { checkRange, readBits, readFlag, readSe, readUe, skipBits } from "../../../base/bit-reader";
import { ceilLog2, clip3 } from "../../../base/math";
import { AlfControls, Controls, ListSyntax, MAX_ACTIVE_REFERENCES, Weights } from "../../syntax/headers";
import { DeblockingControls, Pps } from "../../syntax/pps";
import { EntryKind, LIST_STRUCTURE_BYTES, Sps } from "../../syntax/sps";
import { readDeblockingOffsets, readListStructure } from "./shared";

export function readAlfControls(sps: Sps, alf: AlfControls): void {
  alf.lumaEnabled = readFlag();
  if (!alf.lumaEnabled) return;
  alf.lumaApsCount = readBits(3);
  for (let index = 0; index < alf.lumaApsCount; index++) alf.lumaApsIds |= readBits(3) << (3 * index);
  alf.cbEnabled = sps.chromaFormat !== 0 && readFlag();
  alf.crEnabled = sps.chromaFormat !== 0 && readFlag();
  if (alf.cbEnabled || alf.crEnabled) alf.chromaApsId = u8(readBits(3));
  alf.crossCbEnabled = sps.ccalfEnabled && readFlag();
  if (alf.crossCbEnabled) alf.crossCbApsId = u8(readBits(3));
  alf.crossCrEnabled = sps.ccalfEnabled && readFlag();
  if (alf.crossCrEnabled) alf.crossCrApsId = u8(readBits(3));
}

export function readSaoControls(sps: Sps, controls: Controls): void {
  controls.saoLuma = readFlag();
  controls.saoChroma = sps.chromaFormat !== 0 && readFlag();
}

export function readDeblockingOverride(pps: Pps, deblocking: DeblockingControls): void {
  if (!readFlag()) return;
  deblocking.disabled = !pps.deblocking.disabled && readFlag();
  if (!deblocking.disabled) readDeblockingOffsets(pps, deblocking);
}

export function skipExtension(): void {
  skipBits(8 * readUe(256, ascii("the extension's length")));
}

function readLongTermEntries(sps: Sps, list: ListSyntax): void {
  const structure = list.structure;
  let cycle = 0;
  list.msbPresent = 0;
  for (let entry = 0; entry < structure.entryCount; entry++) {
    if (structure.kind(entry) !== EntryKind.LongTerm) continue;
    if (structure.ltrpInHeader) structure.setEntry(entry, EntryKind.LongTerm, readBits(sps.pocLsbBits));
    if (readFlag()) {
      list.msbPresent |= 1 << entry;
      cycle += readUe(1 << (32 - sps.pocLsbBits), ascii("delta_poc_msb_cycle_lt"));
    }
    list.setMsbCycle(entry, cycle);
  }
}

/** ref_pic_lists (7.3.9). */
export function readLists(sps: Sps, pps: Pps, controls: Controls): void {
  for (let side = 0; side < 2; side++) {
    const list = controls.list(side);
    const choices = sps.listCount(side);
    if (choices === 0) list.index = -1;
    else if (side === 0 || pps.rpl1IndexPresent) list.index = readFlag() ? readBits(ceilLog2(choices)) : -1;
    else list.index = choices === 1 ? min(controls.list(0).index, 0) : controls.list(0).index;
    list.index = checkRange(list.index, -1, choices - 1, ascii("rpl_idx"));
    if (list.index < 0) readListStructure(sps, list.structure, false);
    else {
      const chosen = changetype<usize>(sps.listStructure(side, list.index));
      memory.copy(changetype<usize>(list.structure), chosen, LIST_STRUCTURE_BYTES);
    }
    readLongTermEntries(sps, list);
  }
}

function readWeights(controls: Controls, weights: Weights): void {
  const lumaUnit = 1 << controls.lumaWeightLog2;
  weights.set(0, lumaUnit, 0);
  if (weights.lumaWeighted) {
    const weight = lumaUnit + readSe(-128, 127, ascii("delta_luma_weight"));
    weights.set(0, weight, readSe(-128, 127, ascii("luma_offset")));
  }
  for (let component = 1; component < 3; component++) {
    let weight = 1 << controls.chromaWeightLog2;
    let offset = 0;
    if (weights.chromaWeighted) {
      weight += readSe(-128, 127, ascii("delta_chroma_weight"));
      offset = 128 + readSe(-512, 511, ascii("delta_chroma_offset")) - ((128 * weight) >> controls.chromaWeightLog2);
    }
    weights.set(component, weight, clip3(-128, 127, offset));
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
  controls.lumaWeightLog2 = controls.chromaWeightLog2 = log2;
  if (sps.chromaFormat) controls.chromaWeightLog2 += readSe(-log2, 7 - log2, ascii("delta_chroma_log2_weight_denom"));
  readListWeights(sps, controls, 0, pps.weightsInPh ? readWeightCount(controls, 0) : count0);
  const hasSecond = pps.weightedBipred && controls.list(1).structure.entryCount > 0;
  readListWeights(sps, controls, 1, hasSecond ? (pps.weightsInPh ? readWeightCount(controls, 1) : count1) : 0);
}
