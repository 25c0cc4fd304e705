/** nal_unit_type (Table 7-1) */
export const enum NalType {
  TrailN = 0,
  TrailR = 1,
  TsaN = 2,
  TsaR = 3,
  StsaR = 5,
  RadlN = 6,
  RaslN = 8,
  RaslR = 9,
  BlaWithLeading = 16,
  IdrWithRadl = 19,
  IdrNoLeading = 20,
  Cra = 21,
  Vps = 32,
  Sps = 33,
  Pps = 34,
  AccessUnitDelimiter = 35,
  EndOfSequence = 36,
  EndOfBitstream = 37,
  PrefixSei = 39,
  SuffixSei = 40,
}

export function isIrap(type: NalType): bool {
  return type >= NalType.BlaWithLeading && type <= NalType.Cra;
}

export function isIdr(type: NalType): bool {
  return type === NalType.IdrWithRadl || type === NalType.IdrNoLeading;
}

export function isRasl(type: NalType): bool {
  return type === NalType.RaslN || type === NalType.RaslR;
}

/** Whether a picture of the lowest sub-layer can be prevTid0Pic (8.3.1). */
export function anchorsOrderCount(type: NalType): bool {
  return isIrap(type) || (type < NalType.RadlN && (type & 1) !== 0);
}

export function isSlice(type: NalType): bool {
  return type <= NalType.RaslR || isIrap(type);
}
