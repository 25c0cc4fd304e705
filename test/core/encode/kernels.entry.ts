import { Source } from "../../../src/core/abi/encoder";
import { blockStride } from "../../../src/core/encode/block";
import { describePlanes, loadCtu } from "../../../src/core/encode/border";
import { mismatch as mismatchInline } from "../../../src/core/encode/kernels/cells";
import { sad as sadInline } from "../../../src/core/encode/kernels/distortion";
import { forwardDct as forwardDctWithDefault } from "../../../src/core/encode/kernels/forward-transform";
import { gatherGroups } from "../../../src/core/encode/kernels/gather";
import { tallyEdges } from "../../../src/core/encode/kernels/sao-statistics";
import { DIAGONAL_8X8, SCANS_4X4 } from "../../../src/core/hevc/syntax/scans";

export { useBitDepth } from "../../../src/core/encode/block";
export { codedLength } from "../../../src/core/encode/border";
export { measureCells, measureSlopes, subtractShrunk } from "../../../src/core/encode/kernels/cells";
export { sse } from "../../../src/core/encode/kernels/distortion";
export {
  forwardDst4x4,
  prepareBases,
  subtract,
  useBases,
} from "../../../src/core/encode/kernels/forward-transform";
export { satd } from "../../../src/core/encode/kernels/hadamard";

export function mismatch(source: usize, other: usize, stride: i32): f32 {
  return mismatchInline(source, other, stride);
}

export function sad(source: usize, other: usize, stride: i32, width: i32, height: i32): i32 {
  return sadInline(source, other, stride, width, height);
}

/** Gathers a 32x32 block, and leaves the mask and the dropped energy at `result`. */
export function gather(result: usize, to: usize, from: usize, scan: usize, threshold: i32): void {
  store<u64>(result, gatherGroups(to, from, 64, DIAGONAL_8X8, 64, SCANS_4X4 + 16 * scan, threshold, result + 8));
}

export function edges(tallies: usize, source: usize, from: usize, width: i32, height: i32, rowStep: i32): void {
  if (blockStride() > 64) tallyEdges<u16>(tallies, source, from, blockStride(), width, height, rowStep);
  else tallyEdges<u8>(tallies, source, from, blockStride(), width, height, rowStep);
}

const SOURCE = memory.data(offsetof<Source>(), 4);

/** Loads a whole CTU of a planar frame. */
export function loadFromFrame(block: usize, frame: usize, width: i32, height: i32, x: i32, y: i32, fill: i32): void {
  describePlanes(changetype<Source>(SOURCE), frame, width, height);
  loadCtu(block, changetype<Source>(SOURCE), width, height, x, y, 64, 64, fill);
}

export function forwardDct(to: usize, residual: usize, log2Width: i32, log2Height: i32, scratch: usize): void {
  forwardDctWithDefault(to, residual, log2Width, log2Height, scratch);
}
