// Syntax that more than one parameter set or header carries.

import { checkRange, readAnyUe, readFlag, readSe, readUe } from "../../../base/bit-reader";
import { DeblockingControls, Pps } from "../../syntax/pps";
import { SplitLimits, Sps, TreeKind, VirtualBoundaries } from "../../syntax/sps";

export function readSplitLimits(sps: Sps, limits: SplitLimits, kind: TreeKind): void {
  const largest = min(sps.log2CtbSize, 6);
  limits.log2MinQtSize =
    sps.log2MinCbSize + readUe(sps.log2CtbSize - sps.log2MinCbSize, ascii("log2_diff_min_qt_min_cb"));
  limits.maxMttDepth = readUe(2 * (sps.log2CtbSize - sps.log2MinCbSize), ascii("max_mtt_hierarchy_depth"));
  limits.log2MaxBtSize = limits.log2MaxTtSize = limits.log2MinQtSize;
  if (!limits.maxMttDepth) return;
  const largestBt = kind === TreeKind.IntraChroma ? largest : sps.log2CtbSize;
  limits.log2MaxBtSize += readUe(max(largestBt - limits.log2MinQtSize, 0), ascii("log2_diff_max_bt_min_qt"));
  limits.log2MaxTtSize += readUe(sps.log2CtbSize - limits.log2MinQtSize, ascii("log2_diff_max_tt_min_qt"));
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
  for (let cIdx = 0; cIdx < 3; cIdx++) {
    if (cIdx && !pps.chroma_tool_offsets_present_flag) {
      controls.setOffsets(cIdx, controls.betaOffset(0), controls.tcOffset(0));
      continue;
    }
    const beta = readSe(-12, 12, ascii("beta_offset_div2"));
    controls.setOffsets(cIdx, 2 * beta, 2 * readSe(-12, 12, ascii("tc_offset_div2")));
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

/** Reads the sign that follows a magnitude other than 0, and returns the signed value. */
export function readSign(magnitude: i32): i32 {
  return magnitude && readFlag() ? -magnitude : magnitude;
}
