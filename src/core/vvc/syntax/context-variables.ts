// CABAC's context variables: their numbering, initial values and adaptation (9.3.2.2, 9.3.4.3.2).
//
// A variable takes two words. The first holds pStateIdx0 in its low half and pStateIdx1 in its high half. The second
// holds what a 1 adds to each half, with shift0 in bits 8 to 12 and 16 + shift1 in bits 27 to 31.

import { SliceHeader, SliceType } from "./slice-header";

/** The first variable of each syntax element. */
export const enum Ctx {
  AlfCtb = 0,
  AlfUseAps = 9,
  AlfCrossCb = 10,
  AlfCrossCr = 13,
  AlfAlternative = 16,
  SaoMerge = 18,
  SaoType = 19,
  SplitCu = 20,
  SplitQt = 29,
  MttSplitCuVertical = 35,
  MttSplitCuBinary = 40,
  NonInter = 44,
  CuSkip = 46,
  PredModeIbc = 49,
  PredMode = 52,
  PredModePlt = 54,
  CuActEnabled = 55,
  IntraBdpcmLuma = 56,
  IntraBdpcmLumaDir = 57,
  IntraMip = 58,
  IntraLumaRefIdx = 62,
  IntraSubpartitionsMode = 64,
  IntraSubpartitionsSplit = 65,
  IntraLumaMpm = 66,
  IntraLumaNotPlanar = 67,
  IntraBdpcmChroma = 69,
  IntraBdpcmChromaDir = 70,
  CclmMode = 71,
  CclmModeIdx = 72,
  IntraChromaPredMode = 73,
  GeneralMerge = 74,
  InterPredIdc = 75,
  InterAffine = 81,
  CuAffineType = 84,
  SymMvd = 85,
  RefIdx = 86,
  Mvp = 88,
  Amvr = 89,
  AmvrPrecisionIdx = 91,
  BcwIdx = 94,
  CuCoded = 95,
  CuSbt = 96,
  CuSbtQuad = 98,
  CuSbtHorizontal = 99,
  CuSbtPos = 102,
  LfnstIdx = 103,
  MtsIdx = 106,
  CopyAbovePaletteIndices = 110,
  PaletteTranspose = 111,
  RunCopy = 112,
  RegularMerge = 120,
  MmvdMerge = 122,
  MmvdCand = 123,
  MmvdDistanceIdx = 124,
  Ciip = 125,
  MergeSubblock = 126,
  MergeSubblockIdx = 129,
  MergeIdx = 130,
  AbsMvdGreater0 = 131,
  AbsMvdGreater1 = 132,
  TuYCoded = 133,
  TuCbCoded = 137,
  TuCrCoded = 139,
  CuQpDeltaAbs = 142,
  CuChromaQpOffset = 144,
  CuChromaQpOffsetIdx = 145,
  TransformSkip = 146,
  TuJointCbcrResidual = 148,
  LastSigCoeffXPrefix = 151,
  LastSigCoeffYPrefix = 174,
  SbCoded = 197,
  SigCoeff = 204,
  ParLevel = 267,
  AbsLevelGtx = 300,
  CoeffSign = 372,
  Count = 378,
}

export const CONTEXT_VARIABLES_BYTES = Ctx.Count * 8;

