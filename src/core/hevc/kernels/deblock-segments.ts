/** Which parts of eight lines of an edge the deblocking filter may change. */
export const enum EdgeParts {
  FirstSegment = 1,
  SecondSegment = 2,
  SideP = 4,
  SideQ = 8,
}
