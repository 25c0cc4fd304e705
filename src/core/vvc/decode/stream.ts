// What the VVC decoder keeps from one NAL unit to the next.

import { AlternativeTransfer } from "../../base/alternative-transfer";
import { Picture } from "../../base/picture";
import { REFERENCE_DISTANCE_BYTES } from "../motion/collocated";
import { PictureHeader } from "../syntax/picture-header";
import { PPS_BYTES, Pps } from "../syntax/pps";
import { MAX_REFERENCE_IDS } from "../syntax/references";
import { SLICE_HEADER_BYTES, SliceHeader } from "../syntax/slice-header";
import { SPS_BYTES, Sps } from "../syntax/sps";
import { RUN_BYTES, Run } from "../syntax/tiles";
import { VPS_BYTES, Vps } from "../syntax/vps";
import { CURRENT_PICTURE_BYTES, CurrentPicture } from "./current-picture";
import { HANDOVER_BYTES, Handover } from "./handover";
import { ENTROPY_STATE_BYTES } from "./parser";
import { UNIT_STORE_BYTES, UnitStore } from "./unit-store";

/** Where the decoder is with the current picture. */
export const enum Phase {
  /** No picture header is in force. */
  Idle,
  /** A picture header has come, and no slice yet. */
  Announced,
  /** The picture is not decoded, so its other slices are dropped. */
  Skipping,
  Decoding,
  /** All its CTUs are done; it waits for its hash. */
  Decoded,
}
/** For the tallest picture of any level, in the smallest CTUs. */
const MAX_CTU_ROWS = 528;

// The tables that follow a Stream's fields in memory.
const TRANSFER = i32(offsetof<Stream>() + 3) & ~3;
const RUN_CURSOR = TRANSFER + i32(offsetof<AlternativeTransfer>());
const REFERENCE_DISTANCES = RUN_CURSOR + RUN_BYTES;
const PARSED_COLUMNS = REFERENCE_DISTANCES + REFERENCE_DISTANCE_BYTES * MAX_REFERENCE_IDS;
const CURRENT = (PARSED_COLUMNS + 2 * MAX_CTU_ROWS + 15) & ~15;
const SLICE_HEADER = CURRENT + (THREADS ? 2 : 1) * CURRENT_PICTURE_BYTES;
const STAND_IN = SLICE_HEADER + SLICE_HEADER_BYTES;
const HANDOVER = STAND_IN + SLICE_HEADER_BYTES;
const SPS = (HANDOVER + HANDOVER_BYTES + ENTROPY_STATE_BYTES + 15) & ~15;
const PPS = (SPS + SPS_BYTES + 15) & ~15;
const UNITS = (PPS + PPS_BYTES + 15) & ~15;
const VPS = (UNITS + UNIT_STORE_BYTES + 3) & ~3;
export const STREAM_BYTES = VPS + i32(VPS_BYTES);

@unmanaged
export class Stream {
  // The regions that all threads use.
  apsStore: usize;
  predictLines: usize;
  filterLines: usize;
  aboveLine: usize;
  chromaAboveLine: usize;
  sifLine: usize;

  phase: Phase;
  /** The current picture, while it is Decoding or Decoded. */
  picture: Picture;
  /** The picture decoded last, and the one that the current one's losses are concealed from. */
  previous: Picture | null;
  concealmentSource: Picture | null;
  /** Which of the two records is `current`. */
  turn: i32;
  poc: i32;
  prevTid0Poc: i32;
  /** RpPicOrderCntVal of the last GDR picture. */
  recoveryPoc: i32;
  sliceCount: i32;
  ctusLeft: i32;
  referenceIdCount: i32;
  /** The nuh_layer_id of the base layer, once a slice has come. */
  baseLayer: i32;
  hasBaseLayer: bool;
  /** Pictures with a higher TemporalId are skipped. */
  highestTemporalId: i32;
  /** What SEI messages have said of the next picture: its SIF limit, and its PictureFlags if it is a field. */
  hasSifDeclaration: bool;
  declaredSifLimit: i32;
  fieldFlag: i32;

  /** `sps` and `pps` are parsed from what the store holds under their ids. */
  hasSps: bool;
  hasPps: bool;
  /** Decoding has begun at a random access point, and goes on. */
  isRunning: bool;
  /** The current picture's references have been marked, though it could not start yet. */
  isPrepared: bool;
  /** RASL pictures are skipped, since decoding began at their CRA picture. */
  skipsLeadingPictures: bool;
  /** Decoding began at a GDR picture, and has not reached its recovery point. */
  isRecovering: bool;
  /** A GDR picture's refresh is under way, and nothing has been lost since it began. */
  isRefreshing: bool;
  isOutput: bool;
  /** The threads' contexts have been set up for the active sequence's format. */
  hasParsers: bool;
  /** From the operating point, in the first layer's state. An opi_htid_plus1 of 0 stands for none. */
  opi_ols_info_present_flag: bool;
  opi_htid_plus1: u8;
  opi_ols_idx: i32;

  /** Only for LAYERS builds. */
  get vps(): Vps {
    return changetype<Vps>(changetype<usize>(this) + VPS);
  }

  forgetSei(): void {
    this.hasSifDeclaration = false;
    this.fieldFlag = 0;
  }

  get transfer(): AlternativeTransfer {
    return changetype<AlternativeTransfer>(changetype<usize>(this) + TRANSFER);
  }

  get current(): CurrentPicture {
    return changetype<CurrentPicture>(
      changetype<usize>(this) + CURRENT + (THREADS ? this.turn * CURRENT_PICTURE_BYTES : 0),
    );
  }

  /** For walking over a slice's runs ahead of the threads. */
  get runCursor(): Run {
    return changetype<Run>(changetype<usize>(this) + RUN_CURSOR);
  }

  /** A ReferenceDistance for each reference id, as at the start of a store of collocated motion. */
  get referenceDistances(): usize {
    return changetype<usize>(this) + REFERENCE_DISTANCES;
  }

  /** A u16 for each CTU row: how many of its CTUs have been parsed. They are always its first. */
  get parsedColumns(): usize {
    return changetype<usize>(this) + PARSED_COLUMNS;
  }

  get ph(): PictureHeader {
    return this.current.ph;
  }

  get sh(): SliceHeader {
    return changetype<SliceHeader>(changetype<usize>(this) + SLICE_HEADER);
  }

  get standIn(): SliceHeader {
    return changetype<SliceHeader>(changetype<usize>(this) + STAND_IN);
  }

  get handover(): Handover {
    return changetype<Handover>(changetype<usize>(this) + HANDOVER);
  }

  get sps(): Sps {
    return changetype<Sps>(changetype<usize>(this) + SPS);
  }

  get pps(): Pps {
    return changetype<Pps>(changetype<usize>(this) + PPS);
  }

  get units(): UnitStore {
    return changetype<UnitStore>(changetype<usize>(this) + UNITS);
  }
}
