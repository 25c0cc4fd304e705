// One thread's state while it parses CTUs, and how it reads a context-coded bin.

import { workerAt } from "../../base/schedule/workers";
import { CONTEXT_BYTES, Context } from "../syntax/context";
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
  /** Which slice the context's copy is of. */
  sliceSerial: i32;
  /** Where the next command goes. */
  cursor: usize;
  qpY: i32;
  cuQpOffsetCb: i32;
  cuQpOffsetCr: i32;
  isCuQpDeltaCoded: bool;
  isCuChromaQpOffsetCoded: bool;
  /** The CTU held a value that no stream may. */
  isDamaged: bool;

  // The coding unit at hand.
  isIntra: bool;
  cu_transquant_bypass_flag: bool;
  partMode: PartMode;
  maxTrafoDepth: i32;
  /** A byte for each of the four partitions. */
  lumaModes: i32;
  chromaModes: i32;
  /** A bit for each partition whose chroma takes the luma's mode. */
  derivedChromaModes: i32;

  /** @inline */
  get contextVariables(): usize {
    return changetype<usize>(this) + CONTEXT_BYTES;
  }
}

export const PARSER_BYTES: usize = CONTEXT_BYTES + CONTEXT_VARIABLES_BYTES;

export function parserAt(index: i32): Parser {
  return changetype<Parser>(workerAt(index).context);
}
