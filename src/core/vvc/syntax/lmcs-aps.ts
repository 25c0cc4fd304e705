// An LMCS APS (7.3.2.19), and the curves that follow from it at one bit depth (7.4.3.19).

import { damaged } from "../../base/errors";
import { CURVE_BYTES, findKeptRun, setCurvePiece, setEvenPiece } from "../kernels/luma-mapping";

export const LMCS_APS_COUNT = 4;
export const LMCS_BINS = 16;

@unmanaged
export class LmcsAps {
  present: bool;
  minBin: u8;
  maxBin: u8;
  /** lmcsDeltaCrs. */
  chromaDelta: i8;

  /** lmcsDeltaCW. */
  delta(bin: i32): i32 {
    return load<i16>(changetype<usize>(this) + 2 * bin, DELTAS);
  }

  setDelta(bin: i32, delta: i32): void {
    store<i16>(changetype<usize>(this) + 2 * bin, delta, DELTAS);
  }
}
const DELTAS: usize = (offsetof<LmcsAps>() + 1) & ~1;
export const LMCS_APS_BYTES: usize = (DELTAS + 2 * LMCS_BINS + 15) & ~15;

const ENDS: usize = (offsetof<LmcsTables>() + 15) & ~15;
const CHROMA_SCALES: usize = ENDS + 2 * LMCS_BINS;
const FORWARD: usize = CHROMA_SCALES + 2 * LMCS_BINS;
export const LMCS_TABLES_BYTES: usize = FORWARD + 2 * CURVE_BYTES;

@unmanaged
export class LmcsTables {
  /** What the tables were made from; 0 before they are. */
  source: usize;
  bitDepth: i32;

  /** Curves for `mapSamples`. */
  get forward(): usize {
    return changetype<usize>(this) + FORWARD;
  }

  get inverse(): usize {
    return this.forward + CURVE_BYTES;
  }

  /** varScale of 8.7.5.3, from the mean of the mapped luma beside the block. */
  chromaScale(meanLuma: i32): i32 {
    let bin = changetype<usize>(this);
    while (meanLuma >= i32(load<u16>(bin, ENDS))) bin += 2;
    return load<u16>(bin, CHROMA_SCALES);
  }

  /** Returns false, with an error, if the APS breaks a constraint at this depth. */
  derive(aps: LmcsAps, bitDepth: i32): bool {
    if (this.source === changetype<usize>(aps) && this.bitDepth === bitDepth) return true;
    this.source = 0;
    if (!isUsable(aps, bitDepth)) return damaged(ascii("an LMCS APS has codeword counts out of range"));
    const log2BinSize = bitDepth - 4;
    const binSize = 1 << log2BinSize;
    // Mapped samples above the last pivot belong to the bin after the last one coded.
    const lastBin = min(i32(aps.maxBin) + 1, LMCS_BINS - 1);
    for (let bin = 0, pivot = 0; bin < LMCS_BINS; bin++) {
      const codewords = bin >= i32(aps.minBin) && bin <= i32(aps.maxBin) ? binSize + aps.delta(bin) : 0;
      const start = bin << log2BinSize;
      const end = bin < lastBin ? pivot + codewords : 1 << bitDepth;
      setEvenPiece(this.forward, bitDepth, bin, pivot, codewords);
      if (bin <= lastBin) {
        setCurvePiece(this.inverse, bitDepth, pivot, end, start, codewords ? (binSize << 11) / codewords : 0);
      }
      const chromaScale = codewords ? (binSize << 11) / (codewords + aps.chromaDelta) : 1 << 11;
      store<u16>(changetype<usize>(this) + 2 * bin, bin < lastBin ? end : i32(u16.MAX_VALUE), ENDS);
      store<u16>(changetype<usize>(this) + 2 * bin, chromaScale, CHROMA_SCALES);
      pivot += codewords;
    }
    findKeptRun(this.forward, this.inverse, bitDepth);
    this.source = changetype<usize>(aps);
    this.bitDepth = bitDepth;
    return true;
  }
}

function isUsable(aps: LmcsAps, bitDepth: i32): bool {
  const binSize = 1 << (bitDepth - 4);
  let pivot = 0;
  for (let bin = i32(aps.minBin); bin <= i32(aps.maxBin); bin++) {
    const codewords = binSize + aps.delta(bin);
    const forChroma = codewords + aps.chromaDelta;
    if (min(codewords, forChroma) < binSize >> 3 || max(codewords, forChroma) >= binSize << 3) return false;
    pivot += codewords;
  }
  return pivot < 1 << bitDepth;
}
