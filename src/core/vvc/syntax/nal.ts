/** nal_unit_type (Table 5). */
export const enum NalType {
  Trail = 0,
  Stsa = 1,
  Radl = 2,
  Rasl = 3,
  IdrWithRadl = 7,
  IdrNoLeading = 8,
  Cra = 9,
  Gdr = 10,
  OperatingPoint = 12,
  Vps = 14,
  Sps = 15,
  Pps = 16,
  PrefixAps = 17,
  SuffixAps = 18,
  PictureHeader = 19,
  AccessUnitDelimiter = 20,
  EndOfSequence = 21,
  EndOfBitstream = 22,
  PrefixSei = 23,
  SuffixSei = 24,
}

export function isIdr(type: NalType): bool {
  return type === NalType.IdrWithRadl || type === NalType.IdrNoLeading;
}

/** An IRAP or GDR slice. */
export function isRandomAccess(type: NalType): bool {
  return type >= NalType.IdrWithRadl && type <= NalType.Gdr;
}

export function isSlice(type: NalType): bool {
  return type <= NalType.Rasl || isRandomAccess(type);
}
