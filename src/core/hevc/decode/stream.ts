// What the HEVC decoder keeps from one NAL unit to the next.

import { AlternativeTransfer } from "../../base/alternative-transfer";
import { Picture } from "../../base/picture";
import { MAX_QUEUED_SLICES } from "../../base/schedule/slice-queue";
import { CONTEXT_VARIABLES_BYTES } from "../syntax/context-variables";
import { LineBuffers } from "../syntax/line-buffers";
import { isIrap, NalType } from "../syntax/nal";
import { PPS_BYTES, Pps } from "../syntax/pps";
import { MAX_REFERENCES } from "../syntax/references";
import { SEGMENT_BYTES, Segment } from "../syntax/segment";
import { SliceHeader } from "../syntax/slice-header";
import { SPS_BYTES, Sps } from "../syntax/sps";
import { TILE_GRID_BYTES, Tile, TileGrid } from "../syntax/tiles";
import { VPS_BYTES, Vps } from "../syntax/vps";
import { Entry } from "./entry";
import { Handover, Trial } from "./handover";

const VPS_COUNT: i32 = 16;
export const SPS_COUNT: i32 = 16;
export const PPS_COUNT: i32 = 64;

/** All that the base layer needs of a VPS. */
@unmanaged
export class VpsTiming {
  num_units_in_tick: i32;
  time_scale: i32;
}

@unmanaged
export class Stream {
  /** The picture being decoded, or waiting for its hash. */
  picture: Picture | null;
  /** The last one decoded. */
  previous: Picture | null;
  /** What lost CTUs are taken from, and whether its motion is any guide. */
  concealmentSource: Picture | null;
  concealsWithMotion: bool;
  isComplete: bool;
  isOutput: bool;
  /** `sh` holds a header that dependent segments can go on from. */
  hasSlice: bool;
  /** A place to start at has been met, and not lost since. */
  isRunning: bool;
  skipsLeadingPictures: bool;
  /** The raster address of the first CTU that has no record yet. */
  nextAddress: i32;
  lastSegmentOrder: i32;
  spsId: i32;
  pocLsb: i32;
  prevTid0Poc: i32;
  /** The order count of the picture that decoding started at. Nothing before it was lost. */
  startPoc: i32;
  highestTemporalId: i32;
  /** pic_struct of the next picture, or 0. */
  picStruct: i32;
  /** How many pictures the current one may refer to, of which the first are before it and the last are long-term. */
  referenceCount: i32;
  referencesBefore: i32;
  shortTermReferences: i32;
  /** Of the slice's active reference layers, the bits of those in RefPicSetInterLayer0. */
  baseSideLayers: u8;

  /** The last one that came whole, and a spare to read into. Only for LAYERS builds. */
  get vps(): Vps {
    return changetype<Vps>(changetype<usize>(this) + VPS);
  }

  get spareVps(): Vps {
    return changetype<Vps>(changetype<usize>(this) + VPS + VPS_BYTES);
  }

  /** NoRaslOutputFlag (8.1.3) of the segment's picture, or that decoding joins the stream there. */
  get startsAfresh(): bool {
    return !this.isRunning || (isIrap(this.segment.nal_unit_type) && this.segment.nal_unit_type !== NalType.Cra);
  }

  /** The copies in use, which a new parameter set leaves alone. */
  get sps(): Sps {
    return this.storedSps(SPS_COUNT);
  }

  get pps(): Pps {
    return this.storedPps(PPS_COUNT);
  }

  /** Past the stored sets come the one in use and a spare to read into. */
  storedSps(id: i32): Sps {
    return changetype<Sps>(changetype<usize>(this) + SPS_TABLE + usize(id) * SPS_BYTES);
  }

  storedPps(id: i32): Pps {
    return changetype<Pps>(changetype<usize>(this) + PPS_TABLE + usize(id) * PPS_BYTES);
  }

  /** Zeros if the VPS gives none. */
  vpsTiming(id: i32): VpsTiming {
    return changetype<VpsTiming>(changetype<usize>(this) + VPS_TIMINGS + usize(id) * offsetof<VpsTiming>());
  }

  /** The address of one of the pictures that the current one may refer to. */
  referenceAt(index: i32): usize {
    return changetype<usize>(this) + REFERENCES + usize(index << 2);
  }

  get segment(): Segment {
    return changetype<Segment>(changetype<usize>(this) + SEGMENT);
  }

  get sh(): SliceHeader {
    return this.segment.sh;
  }

  /** With threads: the copy of a segment in one place of the queue of slices. */
  queued(place: i32): Segment {
    return changetype<Segment>(changetype<usize>(this) + SEGMENT + usize(place + 1) * SEGMENT_BYTES);
  }

  get tiles(): TileGrid {
    return changetype<TileGrid>(changetype<usize>(this) + TILES);
  }

  /** For the calling thread to look a tile up in. */
  get foundTile(): Tile {
    return changetype<Tile>(changetype<usize>(this) + FOUND_TILE);
  }

  get entry(): Entry {
    return changetype<Entry>(changetype<usize>(this) + ENTRY);
  }

  get transfer(): AlternativeTransfer {
    return changetype<AlternativeTransfer>(changetype<usize>(this) + TRANSFER);
  }

  get lines(): LineBuffers {
    return changetype<LineBuffers>(changetype<usize>(this) + LINES);
  }

  get handover(): Handover {
    return changetype<Handover>(changetype<usize>(this) + HANDOVER);
  }

  /** Only for THREADS builds. */
  get trial(): Trial {
    return changetype<Trial>(changetype<usize>(this) + TRIAL);
  }

  /** As the last run left them. */
  get handoverContexts(): usize {
    return changetype<usize>(this) + HANDOVER_CONTEXTS;
  }

  /** As they were after the second CTU of the last wavefront row. */
  get wavefrontContexts(): usize {
    return this.handoverContexts + usize(CONTEXT_VARIABLES_BYTES);
  }
}

const VPS_TIMINGS: usize = (offsetof<Stream>() + 15) & ~15;
const REFERENCES: usize = VPS_TIMINGS + VPS_COUNT * offsetof<VpsTiming>();
const FOUND_TILE: usize = REFERENCES + 4 * MAX_REFERENCES;
const ENTRY: usize = FOUND_TILE + offsetof<Tile>();
const TRANSFER: usize = ENTRY + offsetof<Entry>();
const LINES: usize = TRANSFER + offsetof<AlternativeTransfer>();
const HANDOVER: usize = (LINES + offsetof<LineBuffers>() + 15) & ~15;
const TRIAL: usize = (HANDOVER + offsetof<Handover>() + 15) & ~15;
const HANDOVER_CONTEXTS: usize = TRIAL + (THREADS ? (offsetof<Trial>() + 15) & ~15 : 0);
const SEGMENT: usize = HANDOVER_CONTEXTS + 2 * CONTEXT_VARIABLES_BYTES;
const TILES: usize = SEGMENT + (1 + MAX_QUEUED_SLICES) * SEGMENT_BYTES;
const SPS_TABLE: usize = TILES + TILE_GRID_BYTES;
const PPS_TABLE: usize = SPS_TABLE + (SPS_COUNT + 2) * SPS_BYTES;
const VPS: usize = PPS_TABLE + (PPS_COUNT + 2) * PPS_BYTES;
export const STREAM_BYTES: usize = VPS + 2 * VPS_BYTES;
