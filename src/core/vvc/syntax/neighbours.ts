// The blocks around a coding unit, and the history of motion, as both parsing and encoding see them.
//
// Neighbours live in two lines, one indexed by column and one by row, which each coding unit overwrites along its
// bottom and right edges. The block above-left of a unit is in neither by then, so whichever overwrites it saves it.

import { MOTION_BYTES, Motion } from "../motion/motion";
import { Context } from "./context";
import { CodingUnit, Components, CuFlag, IntraMode, PredMode } from "./record";
import { SliceType } from "./slice-header";

/** The neighbours of 8.5.2.3 and 8.5.5.2. A0 to A2 go up the left side; B0 to B2 go leftwards along the top. */
export const enum Position {
  A0,
  A1,
  A2,
  B0,
  B1,
  B2,
  B3,
}

export const NEIGHBOUR_BYTES = i32(offsetof<Neighbour>());

/** What a coding unit of the luma or single tree leaves along its bottom and right edges, for each four samples. */
@unmanaged
export class Neighbour extends Motion {
  /** The low 16 bits of CodingUnit.flags, without Sif. */
  flags: u16;
  predMode: u8;
  qpY: i8;
  log2Width: u8;
  log2Height: u8;
  qtDepth: u8;
  /** The mode that it offers as a most probable one. */
  lumaMode: u8;
  /** The coding unit's top row. */
  y: i32;
  /** An affine unit's model, while its CTU or the next is being parsed. */
  affineModel: usize;
}

export const HISTORY_LENGTH = 5;
export const AFFINE_MODEL_BYTES = 64;
/** For one CTU: its 8x8 blocks, and those that border it from above. */
const AFFINE_MODELS_BYTES = (256 + 17) * AFFINE_MODEL_BYTES;
const CTU_CELLS = 32;
const LUMA_MAP_STRIDE = 2 * (CTU_CELLS + 4);

/** Room for the fields of a subclass too, each of which checks that it fits. */
export const NEIGHBOURHOOD_FIELD_BYTES = i32(offsetof<Neighbourhood>() + 256 + 63) & ~63;

// The tables that follow the fields in memory.
const HISTORY = NEIGHBOURHOOD_FIELD_BYTES;
const IBC_HISTORY = HISTORY + HISTORY_LENGTH * MOTION_BYTES;
const CANDIDATES = IBC_HISTORY + HISTORY_LENGTH * MOTION_BYTES;
const LEFT = CANDIDATES + 6 * MOTION_BYTES;
const CORNERS_BY_ROW = LEFT + CTU_CELLS * NEIGHBOUR_BYTES;
const CORNERS_BY_COLUMN = CORNERS_BY_ROW + CTU_CELLS * NEIGHBOUR_BYTES;
const CHROMA_LEFT = CORNERS_BY_COLUMN + CTU_CELLS * NEIGHBOUR_BYTES;
const LUMA_MAP = CHROMA_LEFT + CTU_CELLS * 4;
const AFFINE_MODELS = LUMA_MAP + CTU_CELLS * LUMA_MAP_STRIDE;
export const NEIGHBOURHOOD_BYTES = AFFINE_MODELS + 2 * AFFINE_MODELS_BYTES + AFFINE_MODEL_BYTES;

/** What the contexts of the split flags need of a neighbour: the same three bytes as in a Neighbour. */
@unmanaged
export class Shape {
  log2Width: u8;
  log2Height: u8;
  qtDepth: u8;
}

/** What a chroma unit takes from the luma unit at its centre. */
@unmanaged
export class LumaSummary {
  mode: u8;
  qpY: i8;
}

@unmanaged
export class Neighbourhood extends Context {
  /** Shared by all threads: a Neighbour for each four columns of the picture. */
  aboveLine: usize;
  /** Shared by all threads: a Shape for each four columns of the chroma tree. */
  chromaAboveLine: usize;
  /** Shared by all threads: hpelIfIdx above the CTU row, a bit for each four columns. */
  sifLine: usize;
  /** The collocated picture's motion, or 0. */
  temporalMotion: usize;
  /** hpelIfIdx of the neighbours in the CTU's columns (and one more to the right), and in its rows. */
  sifAbove: u64;
  sifLeft: u32;
  /** The CTU edges (SifEdge) across which merge candidates are marked in `candidateLeanSif`. */
  sifEdges: i32;
  /** Bit i: hpelIfIdx of merge candidate i, and what a lean decoder has for it. */
  candidateSif: i32;
  candidateLeanSif: i32;
  historyCount: i32;
  /** Bit i: hpelIfIdx of history entry i. */
  historySif: i32;
  ibcHistoryCount: i32;
  nextAffineModel: usize;
  ctbMask: i32;

  /** The block coded last in column `x`. The motion of an intra one is 0. */
  /** @inline */
  above(x: i32): Neighbour {
    return changetype<Neighbour>(this.aboveLine + (x >> 2) * NEIGHBOUR_BYTES);
  }

  /** The block coded last in row `y` of this CTU row. */
  /** @inline */
  left(y: i32): Neighbour {
    return changetype<Neighbour>(changetype<usize>(this) + LEFT + ((y >> 2) & 31) * NEIGHBOUR_BYTES);
  }

