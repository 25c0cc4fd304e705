// Deblocking of one CTU in three steps for each direction: its segments are stored, decided on, and filtered.

import { CHROMA_SEGMENT_BYTES, LUMA_SEGMENT_BYTES, LumaSegment, tcOf } from "../kernels/deblock-segments";
import {
  decideChroma,
  decideLongLuma,
  decideShortLuma,
  filterChroma,
  filterLongLuma,
  filterShortLuma,
} from "../kernels/deblock-stages";
import { Context } from "../syntax/context";
import { CtuRecord } from "../syntax/record";
import { adaptToLevel, findEdges, isDeblocked, startPass } from "./deblock";
import { Edges } from "./edges";

/** Three lists of segments, one after another: long luma, short luma and chroma. */
@unmanaged
export class StoredEdges {
  longEnd: usize;
  shortEnd: usize;
  chromaList: usize;
  chromaEnd: usize;

  /** @inline */
  get longList(): usize {
    return changetype<usize>(this) + offsetof<StoredEdges>();
  }
}

/** The most for one direction. Each line of the grid has two more segments, which the CTU before held back. */
export function storedEdgesBytes(log2CtbSize: i32, chromaFormat: i32): i32 {
  const lumaLines = 1 << (log2CtbSize - 2);
  const chromaLines = chromaFormat === 0 ? 0 : lumaLines >> (chromaFormat === 1 ? 2 : 1);
  const bytesAcross = lumaLines * i32(LUMA_SEGMENT_BYTES) + chromaLines * i32(CHROMA_SEGMENT_BYTES);
  return i32(offsetof<StoredEdges>()) + (lumaLines + 2) * bytesAcross;
}

/** Returns the end of the copy. */
function append(to: usize, list: usize, end: usize): usize {
  memory.copy(to, list, end - list);
  return to + end - list;
}

/** Stores the segments whose boundary strength is above 0. That needs no samples. */
export function storeCtuEdges(ctx: Context, ctu: CtuRecord, work: usize, vertical: bool, stored: StoredEdges): void {
  const edges = isDeblocked(ctx) ? findEdges(ctx, ctu, work, vertical) : startPass(ctx, work, vertical);
  stored.longEnd = append(stored.longList, edges.longList, edges.longEnd);
  stored.chromaList = stored.shortEnd = append(stored.longEnd, edges.shortList, edges.shortEnd);
  stored.chromaEnd = append(stored.chromaList, edges.chromaList, edges.chromaEnd);
}

/** As `append`, for the luma segments that are to be filtered. */
function appendFiltered(to: usize, list: usize, end: usize): usize {
  for (; list < end; list += LUMA_SEGMENT_BYTES) {
    if (!tcOf(changetype<LumaSegment>(list).rule)) continue;
    store<u64>(to, load<u64>(list));
    to += LUMA_SEGMENT_BYTES;
  }
  return to;
}

function decide<Sample>(ctx: Context, edges: Edges, stored: StoredEdges): void {
  if (ctx.sps.ladfIntervalCount) adaptToLevel<Sample>(ctx.sps, edges, stored.longList, stored.shortEnd);
  edges.stride = ctx.picture.lumaStride;
  decideLongLuma<Sample>(stored.longList, stored.longEnd, edges);
  // Those that failed the long test now have short sides, and so join the short list.
  for (let list = stored.longList; list < stored.shortEnd; list += LUMA_SEGMENT_BYTES) {
    edges.listLuma(changetype<LumaSegment>(list).at, changetype<LumaSegment>(list).rule);
  }
  decideShortLuma<Sample>(edges.shortList, edges.shortEnd, edges);
  stored.longEnd = append(stored.longList, edges.longList, edges.longEnd);
  stored.shortEnd = appendFiltered(stored.longEnd, edges.shortList, edges.shortEnd);
  edges.stride = ctx.picture.chromaStride;
  decideChroma<Sample>(stored.chromaList, stored.chromaEnd, edges);
}

/** Leaves the segments that the filters will change, with their tc and the lengths of their sides. Changes no sample. */
export function decideStoredEdges(ctx: Context, work: usize, vertical: bool, stored: StoredEdges): void {
  const edges = startPass(ctx, work, vertical);
  if (DEEP && ctx.sps.bitDepth > 8) decide<u16>(ctx, edges, stored);
  else decide<u8>(ctx, edges, stored);
}

function filter<Sample>(ctx: Context, edges: Edges, stored: StoredEdges): void {
  edges.stride = ctx.picture.lumaStride;
  filterLongLuma<Sample>(stored.longList, stored.longEnd, edges);
  filterShortLuma<Sample>(stored.longEnd, stored.shortEnd, edges);
  edges.stride = ctx.picture.chromaStride;
  filterChroma<Sample>(stored.chromaList, stored.chromaEnd, edges);
}

export function filterStoredEdges(ctx: Context, work: usize, vertical: bool, stored: StoredEdges): void {
  const edges = startPass(ctx, work, vertical);
  if (DEEP && ctx.sps.bitDepth > 8) filter<u16>(ctx, edges, stored);
  else filter<u8>(ctx, edges, stored);
}
