// The syntax that the PPS may place in either the picture header or the slice header.
import { DEBLOCKING_CONTROLS_BYTES, DeblockingControls } from "./pps";
import { LIST_SLOTS, LIST_SYNTAX_BYTES, ListSyntax } from "./references";

/** Which adaptive loop filters are on, and the APSs that hold them. */
@unmanaged
export class AlfControls {
  lumaEnabled: bool;
  cbEnabled: bool;
  crEnabled: bool;
  crossCbEnabled: bool;
  crossCrEnabled: bool;
  chromaApsId: u8;
  crossCbApsId: u8;
  crossCrApsId: u8;
  lumaApsCount: i32;
  /** Three bits each. */
  lumaApsIds: i32;

  lumaApsId(index: i32): i32 {
    return (this.lumaApsIds >> (3 * index)) & 7;
  }
}

/** The explicit weights of one reference index; the defaults where none are coded. */
@unmanaged
export class Weights {
  lumaWeighted: bool;
  chromaWeighted: bool;

  weight(cIdx: i32): i32 {
    return load<i16>(changetype<usize>(this) + (cIdx << 2), PAIRS);
  }

  /** As coded: not yet shifted up by bitDepth - 8. */
  offset(cIdx: i32): i32 {
    return load<i16>(changetype<usize>(this) + (cIdx << 2), PAIRS + 2);
  }

  set(cIdx: i32, weight: i32, offset: i32): void {
    store<i16>(changetype<usize>(this) + (cIdx << 2), weight, PAIRS);
    store<i16>(changetype<usize>(this) + (cIdx << 2), offset, PAIRS + 2);
  }
}

/** A weight and an offset for each component. */
const PAIRS = i32(offsetof<Weights>() + 3) & ~3;
const WEIGHTS_BYTES = PAIRS + 3 * 4;

// The tables that follow the fields of Controls in memory.
const DEBLOCKING = i32(offsetof<Controls>() + 3) & ~3;
const ALF = (DEBLOCKING + DEBLOCKING_CONTROLS_BYTES + 3) & ~3;
const LISTS = ALF + i32(offsetof<AlfControls>());
const WEIGHTS = LISTS + 2 * LIST_SYNTAX_BYTES;
export const CONTROLS_BYTES = WEIGHTS + 2 * LIST_SLOTS * WEIGHTS_BYTES;

/** What the PPS lets either header carry. A slice starts from a copy of the picture's, and so holds those in force. */
@unmanaged
export class Controls {
  qp_delta: i32;
  luma_log2_weight_denom: i32;
  chromaLog2WeightDenom: i32;
  sao_luma_flag: bool;
  sao_chroma_flag: bool;

  get deblocking(): DeblockingControls {
    return changetype<DeblockingControls>(changetype<usize>(this) + DEBLOCKING);
  }

  get alf(): AlfControls {
    return changetype<AlfControls>(changetype<usize>(this) + ALF);
  }

  list(list: i32): ListSyntax {
    return changetype<ListSyntax>(changetype<usize>(this) + LISTS + list * LIST_SYNTAX_BYTES);
  }

  weights(list: i32, refIdx: i32): Weights {
    return changetype<Weights>(changetype<usize>(this) + WEIGHTS + (list * LIST_SLOTS + refIdx) * WEIGHTS_BYTES);
  }
}
