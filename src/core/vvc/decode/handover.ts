// What the threads share while they parse a slice.

import { CabacState } from "../../base/cabac-reader";
import { SliceHeader } from "../syntax/slice-header";
import { RUN_BYTES, Run } from "../syntax/tiles";

/** How a run's arithmetic decoding begins. */
export const enum RunStart {
  /** A new substream with new context variables. */
  Fresh,
  /** A new substream with the variables that the row above had after its first CTU. */
  Wavefront,
  /** Where the run before stopped. */
  Continued,
}

const CABAC_STATE = i32(offsetof<Handover>() + 7) & ~7;
const RUN = CABAC_STATE + i32(offsetof<CabacState>());
/** The entropy state follows. */
export const HANDOVER_BYTES = (RUN + RUN_BYTES + 15) & ~15;

@unmanaged
export class Handover {
  header: SliceHeader;
  /** Differs from one slice to the next. */
  serial: i32;
  /** The header under which lost CTUs of this picture are concealed. */
  standIn: SliceHeader;
  /** The collocated motion that they continue, or 0. */
  standInMotion: usize;
  /** The slice's RBSP. */
  rbsp: usize;
  rbspEnd: usize;
  temporalMotion: usize;
  /** Some thread found the slice's data broken. */
  isDamaged: bool;

  // The run on offer, and what it takes over from the one before. Whoever takes it writes the next in its place.
  isLost: bool;
  start: RunStart;
  substream: usize;
  substreamIndex: i32;
  previousQp: i32;

  get cabac(): CabacState {
    return changetype<CabacState>(changetype<usize>(this) + CABAC_STATE);
  }

  get run(): Run {
    return changetype<Run>(changetype<usize>(this) + RUN);
  }

  get entropyState(): usize {
    return changetype<usize>(this) + HANDOVER_BYTES;
  }
}
