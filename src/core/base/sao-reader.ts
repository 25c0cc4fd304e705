// The syntax of a CTU's sample adaptive offsets, which is the same in both standards (H.265 7.3.8.3, H.266 7.3.11.3).

import { decodeBypassBins, decodeBypassUnary } from "./cabac-reader";
import { maxSaoOffset, SaoParameters, SaoType } from "./sao";

/** Reads what follows `isOn`, the first bin of a component's type. Cr has none, since it takes the type of Cb. */
export function readSaoComponent(sao: SaoParameters, cIdx: i32, isOn: bool, depth: i32, log2OffsetScale: i32): void {
  let type = sao.type(1);
  if (cIdx < 2) type = isOn ? SaoType.Band + decodeBypassBins(1) : SaoType.Off;
  if (type === SaoType.Off) return;
  let magnitudes = 0;
  for (let shift = 0; shift < 32; shift += 8) magnitudes |= decodeBypassUnary(0, maxSaoOffset(depth)) << shift;
  let offsets = 0;
  for (let shift = 0; shift < 32; shift += 8) {
    const magnitude = ((magnitudes >> shift) & 255) << log2OffsetScale;
    const isNegative = type === SaoType.Edge ? shift >= 16 : magnitude !== 0 && decodeBypassBins(1) !== 0;
    offsets |= ((isNegative ? -magnitude : magnitude) & 255) << shift;
  }
  if (type === SaoType.Band) sao.set(cIdx, type, decodeBypassBins(5), offsets);
  else sao.set(cIdx, type, cIdx < 2 ? decodeBypassBins(2) : sao.variant(1), offsets);
}
