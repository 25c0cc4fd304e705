// Syntax that more than one parameter set or header carries.

import { checkRange, readAnyUe, readBits, readFlag, readSe, readUe } from "../../../base/bit-reader";
import { DeblockingControls, Pps } from "../../syntax/pps";
import {
  EntryKind,
  ListStructure,
  MAX_LIST_ENTRIES,
  SplitLimits,
  Sps,
  TreeKind,
  VirtualBoundaries,
} from "../../syntax/sps";

export function readSplitLimits(sps: Sps, limits: SplitLimits, kind: TreeKind): void {
  const largest = min(sps.ctbLog2, 6);
  limits.minQtLog2 = sps.minCbLog2 + readUe(sps.ctbLog2 - sps.minCbLog2, ascii("log2_diff_min_qt_min_cb"));
  limits.maxMttDepth = readUe(2 * (sps.ctbLog2 - sps.minCbLog2), ascii("max_mtt_hierarchy_depth"));
  limits.maxBtLog2 = limits.maxTtLog2 = limits.minQtLog2;
  if (!limits.maxMttDepth) return;
  const largestBt = kind === TreeKind.IntraChroma ? largest : sps.ctbLog2;
  limits.maxBtLog2 += readUe(max(largestBt - limits.minQtLog2, 0), ascii("log2_diff_max_bt_min_qt"));
  limits.maxTtLog2 += readUe(sps.ctbLog2 - limits.minQtLog2, ascii("log2_diff_max_tt_min_qt"));
}

function readBoundaryPositions(boundaries: VirtualBoundaries, isRow: bool, size: i32): i32 {
  const count = readUe(size > 8 ? 3 : 0, ascii("the number of virtual boundaries"));
  for (let index = 0; index < count; index++) {
    boundaries.setPosition(isRow, index, 8 * (readUe(((size + 7) >> 3) - 2, ascii("virtual_boundary_pos")) + 1));
  }
  return count;
}

export function readVirtualBoundaries(boundaries: VirtualBoundaries, width: i32, height: i32): void {
  boundaries.columnCount = readBoundaryPositions(boundaries, false, width);
  boundaries.rowCount = readBoundaryPositions(boundaries, true, height);
}

export function readDeblockingOffsets(pps: Pps, controls: DeblockingControls): void {
  for (let component = 0; component < 3; component++) {
    if (component && !pps.chromaToolOffsetsPresent) {
      controls.setOffsets(component, controls.betaOffset(0), controls.tcOffset(0));
      continue;
    }
    const beta = readSe(-12, 12, ascii("beta_offset_div2"));
    controls.setOffsets(component, 2 * beta, 2 * readSe(-12, 12, ascii("tc_offset_div2")));
  }
}

/** ref_pic_list_struct (7.3.10). */
export function readListStructure(sps: Sps, list: ListStructure, inSps: bool): void {
  list.entryCount = readUe(MAX_LIST_ENTRIES, ascii("num_ref_entries"));
  list.ltrpInHeader = sps.longTermRefPics && (!inSps || (list.entryCount > 0 && readFlag()));
  for (let index = 0; index < list.entryCount; index++) {
    if (sps.interLayerPredictionEnabled && readFlag()) {
      list.setEntry(index, EntryKind.InterLayer, readUe(63, ascii("ilrp_idx")));
    } else if (!sps.longTermRefPics || readFlag()) {
      const mayRepeat = index > 0 && (sps.weightedPred || sps.weightedBipred);
      const distance = readUe(32767, ascii("abs_delta_poc_st")) + i32(!mayRepeat);
      list.setEntry(index, EntryKind.ShortTerm, distance > 0 && readFlag() ? -distance : distance);
    } else list.setEntry(index, EntryKind.LongTerm, list.ltrpInHeader ? 0 : readBits(sps.pocLsbBits));
  }
}

/** Reads a conformance window into four consecutive words, in luma samples: left, right, top, bottom. */
export function readWindow(sps: Sps, window: usize, width: i32, height: i32): void {
  for (let side = 0; side < 4; side++) {
    const shift = side < 2 ? sps.chromaShiftX : sps.chromaShiftY;
    const room = (side < 2 ? width : height) - (side & 1 ? load<i32>(window + 4 * side - 4) : 0);
    const offset = checkRange(readAnyUe(), 0, (room - 1) >> shift, ascii("the conformance window"));
    store<i32>(window + 4 * side, offset << shift);
  }
}
