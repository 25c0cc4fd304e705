// The two halves of the deblocking kernels, one line at a time.

import {
  curvature,
  isSmooth,
  longLuma,
  strongChroma,
  strongLuma,
  suitsLongFilter,
  suitsStrongChroma,
  weakChroma,
  weakLuma,
} from "./deblock-scalar";
import {
  betaOf,
  CHROMA_SEGMENT_BYTES,
  ChromaSegment,
  EdgePass,
  LUMA_SEGMENT_BYTES,
  LumaSegment,
  lengthPOf,
  lengthQOf,
  tcOf,
  withLengths,
} from "./deblock-segments";

/** @inline */
function acrossOf<Sample>(pass: EdgePass): usize {
  return pass.vertical ? sizeof<Sample>() : pass.stride;
}

/** @inline */
function alongOf<Sample>(pass: EdgePass): usize {
  return pass.vertical ? pass.stride : sizeof<Sample>();
}

export function decideLongLumaScalar<Sample>(list: usize, end: usize, pass: EdgePass): void {
  const across = acrossOf<Sample>(pass);
  for (; list < end; list += LUMA_SEGMENT_BYTES) {
    const segment = changetype<LumaSegment>(list);
    const last = segment.at + 3 * alongOf<Sample>(pass);
    const rule = segment.rule;
    if (suitsLongFilter<Sample>(segment.at, across, rule) && suitsLongFilter<Sample>(last, across, rule)) continue;
    segment.rule = withLengths(rule, 3, 3);
  }
}

export function filterLongLumaScalar<Sample>(list: usize, end: usize, pass: EdgePass): void {
  for (; list < end; list += LUMA_SEGMENT_BYTES) {
    const segment = changetype<LumaSegment>(list);
    longLuma<Sample>(segment.at, acrossOf<Sample>(pass), alongOf<Sample>(pass), segment.rule);
  }
}

function decidedShortRule<Sample>(first: usize, last: usize, across: usize, rule: u32): u32 {
  const bendP = curvature<Sample>(first - across, -across);
  const bendQ = curvature<Sample>(first, across);
  const sumP = bendP + curvature<Sample>(last - across, -across);
  const sumQ = bendQ + curvature<Sample>(last, across);
  const beta = betaOf(rule);
  if (sumP + sumQ >= beta) return 0;
  const isStrong =
    lengthPOf(rule) > 2 &&
    isSmooth<Sample>(first, across, first - 4 * across, bendP + bendQ, rule) &&
    isSmooth<Sample>(last, across, last - 4 * across, sumP + sumQ - bendP - bendQ, rule);
  if (isStrong) return withLengths(rule, 3, 3);
  const flat = lengthPOf(rule) > 1 ? (beta + (beta >> 1)) >> 3 : 0;
  return withLengths(rule, sumP < flat ? 2 : 1, sumQ < flat ? 2 : 1);
}

export function decideShortLumaScalar<Sample>(list: usize, end: usize, pass: EdgePass): void {
  for (; list < end; list += LUMA_SEGMENT_BYTES) {
    const segment = changetype<LumaSegment>(list);
    const last = segment.at + 3 * alongOf<Sample>(pass);
    segment.rule = decidedShortRule<Sample>(segment.at, last, acrossOf<Sample>(pass), segment.rule);
  }
}

export function filterShortLumaScalar<Sample>(list: usize, end: usize, pass: EdgePass): void {
  const across = acrossOf<Sample>(pass);
  const along = alongOf<Sample>(pass);
  for (; list < end; list += LUMA_SEGMENT_BYTES) {
    const q = changetype<LumaSegment>(list).at;
    const rule = changetype<LumaSegment>(list).rule;
    const limitP = lengthPOf(rule) === 2 ? tcOf(rule) >> 1 : 0;
    const limitQ = lengthQOf(rule) === 2 ? tcOf(rule) >> 1 : 0;
    if (lengthPOf(rule) === 3) strongLuma<Sample>(q, across, along, rule);
    else weakLuma<Sample>(q, across, along, rule, limitP, limitQ, pass.peak);
  }
}

/** Decides on, or filters, each group of lines that has a rule of its own. */
/** @inline */
function visitChroma<Sample>(list: usize, end: usize, pass: EdgePass, decides: bool): void {
  const across = acrossOf<Sample>(pass);
  const along = alongOf<Sample>(pass);
  const lines: usize = pass.pairedLines ? 2 : 4;
  for (; list < end; list += CHROMA_SEGMENT_BYTES) {
    for (let index: usize = 0; index < 4; index += lines >> 1) {
      const ruleAt = list + 4 * index + offsetof<ChromaSegment>("cbFirst");
      const rule = load<u32>(ruleAt);
      if (!tcOf(rule)) continue;
      let q = changetype<ChromaSegment>(list).at + (index >> 1) * pass.cbToCr + (index & 1) * 2 * along;
      const last = q + (lines - 1) * along;
      if (!decides) {
        for (; q <= last; q += along) {
          if (lengthQOf(rule) === 3) strongChroma<Sample>(q, across, rule);
          else weakChroma<Sample>(q, across, rule, pass.peak);
        }
      } else if (!suitsStrongChroma<Sample>(q, across, rule) || !suitsStrongChroma<Sample>(last, across, rule)) {
        store<u32>(ruleAt, withLengths(rule, lengthPOf(rule), 1));
      }
    }
  }
}

export function decideChromaScalar<Sample>(list: usize, end: usize, pass: EdgePass): void {
  visitChroma<Sample>(list, end, pass, true);
}

export function filterChromaScalar<Sample>(list: usize, end: usize, pass: EdgePass): void {
  visitChroma<Sample>(list, end, pass, false);
}