  /** Entry 0 is the oldest. */
  /** @inline */
  history(index: i32): Motion {
    return changetype<Motion>(changetype<usize>(this) + HISTORY + index * MOTION_BYTES);
  }

  /** @inline */
  ibcHistory(index: i32): Motion {
    return changetype<Motion>(changetype<usize>(this) + IBC_HISTORY + index * MOTION_BYTES);
  }

  /** @inline */
  candidate(index: i32): Motion {
    return changetype<Motion>(changetype<usize>(this) + CANDIDATES + index * MOTION_BYTES);
  }

  /** Neighbouring CTUs take turns at two pools, so that the models of the CTU to the left stay. */
  affineModels(ctbX: i32): usize {
    return changetype<usize>(this) + AFFINE_MODELS + (ctbX & 1) * AFFINE_MODELS_BYTES;
  }

  /** The block above-left of the next unit that starts in row `y` beside another that does. */
  /** @inline */
  cornerByRow(y: i32): Neighbour {
    return changetype<Neighbour>(changetype<usize>(this) + CORNERS_BY_ROW + ((y >> 2) & 31) * NEIGHBOUR_BYTES);
  }

  /** The block above-left of the next unit that starts in column `x` below another that does. */
  /** @inline */
  cornerByColumn(x: i32): Neighbour {
    return changetype<Neighbour>(changetype<usize>(this) + CORNERS_BY_COLUMN + ((x >> 2) & 31) * NEIGHBOUR_BYTES);
  }

  /** @inline */
  shapeAbove(x: i32, components: Components): Shape {
    const inLuma = changetype<usize>(this.above(x)) + offsetof<Neighbour>("log2Width");
    return changetype<Shape>(components === Components.Chroma ? this.chromaAboveLine + x : inLuma);
  }

  /** @inline */
  shapeLeft(y: i32, components: Components): Shape {
    const inLuma = changetype<usize>(this.left(y)) + offsetof<Neighbour>("log2Width");
    return changetype<Shape>(
      components === Components.Chroma ? changetype<usize>(this) + CHROMA_LEFT + (y & 127) : inLuma,
    );
  }

  /** @inline */
  lumaSummary(x: i32, y: i32): LumaSummary {
    return changetype<LumaSummary>(
      changetype<usize>(this) + LUMA_MAP + ((y >> 2) & 31) * LUMA_MAP_STRIDE + ((x & 124) >> 1),
    );
  }

  /** @inline */
  sifAboveAt(x: i32, ctuX: i32): i32 {
    return i32(this.sifAbove >> u64((x - ctuX) >> 2)) & 1;
  }

  /** @inline */
  sifLeftAt(y: i32): i32 {
    return (this.sifLeft >> ((y & this.ctbMask) >> 2)) & 1;
  }
}

/** The column of a neighbour's sample. */
/** @inline */
export function columnOf(cu: CodingUnit, position: Position): i32 {
  const x = i32(cu.x);
  if (position === Position.B0) return x + cu.width;
  if (position === Position.B1) return x + cu.width - 1;
  return position === Position.B3 ? x : x - 1;
}

/** @inline */
export function rowOf(cu: CodingUnit, position: Position): i32 {
  const y = i32(cu.y);
  if (position === Position.A0) return y + cu.height;
  if (position === Position.A1) return y + cu.height - 1;
  return position === Position.A2 ? y : y - 1;
}

const FLAGS = offsetof<Neighbour>("flags");
const UNAVAILABLE = memory.data<u8>([0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 255, 0, 0, 0, 0, 0], 8);

/** Stands for an unavailable neighbour: no motion, no flags, the planar mode and none of the prediction modes. */
export function unavailable(): Neighbour {
  return changetype<Neighbour>(UNAVAILABLE);
}

/** @inline */
export function neighbourAt(ctx: Neighbourhood, cu: CodingUnit, position: Position): Neighbour {
  const x = columnOf(cu, position);
  const y = rowOf(cu, position);
  if (position <= Position.A2) return y < i32(cu.leftEnd) ? ctx.left(y) : unavailable();
  if (position !== Position.B2) return x < i32(cu.aboveEnd) ? ctx.above(x) : unavailable();
  if (!cu.leftEnd || !cu.aboveEnd) return unavailable();
  return ctx.left(cu.y).y === i32(cu.y) ? ctx.cornerByRow(cu.y) : ctx.cornerByColumn(cu.x);
}

/** @inline */
function saveCorner(to: Neighbour, from: Neighbour, sif: i32): void {
  to.copyFrom(from);
  store<u64>(changetype<usize>(to), load<u64>(changetype<usize>(from), FLAGS) | u64(sif * CuFlag.Sif), FLAGS);
  to.affineModel = from.affineModel;
}

