// One thread's state while it parses CTUs, and how it reads a context-coded bin.
import { cabacRange, decodeDecision } from "../../base/cabac-reader";
import { CTU_CONTEXT_BYTES, CtuContext } from "../context";
import { CONTEXTS_BYTES, lpsRange, nextState } from "../syntax/contexts";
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
export class Parser extends CtuContext {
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
  isBroken: bool;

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
  get contexts(): usize {
    return changetype<usize>(this) + CTU_CONTEXT_BYTES;
  }
}

export const PARSER_BYTES: usize = CTU_CONTEXT_BYTES + CONTEXTS_BYTES;

/** Reads a bin with the context at an address. For the loops that read most of them. */
/** @inline */
export function decodeBin(context: usize): i32 {
  const state = u32(load<u8>(context));
  const lpsMask = decodeDecision(lpsRange(state, cabacRange()));
  store<u8>(context, nextState(state, lpsMask));
  return (i32(state) ^ lpsMask) & 1;
}

export function readBin(parser: Parser, context: i32): i32 {
  return decodeBin(parser.contexts + usize(context));
}

/** @inline */
export function readBinFlag(parser: Parser, context: i32): bool {
  return readBin(parser, context) !== 0;
}
