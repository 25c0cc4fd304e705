// One thread's state while it turns slice data into CTU records.

import { SifPolicy } from "../../abi/limits";
import { finishUntilRoom } from "../../base/schedule/batch";
import { Worker, workerAt } from "../../base/schedule/workers";
import { COEFFICIENT_GRID_BYTES } from "../syntax/coefficient-contexts";
import { CONTEXT_VARIABLES_BYTES } from "../syntax/context-variables";
import { NEIGHBOURHOOD_BYTES, NEIGHBOURHOOD_FIELD_BYTES, Neighbourhood } from "../syntax/neighbours";
import { MAX_TREE_DEPTH, NODE_BYTES, Node } from "../syntax/partition";
import { CtuRecord } from "../syntax/record";
import { SLICE_HEADER_BYTES, SliceHeader } from "../syntax/slice-header";
import { RUN_BYTES, Run } from "../syntax/tiles";
import { CurrentPicture } from "./current-picture";
import { Handover } from "./handover";

/** The most that a record grows between calls of `finishUntilRoom`: a 64x64 palette unit in 4:4:4, after the CTU's head. */
export const RECORD_STEP_BYTES = 25 << 10;

export const MAX_PALETTE_PREDICTOR = 63;

/** The recent palette colours of one tree. A colour holds its three components in 16 bits each. */
@unmanaged
export class PalettePredictor {
  size: i32;

  colour(index: i32): u64 {
    return load<u64>(changetype<usize>(this) + (index << 3), COLOURS);
  }

  setColour(index: i32, colour: u64): void {
    store<u64>(changetype<usize>(this) + (index << 3), colour, COLOURS);
  }
}
const COLOURS = i32(offsetof<PalettePredictor>() + 7) & ~7;
const PALETTE_PREDICTOR_BYTES = COLOURS + 8 * MAX_PALETTE_PREDICTOR;

/** The scan of a palette unit's indices. It snakes along lines, which are rows, or columns if it is transposed. */
@unmanaged
export class PaletteScan {
  isTransposed: bool;
  log2LineLength: i32;
  /** How many values an index can take, the escape included. */
  indexCount: i32;
  /** Where the current run began, and whether it copies from the line before. */
  runStart: i32;
  runCopies: i32;
}

/** A block without a transform, while its levels are read. */
@unmanaged
export class SkippedBlock {
  /** The places of a subblock, and how many it has. */
  scan: usize;
  scanLength: i32;
  /** RemCcbs */
  budget: i32;
  isBdpcm: bool;
}

/** What CABAC learns and wavefronts hand down: the context variables, then the palette predictors. */
export const ENTROPY_STATE_BYTES = CONTEXT_VARIABLES_BYTES + (FULL_CHROMA ? 2 * PALETTE_PREDICTOR_BYTES : 0);

if (i32(offsetof<Parser>()) > NEIGHBOURHOOD_FIELD_BYTES) ERROR("Parser has outgrown its slot");

// The tables that follow those of the Neighbourhood.
const ENTROPY_STATE = (NEIGHBOURHOOD_BYTES + 63) & ~63;
const NODES = ENTROPY_STATE + ENTROPY_STATE_BYTES;
const DIFFERENCES = NODES + MAX_TREE_DEPTH * NODE_BYTES;
const SKIPPED_BLOCK = DIFFERENCES + 6 * 8;
const RUN = (SKIPPED_BLOCK + i32(offsetof<SkippedBlock>()) + 7) & ~7;
const COEFFICIENT_GRID = RUN + RUN_BYTES;
const OWN_SLICE_HEADER = COEFFICIENT_GRID + COEFFICIENT_GRID_BYTES;
const PALETTE = OWN_SLICE_HEADER + (THREADS ? SLICE_HEADER_BYTES : 0);
const PALETTE_SCAN = PALETTE + PALETTE_PREDICTOR_BYTES;
const PALETTE_INDICES = PALETTE_SCAN + i32(offsetof<PaletteScan>());
export const PARSER_BYTES = ((FULL_CHROMA ? PALETTE_INDICES + 64 * 64 : PALETTE) + 63) & ~63;

