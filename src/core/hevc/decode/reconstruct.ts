// Carries out a CTU's commands on the picture.

import { Sink } from "../../base/kernels/prediction";
import { clipToI16 } from "../../base/math";
import { chromaShiftX, chromaShiftY } from "../../base/sequence";
import { CtuContext } from "../context";
import { accumulateResidual, addFlatResidual, addLumaResidual, addResidual } from "../kernels/residual";
import { clearCoefficients, coefficientOffset, inverseDcOnly, inverseDct, inverseDst } from "../kernels/transform";
import { aimPrediction, predictFrom, predictInter } from "../predict/inter";
import { needsSmoothing, predictIntra, smoothNeighbours } from "../predict/intra";
import { gatherNeighbours, saveIntraRows } from "../predict/intra-neighbours";
import { CtuRecord } from "../record";
import { Slice } from "../syntax/slice";
import {
  BlockCommand,
  Command,
  CommandKind,
  ConcealCommand,
  commandAfter,
  IntraCommand,
  Rdpcm,
  ResidualCommand,
  ResidualMethod,
} from "./commands";

/** The address in the picture of a command's block. */
/** @inline */
function blockAddress<Sample>(ctx: CtuContext, record: CtuRecord, command: Command): usize {
  const cIdx = i32(command.cIdx);
  const x = (cIdx === 0 ? record.x0 : record.x0 >> chromaShiftX(ctx.sps.chromaArrayType)) + i32(command.x);
  const y = (cIdx === 0 ? record.y0 : record.y0 >> chromaShiftY(ctx.sps.chromaArrayType)) + i32(command.y);
  return ctx.picture.plane(cIdx) + usize(y * ctx.picture.stride(cIdx) + x * i32(sizeof<Sample>()));
}

function runInter<Sample>(ctx: CtuContext, slice: Slice, record: CtuRecord, command: BlockCommand): void {
  const picture = ctx.picture;
  const format = ctx.sps.chromaArrayType;
  for (let cIdx = 0; cIdx < (format === 0 ? 1 : 3); cIdx++) {
    const shiftX = cIdx === 0 ? 0 : chromaShiftX(format);
    const shiftY = cIdx === 0 ? 0 : chromaShiftY(format);
    const x = (record.x0 + i32(command.x)) >> shiftX;
    const y = (record.y0 + i32(command.y)) >> shiftY;
    const stride = picture.stride(cIdx);
    const to = picture.plane(cIdx) + usize(y * stride + x * i32(sizeof<Sample>()));
    aimPrediction(ctx, cIdx, to, usize(stride), i32(command.width) >> shiftX, i32(command.height) >> shiftY);
    if (i32(command.kind) === CommandKind.Inter) {
      predictInter<Sample>(ctx, slice, cIdx, x, y, command.motion);
    } else {
      const concealment = changetype<ConcealCommand>(command);
      predictFrom<Sample>(ctx, concealment.source, cIdx, x, y, concealment.mv, Sink.Round);
    }
  }
}

function runIntra<Sample>(ctx: CtuContext, record: CtuRecord, command: IntraCommand): void {
  const cIdx = i32(command.cIdx);
  const log2Size = i32(command.log2Size);
  const mode = i32(command.mode);
  const to = blockAddress<Sample>(ctx, record, command);
  gatherNeighbours<Sample>(ctx, record, cIdx, to, i32(command.x), i32(command.y), log2Size, command.availability);
  const isSmoothed = needsSmoothing(ctx, cIdx, log2Size, mode);
  if (isSmoothed) smoothNeighbours(ctx, cIdx, log2Size);
  predictIntra<Sample>(ctx, to, usize(ctx.picture.stride(cIdx)), cIdx, log2Size, mode, isSmoothed, command.isLossless);
}

function runPcm<Sample>(ctx: CtuContext, record: CtuRecord, command: BlockCommand): void {
  let from = changetype<usize>(command) + offsetof<BlockCommand>();
  let row = blockAddress<Sample>(ctx, record, command);
  for (let rows = i32(command.height); rows > 0; rows--, row += usize(ctx.picture.stride(i32(command.cIdx)))) {
    for (let x: usize = 0; x < usize(command.width); x++, from += 2)
      store<Sample>(row + (x << alignof<Sample>()), i32(load<u16>(from)));
  }
}

