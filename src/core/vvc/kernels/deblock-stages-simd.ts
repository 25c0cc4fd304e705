// The two halves of the deblocking kernels, on eight lines at once.

import { checker, splat16 } from "../../base/kernels/vector";
import {
  CHROMA_SEGMENT_BYTES,
  ChromaSegment,
  EdgePass,
  LENGTH_SHIFT,
  LUMA_SEGMENT_BYTES,
  LumaSegment,
  withLengths,
} from "./deblock-segments";
import {
  chromaHalfP,
  chromaHalfQ,
  curvatureAt,
  filterChromaLines,
  filterLongLines,
  flatLimit,
  gather,
  gatherChroma,
  gatherLong,
  length,
  longLines,
  longPartner,
  lumaHalfP,
  lumaHalfQ,
  P0,
  Q0,
  scatter,
  scatterLong,
  segmentPair,
  shortPartner,
  strongChromaLines,
  strongLuma,
  strongLumaLines,
  sumOfEnds,
  threshold,
  weakLuma,
} from "./deblock-simd";

const RULE: usize = offsetof<LumaSegment>("rule");
const CHROMA_RULES: usize = offsetof<ChromaSegment>("cbFirst");

/** @inline */
function withLength(half: v128, lengths: v128): v128 {
  return v128.bitselect(i16x8.shl(lengths, LENGTH_SHIFT), half, splat16(7 << LENGTH_SHIFT));
}

export function decideLongLumaSimd<Sample>(list: usize, end: usize, pass: EdgePass): void {
  const q = pass.scratch + 128;
  while (list < end) {
    const partner = longPartner(list, end);
    const first = changetype<LumaSegment>(list);
    const second = changetype<LumaSegment>(partner);
    gatherLong<Sample>(q, first.at, second.at, first.rule, pass);
    const chosen = i16x8.bitmask(longLines(q, segmentPair(list, partner), first.rule));
    if (!(chosen & 0x01)) first.rule = withLengths(first.rule, 3, 3);
    if (!(chosen & 0x10)) second.rule = withLengths(second.rule, 3, 3);
    list = partner + LUMA_SEGMENT_BYTES;
  }
}

export function filterLongLumaSimd<Sample>(list: usize, end: usize, pass: EdgePass): void {
  const q = pass.scratch + 128;
  while (list < end) {
    const partner = longPartner(list, end);
    const first = changetype<LumaSegment>(list);
    const second = changetype<LumaSegment>(partner);
    gatherLong<Sample>(q, first.at, second.at, first.rule, pass);
    filterLongLines(q, threshold(lumaHalfP(segmentPair(list, partner))), first.rule);
    scatterLong<Sample>(q, first.at, second.at, first.rule, pass);
    list = partner + LUMA_SEGMENT_BYTES;
  }
}

/** Returns the two decided rules, in 32-bit lanes 0 and 2. */
/** @inline */
function decidedShortRules(lines: usize, segments: v128): v128 {
  const halfP = lumaHalfP(segments);
  const halfQ = lumaHalfQ(segments);
  const curveP = curvatureAt(lines + P0, -16);
  const curveQ = curvatureAt(lines + Q0, 16);
  const sumP = sumOfEnds(curveP);
  const sumQ = sumOfEnds(curveQ);
  const beta = threshold(halfQ);
  const strong = strongLumaLines(lines, i16x8.add(curveP, curveQ), threshold(halfP), beta, length(halfP));
  const one = i16x8.splat(1);
  const flat = v128.and(flatLimit(beta), i16x8.gt_s(length(halfP), one));
  const lengthP = v128.bitselect(i16x8.splat(3), i16x8.sub(one, i16x8.lt_s(sumP, flat)), strong);
  const lengthQ = v128.bitselect(i16x8.splat(3), i16x8.sub(one, i16x8.lt_s(sumQ, flat)), strong);
  const filtered = i16x8.lt_s(i16x8.add(sumP, sumQ), beta);
  return v128.and(checker(withLength(halfP, lengthP), withLength(halfQ, lengthQ)), filtered);
}

export function decideShortLumaSimd<Sample>(list: usize, end: usize, pass: EdgePass): void {
  const lines = pass.scratch;
  for (; list < end; list += 2 * LUMA_SEGMENT_BYTES) {
    const partner = shortPartner(list, end);
    gather<Sample>(
      lines,
      changetype<LumaSegment>(list).at,
      changetype<LumaSegment>(partner).at,
      pass.stride,
      pass.vertical,
    );
    const rules = decidedShortRules(lines, segmentPair(list, partner));
    v128.store32_lane(list + RULE, rules, 0);
    v128.store32_lane(partner + RULE, rules, 2);
  }
}

export function filterShortLumaSimd<Sample>(list: usize, end: usize, pass: EdgePass): void {
  const lines = pass.scratch;
  const peak = splat16(pass.peak);
  for (; list < end; list += 2 * LUMA_SEGMENT_BYTES) {
    const partner = shortPartner(list, end);
    const a = changetype<LumaSegment>(list).at;
    const b = changetype<LumaSegment>(partner).at;
    gather<Sample>(lines, a, b, pass.stride, pass.vertical);
    const halfP = lumaHalfP(segmentPair(list, partner));
    const halfQ = lumaHalfQ(segmentPair(list, partner));
    const tc = threshold(halfP);
    const two = i16x8.splat(2);
    const strong = i16x8.gt_s(length(halfP), two);
    const anyStrong = v128.any_true(strong);
    if (anyStrong) strongLuma(lines, v128.and(tc, strong), halfP, halfQ);
    if (!i16x8.all_true(strong)) {
      const secondP = i16x8.eq(length(halfP), two);
      weakLuma(lines, v128.andnot(tc, strong), secondP, i16x8.eq(length(halfQ), two), halfP, halfQ, peak);
    }
    const reach: usize = anyStrong ? 3 : 2;
    scatter<Sample>(lines, a, b, pass, reach, reach);
  }
}

export function decideChromaSimd<Sample>(list: usize, end: usize, pass: EdgePass): void {
  for (; list < end; list += CHROMA_SEGMENT_BYTES) {
    gatherChroma<Sample>(pass.scratch, changetype<ChromaSegment>(list), pass);
    const rules = v128.load(list, CHROMA_RULES);
    const halfP = chromaHalfP(rules);
    const halfQ = chromaHalfQ(rules);
    const strong = strongChromaLines(pass.scratch, halfP, halfQ, pass.pairedLines);
    const lengthQ = v128.bitselect(i16x8.splat(3), i16x8.splat(1), strong);
    v128.store(list, checker(halfP, withLength(halfQ, lengthQ)), CHROMA_RULES);
  }
}

export function filterChromaSimd<Sample>(list: usize, end: usize, pass: EdgePass): void {
  const lines = pass.scratch;
  const peak = splat16(pass.peak);
  for (; list < end; list += CHROMA_SEGMENT_BYTES) {
    const segment = changetype<ChromaSegment>(list);
    const isWhole = gatherChroma<Sample>(lines, segment, pass);
    const rules = v128.load(list, CHROMA_RULES);
    const halfQ = chromaHalfQ(rules);
    const reach = filterChromaLines(lines, chromaHalfP(rules), halfQ, i16x8.gt_s(length(halfQ), i16x8.splat(1)), peak);
    scatter<Sample>(lines, segment.at, segment.at + pass.cbToCr, pass, isWhole ? reach : 1, reach);
  }
}
