// H.273's code points, by the names that WebCodecs gives them.
import type { Colour } from "../frame";

type Names = Record<number, string>;

const PRIMARIES: Names = { 1: "bt709", 5: "bt470bg", 6: "smpte170m", 9: "bt2020", 12: "smpte432" };
const TRANSFERS: Names = { 1: "bt709", 6: "smpte170m", 8: "linear", 13: "iec61966-2-1", 16: "pq", 18: "hlg" };
const MATRICES: Names = { 0: "rgb", 1: "bt709", 5: "bt470bg", 6: "smpte170m", 9: "bt2020-ncl" };

export function colourSpaceOf({ primaries, transfer, matrix, fullRange }: Colour): VideoColorSpaceInit {
  return {
    primaries: PRIMARIES[primaries],
    transfer: TRANSFERS[transfer],
    matrix: MATRICES[matrix],
    fullRange,
  } as VideoColorSpaceInit;
}

function codeOf(names: Names, name?: string | null): number | undefined {
  const entry = Object.entries(names).find(([, known]) => known === name);
  return entry && Number(entry[0]);
}

export function colourOf({ primaries, transfer, matrix, fullRange }: VideoColorSpaceInit): Partial<Colour> {
  return {
    primaries: codeOf(PRIMARIES, primaries),
    transfer: codeOf(TRANSFERS, transfer),
    matrix: codeOf(MATRICES, matrix),
    fullRange: fullRange ?? undefined,
  };
}