/** For each variable: initValue for initType 0, 1 and 2, then shiftIdx. */
// biome-ignore format: one group for each variable
const INITIAL_VALUES = memory.data<u8>([
  // AlfCtb
  62,13,33,0, 39,23,52,0, 39,46,46,0, 54,4,25,4, 39,61,61,0, 39,54,54,0, 31,19,25,1, 39,46,61,0, 39,54,54,0,
  46,46,46,0, // AlfUseAps
  18,18,25,4, 30,21,35,1, 31,38,38,4, // AlfCrossCb
  18,18,25,4, 30,21,28,1, 31,38,38,4, // AlfCrossCr
  11,20,11,0, 11,12,26,0, // AlfAlternative
  60,60,2,0, // SaoMerge
  13,5,2,4, // SaoType
  // SplitCu
  19,11,18,12, 28,35,27,13, 38,53,15,8, 27,12,18,8, 29,6,28,13, 38,30,45,12, 20,13,26,5, 30,15,7,9, 31,31,23,9,
  // SplitQt
  27,20,26,0, 6,14,36,8, 15,23,38,8, 25,18,18,12, 19,19,34,12, 37,6,21,8,
  // MttSplitCuVertical
  43,43,43,9, 42,35,42,8, 29,37,37,9, 27,34,42,8, 44,52,44,5,
  36,43,28,12, 45,37,29,13, 36,21,28,12, 45,22,29,13, // MttSplitCuBinary
  35,25,25,1, 35,12,20,0, // NonInter
  0,57,57,5, 26,59,60,4, 28,45,46,8, // CuSkip
  17,0,0,1, 42,57,43,5, 36,44,45,8, // PredModeIbc
  35,40,40,5, 35,35,35,1, // PredMode
  25,0,17,1, // PredModePlt
  52,46,46,1, // CuActEnabled
  19,40,19,1, // IntraBdpcmLuma
  35,36,21,4, // IntraBdpcmLumaDir
  33,41,56,9, 49,57,57,10, 50,58,50,9, 25,26,26,6, // IntraMip
  25,25,25,5, 60,58,59,8, // IntraLumaRefIdx
  33,33,33,9, // IntraSubpartitionsMode
  43,36,43,2, // IntraSubpartitionsSplit
  45,36,44,6, // IntraLumaMpm
  13,12,13,1, 28,20,6,5, // IntraLumaNotPlanar
  1,0,0,1, // IntraBdpcmChroma
  27,13,28,0, // IntraBdpcmChromaDir
  59,34,26,4, // CclmMode
  27,27,27,9, // CclmModeIdx
  34,25,25,5, // IntraChromaPredMode
  26,21,6,4, // GeneralMerge
  // InterPredIdc
  35,7,14,0, 35,6,13,0, 35,5,5,1, 35,12,4,4, 35,4,3,4, 35,40,40,0,
  35,12,19,4, 35,13,13,0, 35,14,6,0, // InterAffine
  35,35,35,4, // CuAffineType
  35,28,28,5, // SymMvd
  35,20,5,0, 35,35,35,4, // RefIdx
  42,34,34,12, // Mvp
  35,59,59,0, 35,58,50,0, // Amvr
  35,60,38,4, 34,48,26,5, 35,60,60,0, // AmvrPrecisionIdx
  35,4,5,1, // BcwIdx
  6,5,12,4, // CuCoded
  35,56,41,1, 35,57,57,5, // CuSbt
  35,42,42,10, // CuSbtQuad
  35,20,35,8, 35,43,51,4, 35,12,27,1, // CuSbtHorizontal
  35,28,28,13, // CuSbtPos
  28,37,52,9, 52,45,37,9, 42,27,27,10, // LfnstIdx
  29,45,45,8, 0,40,25,0, 28,27,27,9, 0,0,0,0, // MtsIdx
  42,59,50,9, // CopyAbovePaletteIndices
  42,42,35,5, // PaletteTranspose
  // RunCopy
  50,51,58,9, 37,30,45,6, 45,30,45,9, 30,38,30,10, 46,23,38,5, 45,38,45,0, 38,53,38,9, 46,46,46,5,
  35,38,46,5, 35,7,15,5, // RegularMerge
  35,26,25,4, // MmvdMerge
  35,43,43,10, // MmvdCand
  35,60,59,0, // MmvdDistanceIdx
  35,57,57,1, // Ciip
  35,48,25,4, 35,57,58,4, 35,44,45,4, // MergeSubblock
  35,5,4,0, // MergeSubblockIdx
  34,20,18,4, // MergeIdx
  14,44,51,9, // AbsMvdGreater0
  45,43,36,5, // AbsMvdGreater1
  15,23,15,5, 12,5,6,1, 5,20,5,8, 7,7,14,9, // TuYCoded
  12,25,25,5, 21,28,37,0, // TuCbCoded
  33,25,9,2, 28,29,36,1, 36,45,45,0, // TuCrCoded
  35,35,35,8, 35,35,35,8, // CuQpDeltaAbs
  35,35,35,8, // CuChromaQpOffset
  35,35,35,8, // CuChromaQpOffsetIdx
  25,25,25,1, 9,9,17,1, // TransformSkip
  12,27,42,1, 21,36,43,1, 35,45,52,0, // TuJointCbcrResidual
  // LastSigCoeffXPrefix
  13,6,6,8, 5,13,6,5, 4,12,12,4, 21,6,14,5, 14,6,6,4, 4,12,4,4, 6,14,14,5, 14,14,7,4, 21,13,6,1,
  11,12,4,0, 14,29,29,4, 7,7,7,1, 14,6,6,0, 5,13,6,0, 11,36,12,0, 21,28,28,0, 30,14,7,1, 22,13,13,0,
  13,5,13,0, 42,26,35,0, 12,12,19,5, 4,4,5,4, 3,18,4,4,
  // LastSigCoeffYPrefix
  13,5,5,8, 5,5,5,5, 4,12,20,8, 6,6,13,5, 13,6,13,5, 11,4,19,4, 14,6,21,5, 6,14,6,5, 5,5,12,4,
  3,12,12,0, 14,14,14,5, 22,7,14,4, 6,13,5,1, 4,5,4,0, 3,13,12,0, 6,21,13,1, 22,14,7,4, 29,20,13,0,
  20,12,12,0, 34,34,41,0, 12,11,11,6, 4,4,5,5, 3,18,27,5,
  // SbCoded
  18,25,25,8, 31,30,45,5, 25,25,25,5, 15,45,14,8, 18,18,18,5, 20,12,35,8, 38,29,45,8,
  // SigCoeff
  25,17,17,12, 19,41,41,9, 28,42,49,9, 14,29,36,10, 25,25,1,9, 20,49,49,9, 29,43,50,9, 30,37,37,10, 19,33,48,8,
  37,58,51,8, 30,51,58,8, 38,30,45,10, 11,19,26,9, 38,38,45,13, 46,38,53,8, 54,46,46,8, 27,34,49,8, 39,54,54,8,
  39,54,61,8, 39,39,39,5, 44,6,35,8, 39,39,39,0, 39,39,39,0, 39,39,39,0, 18,19,19,8, 39,39,54,8, 39,54,39,8,
  39,39,39,8, 27,19,50,8, 39,39,39,0, 39,39,39,4, 39,39,39,4, 0,56,0,0, 39,39,39,0, 39,39,39,0, 39,39,39,0,
  25,17,9,12, 27,34,49,12, 28,35,50,9, 37,21,36,13, 34,41,48,4, 53,59,59,5, 53,60,59,8, 46,38,38,9, 19,35,34,8,
  46,45,45,12, 38,53,38,12, 39,54,31,8, 52,44,58,4, 39,39,39,0, 39,39,39,0, 39,39,39,0, 11,34,34,8, 39,38,38,8,
  39,62,54,8, 39,39,39,8, 19,26,41,4, 39,39,39,0, 39,39,39,0, 39,39,39,0, 25,40,25,13, 28,35,50,13, 38,44,37,8,
  // ParLevel
  33,18,33,8, 25,17,40,9, 18,33,25,12, 26,18,41,13, 34,26,26,13, 27,42,42,13, 25,25,25,10, 26,33,33,13, 19,26,26,13,
  42,42,34,13, 35,27,27,13, 33,25,25,13, 19,34,41,13, 27,42,42,13, 35,42,42,13, 35,35,35,13, 34,26,33,10, 42,27,27,13,
  20,42,35,13, 43,20,42,13, 20,20,43,13, 33,25,33,8, 25,25,25,12, 26,26,26,12, 42,11,34,12, 19,19,19,13, 27,27,27,13,
  26,33,33,13, 50,42,42,13, 35,35,43,13, 20,35,35,13, 43,43,43,13, 11,3,11,6,
  // AbsLevelGtx
  25,0,0,9, 25,17,0,5, 11,26,33,10, 27,19,34,13, 20,35,35,13, 21,21,21,10, 33,25,25,9, 12,34,34,10, 28,20,35,13,
  21,28,28,13, 22,29,29,13, 34,33,40,9, 28,27,42,10, 29,28,43,10, 29,29,29,10, 30,22,30,13, 36,34,49,8, 29,28,36,9,
  45,44,37,10, 30,37,45,10, 23,38,38,13, 40,0,0,8, 33,25,40,8, 27,19,34,9, 28,20,43,12, 21,13,36,12, 37,14,37,10,
  36,57,57,5, 37,44,52,9, 45,30,45,9, 38,30,38,9, 46,23,46,13, 25,17,25,1, 1,0,0,5, 40,1,0,9, 25,17,17,9,
  33,25,25,9, 11,18,26,6, 17,0,0,5, 25,9,9,9, 25,25,25,10, 18,33,33,10, 4,34,19,9, 17,9,0,9, 33,25,25,9,
  26,18,33,9, 19,26,26,9, 13,20,20,9, 33,25,25,6, 19,18,33,8, 20,19,27,9, 28,27,35,9, 22,29,22,10, 40,17,25,1,
  9,9,1,5, 25,25,25,8, 18,10,33,8, 26,18,26,9, 35,4,12,6, 25,17,25,6, 26,33,33,9, 35,19,27,8, 28,20,28,8,
  37,29,37,9, 11,18,19,4, 5,11,11,2, 5,4,4,1, 14,28,6,6, 10,2,3,1, 3,10,4,1, 3,3,4,1, 3,3,5,1,
  // CoeffSign
  12,5,35,1, 17,10,25,4, 46,53,46,4, 28,43,28,5, 25,25,33,8, 46,46,38,8,
]);

