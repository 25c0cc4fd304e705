// The state of the thread that calls the decoder, and the layout of the decoder's memory.

import { Limits, SifEdges, SifPolicy } from "../../abi/limits";
import { activeLimits, claim, claimLineBuffer, isPlacing } from "../../base/arena";
import { toCacheLines } from "../../base/math";
import { Picture } from "../../base/picture";
import { layOutWorkers, workerAt } from "../../base/schedule/workers";
import { filterScratchBytes } from "../filter/ctu";
import { filterLineBytes } from "../filter/line-buffers";
import { MAX_REFERENCE_IDS } from "../motion/collocated";
import { sifLineBytes } from "../motion/sif";
import { predictLineBytes, predictScratchBytes } from "../reconstruct/ctu";
import { apsStoreBytes } from "../syntax/aps";
import { NEIGHBOUR_BYTES } from "../syntax/neighbours";
import { PICTURE_HEADER_BYTES, PictureHeader } from "../syntax/picture-header";
import { PPS_BYTES, Pps } from "../syntax/pps";
import { Planes } from "../syntax/references";
import { SLICE_HEADER_BYTES, SliceHeader } from "../syntax/slice-header";
import { SPS_BYTES, Sps } from "../syntax/sps";
import { RUN_BYTES, Run } from "../syntax/tiles";
import { HANDOVER_BYTES, Handover } from "./handover";
import { ENTROPY_STATE_BYTES, PARSER_BYTES, Parser, RECORD_STEP_BYTES } from "./parser";
import { maxRecordBytes } from "./stages";
import { UNIT_STORE_BYTES, UnitStore } from "./unit-store";

/** Where the decoder is with the current picture. */
export enum Phase {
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

const LOG2_MIN_CTB_SIZE = 5;
/** For the tallest picture of any level, in the smallest CTUs. */
const MAX_CTU_ROWS = 528;

// The tables that follow a Stream's fields in memory.
const PLANES = 160;
const SCOUT = PLANES + 32;
const REFERENCE_DISTANCES = SCOUT + RUN_BYTES;
const PARSED_COLUMNS = REFERENCE_DISTANCES + 4 * MAX_REFERENCE_IDS;
const PICTURE_HEADER = PARSED_COLUMNS + 2 * MAX_CTU_ROWS;
const SLICE_HEADER = (PICTURE_HEADER + PICTURE_HEADER_BYTES + 15) & ~15;
const STAND_IN = SLICE_HEADER + SLICE_HEADER_BYTES;
const HANDOVER = STAND_IN + SLICE_HEADER_BYTES;
const SPS = (HANDOVER + HANDOVER_BYTES + ENTROPY_STATE_BYTES + 15) & ~15;
const PPS = (SPS + SPS_BYTES + 15) & ~15;
const UNITS = (PPS + PPS_BYTES + 15) & ~15;
const STREAM_BYTES = UNITS + UNIT_STORE_BYTES;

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
  poc: i32;
  prevTid0Poc: i32;
  /** RpPicOrderCntVal of the last GDR picture. */
  recoveryPoc: i32;
  sliceCount: i32;
  ctusLeft: i32;
  referenceIdCount: i32;
  /** The base layer's nuh_layer_id plus 1; 0 before the first slice. */
  baseLayerPlus1: i32;
  /** Pictures with a higher TemporalId are skipped. */
  highestTemporalId: i32;
  /** For the next picture: 1 + `policy + 4 * edges` of its SIF declaration, and its PictureFlags for a field; or 0. */
  sifDeclarationPlus1: i32;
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

  get planes(): Planes {
    return changetype<Planes>(changetype<usize>(this) + PLANES);
  }

  /** For walking over a slice's runs ahead of the threads. */
  get runCursor(): Run {
    return changetype<Run>(changetype<usize>(this) + SCOUT);
  }

