// Reconstructs single coding units of the CTU at (128, 128), without a parser.

import { packMv } from "../../../../src/core/vvc/motion/motion";
import { canvasAt as canvasAddress } from "../../../../src/core/vvc/reconstruct/canvas";
import { reconstructUnit } from "../../../../src/core/vvc/reconstruct/coding-unit";
import { predictScratchBytes, startCtu } from "../../../../src/core/vvc/reconstruct/ctu";
import { Context } from "../../../../src/core/vvc/syntax/context";
import { PictureHeader } from "../../../../src/core/vvc/syntax/picture-header";
import { Pps } from "../../../../src/core/vvc/syntax/pps";
import { CodingUnit, Components, CtuRecord, PredMode, TransformUnit } from "../../../../src/core/vvc/syntax/record";
import { Planes } from "../../../../src/core/vvc/syntax/references";
import { SliceHeader } from "../../../../src/core/vvc/syntax/slice-header";
import { Sps } from "../../../../src/core/vvc/syntax/sps";

const ctx = changetype<Context>(memory.data(1024, 16));
const ctu = changetype<CtuRecord>(memory.data(128, 16));
const cu = changetype<CodingUnit>(memory.data(256, 16));
const tu = changetype<TransformUnit>(memory.data(64, 16));

/** Returns the bytes of scratch. The pictures are 4:2:0, and motion may read the given part of them. */
export function open(
  scratch: usize,
  collocated: usize,
  size: i32,
  depth: i32,
  wrap: i32,
  left: i32,
  top: i32,
  right: i32,
  bottom: i32,
): i32 {
  ctx.sps = changetype<Sps>(memory.data(1024, 16));
  ctx.pps = changetype<Pps>(memory.data(1024, 16));
  ctx.ph = changetype<PictureHeader>(memory.data(1024, 16));
  ctx.sh = changetype<SliceHeader>(memory.data(4096, 16));
  ctx.picture = changetype<Planes>(memory.data(64, 16));
  ctx.predictScratch = scratch;
  ctx.collocatedMotion = collocated;
  ctx.picture.width = size;
  ctx.sps.bitDepth = depth;
  ctx.sps.chromaFormat = 1;
  ctx.sps.log2CtbSize = 7;
  ctx.pps.wraparoundOffset = wrap;
  ctx.sh.motionLeft = left;
  ctx.sh.motionTop = top;
  ctx.sh.motionRight = right;
  ctx.sh.motionBottom = bottom;
  ctx.sh.isWeighted = false;
  ctu.x = 128;
  ctu.y = 128;
  startCtu(ctx, ctu);
  return predictScratchBytes(1);
}

/** Three planes of the luma plane's size follow one another. `scale` is RefPicScale. */
export function setReference(list: i32, at: usize, size: i32, sampleBytes: i32, scale: i32): void {
  const reference = ctx.sh.reference(list, 0);
  reference.y = at;
  reference.cb = at + usize(size * size * sampleBytes);
  reference.cr = at + usize(2 * size * size * sampleBytes);
  reference.lumaStride = size * sampleBytes;
  reference.chromaStride = size * sampleBytes;
  reference.width = size;
  reference.height = size;
  reference.isScaled = scale !== 1 << 14;
  reference.scaleX = scale;
  reference.scaleY = scale;
}

export function setWeight(list: i32, log2Denominator: i32, weight: i32, offset: i32): void {
  const controls = ctx.sh.controls;
  ctx.sh.isWeighted = true;
  controls.luma_log2_weight_denom = log2Denominator;
  controls.chromaLog2WeightDenom = log2Denominator;
  controls.weights(list, 0).lumaWeighted = true;
  for (let cIdx = 0; cIdx < 3; cIdx++) controls.weights(list, 0).set(cIdx, weight, offset);
}

export function place(x: i32, y: i32, log2Width: i32, log2Height: i32, flags: i32): void {
  memory.fill(changetype<usize>(cu), 0, 256);
  cu.x = tu.x = u16(x);
  cu.y = tu.y = u16(y);
  cu.log2Width = tu.log2Width = u8(log2Width);
  cu.log2Height = tu.log2Height = u8(log2Height);
  cu.components = tu.components = u8(Components.Both);
  cu.flags = flags;
}

export function setMotion(list: i32, x: i32, y: i32, bcwIdx: i32): void {
  cu.motion.set(list, packMv(x, y) | i64(1 | (bcwIdx << 5)) | (i64(1 + list) << 32));
}

export function setIntra(mode: i32, line: i32, aboveEnd: i32, leftEnd: i32): void {
  cu.lumaMode = cu.chromaMode = u8(mode);
  cu.refLine = u8(line);
  cu.units = tu;
  cu.unitCount = 1;
  tu.aboveEnd = u16(aboveEnd);
  tu.leftEnd = u16(leftEnd);
}

export function run(mode: PredMode): void {
  cu.predMode = u8(mode);
  reconstructUnit(ctx, cu);
}

export function canvasAt(cIdx: i32, x: i32, y: i32): usize {
  return canvasAddress(ctx, cIdx, x, y);
}