/** Gives each variable its first state (9.3.2.2). */
export function initContexts(contexts: usize, sh: SliceHeader): void {
  const initType = sh.slice_type === SliceType.I ? 0 : (sh.slice_type === SliceType.P) === sh.cabac_init_flag ? 2 : 1;
  const qp = max(sh.sliceQp, 0);
  for (let index = 0; index < Ctx.Count; index++) {
    const initValue = i32(load<u8>(INITIAL_VALUES + 4 * index + initType));
    const shiftIdx = i32(load<u8>(INITIAL_VALUES + 4 * index, 3));
    const state = min(max(((((initValue >> 3) - 4) * (qp - 16)) >> 1) + (initValue & 7) * 18 + 1, 1), 127);
    const shift0 = (shiftIdx >> 2) + 2;
    const shift1 = (shiftIdx & 3) + 3 + shift0;
    const steps = (1023 >> shift0) | ((16383 >> shift1) << 16);
    store<i32>(contexts + 8 * index, (state << 3) | (state << 23));
    store<i32>(contexts + 8 * index, steps | (shift0 << 8) | ((16 + shift1) << 27), 4);
  }
}

/** The probability of a 1, in bits 16 to 30; bit 30 is thus the more probable symbol. */
/** @inline */
export function probabilityOf(state: u32): u32 {
  return state + (state << 20);
}

/** ivlLpsRange (9.3.4.3.2), for a range of nine bits. */
/** @inline */
export function lpsRange(probability: u32, range: u32): u32 {
  const folded = (probability ^ u32(i32(probability << 1) >> 31)) >> 25;
  return (((range >> 5) * (folded & 31)) >> 1) + 4;
}

/** The state transition (9.3.4.3.2.2). */
/** @inline */
export function adapt(variable: usize, state: u32, bin: i32): void {
  const rates = load<u32>(variable, 4);
  const decay = ((state & 0xffff) >> (rates >> 8)) | ((state >> (rates >> 27)) << 16);
  store<u32>(variable, state - decay + (rates & 0x01ff00ff & -bin));
}