@unmanaged
export class Parser extends Neighbourhood {
  worker: Worker;
  handover: Handover;
  current: CurrentPicture;
  ctu: CtuRecord;
  /** The end of the record so far. */
  cursor: usize;
  /** A value broke a rule. The CTU is then concealed, with the rest of its substream. */
  isDamaged: bool;

  /** The largest subdivisions at which quantisation groups start; -1 when the slice has none. */
  qpSubdivision: i32;
  chromaOffsetSubdivision: i32;
  /** QpY of the last luma coding unit, qPY_PRED, and qPY_PRED with CuQpDeltaVal. */
  previousQp: i32;
  predictedQp: i32;
  qpY: i32;
  /** CuQpOffsetCb, CuQpOffsetCr and CuQpOffsetCbCr, a signed byte each. */
  chromaOffsets: i32;
  /** The quantisation group may still code that value. */
  awaitsQpDelta: bool;
  awaitsChromaOffsets: bool;

  /** The SIF limit that the stream is checked against, and the edges for which the lean mode keeps no index. */
  sifPolicy: SifPolicy;
  sifPolicyEdges: i32;
  droppedSifEdges: i32;
  sifBlocks: i32;
  sifViolations: i32;

  /** Which slice `ownSliceHeader` is a copy of. */
  sliceSerial: i32;

  /** @inline */
  get entropyState(): usize {
    return changetype<usize>(this) + ENTROPY_STATE;
  }

  palettePredictor(ofChromaTree: bool): PalettePredictor {
    return changetype<PalettePredictor>(
      this.entropyState + CONTEXT_VARIABLES_BYTES + i32(ofChromaTree) * PALETTE_PREDICTOR_BYTES,
    );
  }

  get palette(): PalettePredictor {
    return changetype<PalettePredictor>(changetype<usize>(this) + PALETTE);
  }

  get paletteScan(): PaletteScan {
    return changetype<PaletteScan>(changetype<usize>(this) + PALETTE_SCAN);
  }

  get paletteIndices(): usize {
    return changetype<usize>(this) + PALETTE_INDICES;
  }

  /** @inline */
  get root(): Node {
    return changetype<Node>(changetype<usize>(this) + NODES);
  }

  /** @inline */
  get run(): Run {
    return changetype<Run>(changetype<usize>(this) + RUN);
  }

  /** @inline */
  get coefficientGrid(): usize {
    return changetype<usize>(this) + COEFFICIENT_GRID;
  }

  /** @inline */
  get skippedBlock(): SkippedBlock {
    return changetype<SkippedBlock>(changetype<usize>(this) + SKIPPED_BLOCK);
  }

  /** With threads: a copy that lasts while this thread works its records off and the next slice is being read. */
  get ownSliceHeader(): SliceHeader {
    return changetype<SliceHeader>(changetype<usize>(this) + OWN_SLICE_HEADER);
  }

  /** The address of one control point's motion vector difference. */
  /** @inline */
  difference(list: i32, point: i32): usize {
    return changetype<usize>(this) + DIFFERENCES + 24 * list + 8 * point;
  }

  enterPicture(current: CurrentPicture): void {
    this.current = current;
    this.ph = current.ph;
    this.picture = current.planes;
    this.poc = current.poc;
    this.collocatedMotion = current.collocatedMotion;
  }

  /** Readies the record for a coding unit or a block of coefficients, which may then lie apart from the rest. */
  /** @inline */
  finishUntilRoom(): void {
    if (THREADS) this.cursor = finishUntilRoom(this.worker, this.cursor);
  }

  /** Takes bytes from the end of the record. */
  /** @inline */
  reserve(bytes: i32): usize {
    const start = this.cursor;
    this.cursor = start + bytes;
    return start;
  }
}

export function parserAt(index: i32): Parser {
  return changetype<Parser>(workerAt(index).context);
}
