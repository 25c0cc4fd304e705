/** What a call into a module reports. The negative ones come with a text: see errors.ts. */
export const enum Status {
  NeedInput = 0,
  Output = 1,
  Ended = 2,
  Sequence = 3,
  Damaged = -1,
  Unsupported = -2,
  OverLimit = -3,
  Misuse = -4,
}
