// What a CTU leaves for the row below, in buffers one picture wide, and for the CTU to its right.
import { Limits } from "../../abi/limits";
import { claim, claimLineBuffer, isPlacing } from "../../base/arena";
import { chromaShiftX } from "../../base/sequence";
import { MOTION_BYTES } from "../motion/motion";
import { SAO_CTU_BYTES } from "./record";

export const LOG2_MIN_CTB_SIZE: i32 = 4;

/** The offsets of what goes to the right. There is one such column for each CTU row, since tiles come back to it. */
export namespace LeftColumn {
  /** The corner, then 16 cells. */
  export const MOTION: i32 = 0;
  /** The corner, then 8 cells. */
  export const BLOCKS: i32 = MOTION + 17 * i32(MOTION_BYTES);
  /** The edge line between the two CTUs. */
  export const EDGE: i32 = BLOCKS + 9 * 4;
  /** Each horizontal edge line's segments that lag, two bits each. */
  export const LAGGED_EDGES: i32 = EDGE + 4;
  /** The SaoCtu above left, then the one to the left. */
  export const SAO_CTUS: i32 = (LAGGED_EDGES + 4 + 15) & ~15;
  /** For each plane, the last column before SAO. */
  export const SAO_SAMPLES: i32 = SAO_CTUS + 2 * i32(SAO_CTU_BYTES);
  export const SAO_PLANE_BYTES: i32 = 160;
  export const BYTES: i32 = (SAO_SAMPLES + 3 * SAO_PLANE_BYTES + 63) & ~63;
}

@unmanaged
export class LineBuffers {
  /** The last rows before deblocking. Even and odd CTU rows take turns, so a corner outlasts the CTU under it. */
  intra: usize;
  intraBytes: usize;
  intraLumaBytes: usize;
  intraChromaBytes: usize;
  /** A Motion for each 4 columns. */
  motion: usize;
  /** A block word for each 8 columns. */
  blocks: usize;
  /** For each CTU, the edge line below it. */
  edges: usize;
  saoCtus: usize;
  /** For each CTU and plane, the last row that SAO has done, as it was before. 0 if no edge offset is used. */
  saoRows: usize;
  saoLumaBytes: usize;
  saoChromaBytes: usize;
  leftColumns: usize;
  /** The buffers are too narrow for the picture, so its tiles take turns with them. */
  isPerTile: bool;

  /** @inline */
  intraRow(ctuRow: i32, cIdx: i32): usize {
    const plane = cIdx === 0 ? 0 : this.intraLumaBytes + usize(cIdx - 1) * this.intraChromaBytes;
    return this.intra + usize(ctuRow & 1) * this.intraBytes + plane;
  }

  /** @inline */
  saoRow(cIdx: i32): usize {
    return this.saoRows + (cIdx === 0 ? 0 : this.saoLumaBytes + usize(cIdx - 1) * this.saoChromaBytes);
  }

  /** @inline */
  leftColumn(ctuRow: i32): usize {
    return this.leftColumns + usize(ctuRow * LeftColumn.BYTES);
  }
}

/** Claims the buffers for CTUs of at least `1 << log2CtbSize`. `lines` is written only while placing. */
export function layOutLineBuffers(limits: Limits, lines: LineBuffers, log2CtbSize: i32, hasSaoRows: bool): void {
  const width = (limits.lineWidth + 63) & ~63;
  const ctus = width >> log2CtbSize;
  const lumaBytes = width * limits.bytesPerSample;
  const chromaBytes = limits.chromaFormat === 0 ? 0 : lumaBytes >> chromaShiftX(limits.chromaFormat);
  const cornerBytes = 2 * ctus * limits.bytesPerSample;
  const leftColumns = claim(ascii("left columns"), ((limits.height >> log2CtbSize) + 1) * LeftColumn.BYTES);
  const intra = claimLineBuffer(ascii("intra"), 2 * (lumaBytes + 2 * chromaBytes));
  const motion = claimLineBuffer(ascii("motion"), (width >> 2) * i32(MOTION_BYTES));
  const blocks = claimLineBuffer(ascii("deblocking"), 4 * (width >> 3) + 4 * ctus);
  const saoCtus = claimLineBuffer(ascii("SAO parameters"), ctus * i32(SAO_CTU_BYTES));
  const saoRows = hasSaoRows ? claimLineBuffer(ascii("SAO"), lumaBytes + 2 * chromaBytes + 3 * cornerBytes) : 0;
  if (!isPlacing()) return;
  lines.leftColumns = leftColumns;
  lines.intra = intra;
  lines.intraBytes = lumaBytes + 2 * chromaBytes;
  lines.intraLumaBytes = lumaBytes;
  lines.intraChromaBytes = chromaBytes;
  lines.motion = motion;
  lines.blocks = blocks;
  lines.edges = blocks + usize(4 * (width >> 3));
  lines.saoCtus = saoCtus;
  lines.saoRows = saoRows;
  lines.saoLumaBytes = lumaBytes + cornerBytes;
  lines.saoChromaBytes = chromaBytes + cornerBytes;
}
