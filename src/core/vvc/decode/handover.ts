// What the threads share while they parse a slice.

import { CabacState } from "../../base/cabac-reader";
import { MAX_QUEUED_SLICES } from "../../base/schedule/slice-queue";
import { Pps } from "../syntax/pps";
import { SLICE_HEADER_BYTES, SliceHeader } from "../syntax/slice-header";
import { RUN_BYTES, Run } from "../syntax/tiles";
import { CurrentPicture } from "./current-picture";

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
const QUEUE = (RUN + RUN_BYTES + 15) & ~15;
/** The entropy state follows. */
export const HANDOVER_BYTES = QUEUE + MAX_QUEUED_SLICES * SLICE_HEADER_BYTES;

@unmanaged
export class Handover {
  current: CurrentPicture;
  header: SliceHeader;
  /** Differs from one slice to the next. */
  serial: i32;
  /** The header under which lost CTUs of this picture are concealed. */
  standIn: SliceHeader;

  // The run on offer, and what it takes over from the one before. Whoever takes it writes the next in its place.
  isLost: bool;
  start: RunStart;
  substream: usize;
  substreamIndex: i32;
  previousQp: i32;

  /** Makes a slice's first run the one to offer. */
  startSlice(sh: SliceHeader, pps: Pps): void {
    this.header = sh;
    this.serial++;
    this.substream = sh.data;
    this.substreamIndex = 0;
    this.start = RunStart.Fresh;
    this.isLost = !sh.rbsp;
    this.run.start(sh, pps);
  }

  /** With threads: the header in one place of the queue of slices. */
  queued(place: i32): SliceHeader {
    return changetype<SliceHeader>(changetype<usize>(this) + QUEUE + place * SLICE_HEADER_BYTES);
  }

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