  /** A word for each reference id, as at the start of a store of collocated motion. */
  get referenceDistances(): usize {
    return changetype<usize>(this) + REFERENCE_DISTANCES;
  }

  /** A u16 for each CTU row: how many of its CTUs have been parsed. They are always its first. */
  get parsedColumns(): usize {
    return changetype<usize>(this) + PARSED_COLUMNS;
  }

  get ph(): PictureHeader {
    return changetype<PictureHeader>(changetype<usize>(this) + PICTURE_HEADER);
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

export let stream = changetype<Stream>(0);

export function parserAt(index: i32): Parser {
  return changetype<Parser>(workerAt(index).context);
}

/** A device that limits the top edge decodes lean, and keeps the plane outside its line buffers for other streams. */
function claimSifLine(limits: Limits): usize {
  const name = ascii("SIF bit plane");
  const isLean = limits.sifPolicy === SifPolicy.Off || (limits.sifPolicy && limits.sifEdges & SifEdges.Top);
  return isLean ? claim(name, sifLineBytes(limits.lineWidth)) : claimLineBuffer(name, sifLineBytes(limits.lineWidth));
}

function chromaFormatOf(limits: Limits): i32 {
  return FULL_CHROMA ? limits.chromaFormat : min(limits.chromaFormat, 1);
}

function predictBytes(limits: Limits): i32 {
  return toCacheLines(predictScratchBytes(chromaFormatOf(limits)));
}

function contextBytes(limits: Limits): i32 {
  return PARSER_BYTES + predictBytes(limits) + filterScratchBytes();
}

export function layOutStream(limits: Limits): void {
  const chromaFormat = chromaFormatOf(limits);
  const width = limits.lineWidth;
  const state = claim(ascii("parameter sets and headers"), STREAM_BYTES);
  const apsStore = claim(ascii("adaptation parameter sets"), apsStoreBytes());
  layOutWorkers(limits, contextBytes(limits), maxRecordBytes(chromaFormat), RECORD_STEP_BYTES, LOG2_MIN_CTB_SIZE);
  const predictLines = claimLineBuffer(
    ascii("intra lines"),
    predictLineBytes(width, limits.height, limits.bytesPerSample, chromaFormat),
  );
  const filterLines = claimLineBuffer(
    ascii("loop filter lines"),
    filterLineBytes(width, limits.height, limits.bytesPerSample, chromaFormat),
  );
  const aboveLine = claimLineBuffer(ascii("blocks above"), ((width + 3) >> 2) * NEIGHBOUR_BYTES);
  const chromaAboveLine = claimLineBuffer(ascii("chroma blocks above"), width);
  const sifLine = claimSifLine(limits);
  if (!isPlacing()) return;
  stream = changetype<Stream>(state);
  stream.apsStore = apsStore;
  stream.predictLines = predictLines;
  stream.filterLines = filterLines;
  stream.aboveLine = aboveLine;
  stream.chromaAboveLine = chromaAboveLine;
  stream.sifLine = sifLine;
}

/** Clears each thread's context and points it at what the threads share. A resize may have moved it onto other data. */
export function resetParsers(): void {
  const limits = activeLimits();
  for (let index = 0; index < limits.workers; index++) {
    const parser = parserAt(index);
    memory.fill(changetype<usize>(parser), 0, contextBytes(limits));
    parser.worker = workerAt(index);
    parser.sps = stream.sps;
    parser.pps = stream.pps;
    parser.ph = stream.ph;
    parser.picture = stream.planes;
    parser.handover = stream.handover;
    parser.apsStore = stream.apsStore;
    parser.predictLines = stream.predictLines;
    parser.filterLines = stream.filterLines;
    parser.aboveLine = stream.aboveLine;
    parser.chromaAboveLine = stream.chromaAboveLine;
    parser.sifLine = stream.sifLine;
    parser.predictScratch = changetype<usize>(parser) + PARSER_BYTES;
    parser.filterScratch = parser.predictScratch + predictBytes(limits);
  }
}