/** The residual of a block that is lossless or skips the transform (8.6.2, 8.6.4.2). */
function placeResidual(command: ResidualCommand, end: usize, residual: usize, depth: i32): void {
  const log2Size = i32(command.log2Size);
  const bdShift = 20 - depth;
  memory.fill(residual, 0, usize(2) << usize(2 * log2Size));
  for (let at = command.coefficients; at < end; at += 4) {
    const position = i32(load<u16>(at));
    const index = ((position >> 5) << log2Size) + (position & 31);
    let value = i32(load<i16>(at, 2));
    if (i32(command.method) === ResidualMethod.TransformSkip)
      value = clipToI16(((value << (5 + log2Size)) + (1 << (bdShift - 1))) >> bdShift);
    store<i16>(residual + usize(2 * (FULL_CHROMA && command.isRotated ? 15 - index : index)), value);
  }
  if (FULL_CHROMA && command.rdpcm !== 0)
    accumulateResidual(residual, 1 << log2Size, i32(command.rdpcm) === Rdpcm.Vertical);
}

function transformResidual(ctx: CtuContext, command: ResidualCommand, end: usize, residual: usize, depth: i32): void {
  const coefficients = ctx.coefficients;
  for (let at = command.coefficients; at < end; at += 4) {
    const position = i32(load<u16>(at));
    store<i16>(coefficients + coefficientOffset(position & 31, position >> 5), load<i16>(at, 2));
  }
  const columns = i32(command.columns);
  const rows = i32(command.rows);
  if (i32(command.method) === ResidualMethod.Dst) inverseDst(residual, coefficients, depth, ctx.scratch);
  else inverseDct(residual, coefficients, i32(command.log2Size), columns, rows, depth, ctx.scratch);
  clearCoefficients(coefficients, columns, rows);
}

function runResidual<Sample>(ctx: CtuContext, record: CtuRecord, command: ResidualCommand): void {
  const cIdx = i32(command.cIdx);
  const end = command.end;
  const size = 1 << i32(command.log2Size);
  const depth = sizeof<Sample>() === 1 ? 8 : ctx.sps.depth(cIdx);
  const residual = ctx.residual(cIdx);
  const to = blockAddress<Sample>(ctx, record, command);
  const stride = usize(ctx.picture.stride(cIdx));
  if (i32(command.method) === ResidualMethod.DcOnly) {
    store<i16>(residual, inverseDcOnly(i32(load<i16>(command.coefficients, 2)), depth));
    addFlatResidual<Sample>(to, stride, residual, size, depth);
    return;
  }
  if (i32(command.method) >= ResidualMethod.TransformSkip) placeResidual(command, end, residual, depth);
  else transformResidual(ctx, command, end, residual, depth);
  if (FULL_CHROMA && command.resScaleVal !== 0) {
    addLumaResidual(residual, ctx.residual(0), size, i32(command.resScaleVal), ctx.sps.depth(0), depth);
  }
  addResidual<Sample>(to, stride, residual, size, depth);
}

/** The part of reconstruction that needs no neighbour, and so can be done early and by any thread. */
export function predictCtu<Sample>(ctx: CtuContext, slice: Slice, record: CtuRecord): void {
  for (let at = record.commands; at < record.commandsEnd; at = commandAfter(at)) {
    const command = changetype<BlockCommand>(at);
    if (command.isInter) runInter<Sample>(ctx, slice, record, command);
  }
}

export function reconstructCtu<Sample>(ctx: CtuContext, record: CtuRecord): void {
  for (let at = record.commands; at < record.commandsEnd; at = commandAfter(at)) {
    const kind = i32(changetype<Command>(at).kind);
    if (kind === CommandKind.Residual) runResidual<Sample>(ctx, record, changetype<ResidualCommand>(at));
    else if (kind === CommandKind.Intra) runIntra<Sample>(ctx, record, changetype<IntraCommand>(at));
    else if (kind === CommandKind.Pcm) runPcm<Sample>(ctx, record, changetype<BlockCommand>(at));
    else if (!record.isPredicted) runInter<Sample>(ctx, ctx.slice, record, changetype<BlockCommand>(at));
  }
  saveIntraRows<Sample>(ctx, record);
}