/** Writes whole Neighbours. `modes` holds the fields from `flags` to `lumaMode`, and `place` those that follow. */
/** @inline */
function fillCells(first: Neighbour, count: i32, motion: Motion, modes: u64, place: u64): void {
  if (offsetof<Neighbour>() > 32) ERROR("Neighbour has outgrown its slot");
  const end = changetype<usize>(first) + count * NEIGHBOUR_BYTES;
  if (SIMD) {
    const low = v128.load(changetype<usize>(motion));
    const high = i64x2.replace_lane(i64x2.splat(modes), 1, place);
    for (let at = changetype<usize>(first); at < end; at += NEIGHBOUR_BYTES) {
      v128.store(at, low);
      v128.store(at, high, FLAGS);
    }
  } else {
    for (let at = changetype<usize>(first); at < end; at += NEIGHBOUR_BYTES) {
      changetype<Motion>(at).copyFrom(motion);
      store<u64>(at, modes, FLAGS);
      store<u64>(at, place, offsetof<Neighbour>("y"));
    }
  }
}

function storeFieldEdges(ctx: Neighbourhood, cu: CodingUnit): void {
  const width = cu.width;
  const height = cu.height;
  for (let dx = 0; dx < width; dx += 4) ctx.above(i32(cu.x) + dx).copyFrom(cu.motionAt(dx, height - 1));
  for (let dy = 0; dy < height; dy += 4) ctx.left(i32(cu.y) + dy).copyFrom(cu.motionAt(width - 1, dy));
}

/** @inline */
function storeSifAndCorners(ctx: Neighbourhood, cu: CodingUnit): void {
  const x = i32(cu.x);
  const y = i32(cu.y);
  const right = x + cu.width - 1;
  const bottom = y + cu.height - 1;
  saveCorner(ctx.cornerByRow(y), ctx.above(right), ctx.sifAboveAt(right, x & ~ctx.ctbMask));
  saveCorner(ctx.cornerByColumn(x), ctx.left(bottom), ctx.sifLeftAt(bottom));
  const columns = ((u64(1) << u64(cu.width >> 2)) - 1) << u64((x & ctx.ctbMask) >> 2);
  const rows = (u32.MAX_VALUE >> (32 - (cu.height >> 2))) << ((y & ctx.ctbMask) >> 2);
  const usesSif = cu.has(CuFlag.Sif);
  ctx.sifAbove = usesSif ? ctx.sifAbove | columns : ctx.sifAbove & ~columns;
  ctx.sifLeft = usesSif ? ctx.sifLeft | rows : ctx.sifLeft & ~rows;
}

/** The mode that a luma unit gives to the chroma at its place (8.4.3). */
export function modeForChroma(cu: CodingUnit): i32 {
  if (cu.predMode !== PredMode.Intra) return IntraMode.Dc;
  return cu.has(CuFlag.Mip) ? IntraMode.Planar : i32(cu.lumaMode);
}

/** Writes four cells at a time. What that puts to the right of a narrow unit belongs to units still to come. */
function storeLumaSummary(ctx: Neighbourhood, cu: CodingUnit): void {
  const summaries = u64(modeForChroma(cu) | (i32(u8(cu.qpY)) << 8)) * 0x0001000100010001;
  const first = changetype<usize>(ctx.lumaSummary(cu.x, cu.y));
  const end = first + (cu.height >> 2) * LUMA_MAP_STRIDE;
  for (let offset = 0; offset < cu.width >> 1; offset += 8) {
    for (let at = first + offset; at < end + offset; at += LUMA_MAP_STRIDE) store<u64>(at, summaries);
  }
}

/** Makes a finished coding unit the neighbour of those to come. An affine one has taken the latest model. */
export function storeNeighbour(ctx: Neighbourhood, cu: CodingUnit): void {
  const x = i32(cu.x);
  const y = i32(cu.y);
  const shape = i32(cu.log2Width) | (i32(cu.log2Height) << 8) | (i32(cu.qtDepth) << 16);
  if (cu.components === Components.Chroma) {
    const above = changetype<usize>(ctx.shapeAbove(x, Components.Chroma));
    const left = changetype<usize>(ctx.shapeLeft(y, Components.Chroma));
    for (let offset = 0; offset < cu.width; offset += 4) store<i32>(above + offset, shape);
    for (let offset = 0; offset < cu.height; offset += 4) store<i32>(left + offset, shape);
    return;
  }
  if (ctx.sh.slice_type !== SliceType.I) storeSifAndCorners(ctx, cu);
  const mode = cu.predMode === PredMode.Intra && !cu.has(CuFlag.Mip) ? i32(cu.lumaMode) : IntraMode.Planar;
  const state = (cu.flags & 0xffff & ~CuFlag.Sif) | (i32(cu.predMode) << 16) | (i32(cu.qpY) << 24);
  const modes = u64(u32(state)) | (u64(shape | (mode << 24)) << 32);
  const place = u64(y) | (u64(ctx.nextAffineModel - AFFINE_MODEL_BYTES) << 32);
  fillCells(ctx.above(x), cu.width >> 2, cu.motion, modes, place);
  fillCells(ctx.left(y), cu.height >> 2, cu.motion, modes, place);
  if (cu.has(CuFlag.Affine | CuFlag.SbTmvp | CuFlag.Gpm)) storeFieldEdges(ctx, cu);
  else if (cu.components === Components.Luma) storeLumaSummary(ctx, cu);
}
