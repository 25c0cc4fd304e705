// One thread's state while it turns slice data into CTU records.

import { workerAt } from "../../base/schedule/workers";
import { CONTEXT_BYTES, CONTEXT_FIELD_BYTES, Context } from "../syntax/context";
import { CONTEXT_VARIABLES_BYTES } from "../syntax/context-variables";
import { Stream } from "./stream";

export const enum PartMode {
  Part2Nx2N,
  Part2NxN,
  PartNx2N,
  PartNxN,
  Part2NxnU,
  Part2NxnD,
  PartnLx2N,
  PartnRx2N,
}

@unmanaged
export class Parser extends Context {
  stream!: Stream;
  /** Where the next command goes. */
  cursor: usize;
  /** The CTU's last inter command, or 0. */
  lastInter: usize;
  qpY: i32;
  cuQpOffsetCb: i32;
  cuQpOffsetCr: i32;
  isCuQpDeltaCoded: bool;
  isCuChromaQpOffsetCoded: bool;
  /** The CTU held a value that no stream may. */
  isDamaged: bool;
  /** If the picture is decoded over its reference, the bound that its vectors must keep. Otherwise 0. */
  verticalRange: u16;

  // The coding unit at hand.
  isIntra: bool;
  cu_transquant_bypass_flag: bool;
  partMode: PartMode;
  maxTrafoDepth: i32;
  /** The modes of the four partitions: see `modeOfPart`. */
  lumaModes: i32;
  chromaModes: i32;
  /** A bit for each partition whose chroma takes the luma's mode. */
  derivedChromaModes: i32;

  /** @inline */
  get contextVariables(): usize {
    return changetype<usize>(this) + CONTEXT_BYTES;
  }
}

if (offsetof<Parser>() > CONTEXT_FIELD_BYTES) ERROR("Parser has outgrown its slot");
export const PARSER_BYTES: usize = CONTEXT_BYTES + CONTEXT_VARIABLES_BYTES;

export function parserAt(index: i32): Parser {
  return changetype<Parser>(workerAt(index).context);
}

/** One partition's mode, of a word that has a byte for each. */
/** @inline */
export function modeOfPart(modes: i32, part: i32): i32 {
  return (modes >> (8 * part)) & 255;
}
