// Writes sao() (H.265 7.3.8.3, H.266 7.3.11.3).
import { encodeBypassBins } from "../../base/cabac-writer";
import { maxSaoOffset, SaoParameters, SaoType } from "../../base/sao";
import { bitDepth } from "../block";
import { Coder } from "../coder";
import { SaoMerge } from "../search/sao";
import { codeBypassUnary, Writing } from "./sink";

/** What follows the first bin of a type that is not Off. */
function writeComponent(sao: SaoParameters, cIdx: i32): void {
  const isEdge = sao.type(cIdx) === SaoType.Edge;
  if (cIdx < 2) encodeBypassBins(i32(isEdge), 1);
  for (let index = 0; index < 4; index++)
    codeBypassUnary<Writing>(abs(sao.offset(cIdx, index)), maxSaoOffset(bitDepth()));
  if (isEdge) {
    if (cIdx < 2) encodeBypassBins(sao.variant(cIdx), 2);
    return;
  }
  for (let index = 0; index < 4; index++) {
    if (sao.offset(cIdx, index) !== 0) encodeBypassBins(i32(sao.offset(cIdx, index) < 0), 1);
  }
  encodeBypassBins(sao.variant(cIdx), 5);
}

/** `writeBin` and its two contexts are the codec's. */
export function writeSao(
  coder: Coder,
  sao: SaoParameters,
  merge: SaoMerge,
  writeBin: (context: i32, bin: i32) => void,
  mergeContext: i32,
  typeContext: i32,
): void {
  if (coder.hasNeighbour(-1, 0)) writeBin(mergeContext, i32(merge === SaoMerge.Left));
  if (coder.hasNeighbour(0, -1) && merge !== SaoMerge.Left) writeBin(mergeContext, i32(merge === SaoMerge.Up));
  for (let cIdx = 0; merge === SaoMerge.None && cIdx < 3; cIdx++) {
    const isOn = sao.type(cIdx) !== SaoType.Off;
    if (cIdx < 2) writeBin(typeContext, i32(isOn));
    if (isOn) writeComponent(sao, cIdx);
  }
}
