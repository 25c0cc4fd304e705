/** What the samples are, and how they map to the codec's three or four components (6.1). */
export const enum Format {
  Rgb,
  Ycbcr444,
  Simple422,
  Native422,
  Native420,
}
