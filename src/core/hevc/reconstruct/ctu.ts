// Sample reconstruction: carries out the commands of a CTU's record on the picture.

import { Sink } from "../../base/kernels/prediction";
import { FETCHES_AHEAD } from "../../base/kernels/touch";
import { addFlatResidual, addLumaResidual, addResidual } from "../kernels/residual";
import { inverseDcOnly } from "../kernels/transform";
import {
  BlockCommand,
  Command,
  CommandKind,
  ConcealCommand,
  commandAfter,
  IntraCommand,
  ResidualCommand,
  ResidualMethod,
} from "../syntax/commands";
import { Context } from "../syntax/context";
import { CtuRecord } from "../syntax/record";
import { SliceHeader } from "../syntax/slice-header";
import { aimPrediction, compensate } from "./compensate";
import { fetchReferences, startStretch } from "./fetch-ahead";
import { predictInter } from "./inter";
import { predictIntra, smoothReferences, usesSmoothing } from "./intra";
import { gatherReferences, saveIntraRows } from "./intra-references";
import { placeResidual, transformResidual } from "./residual";

/** The address in the picture of a command's block. */
/** @inline */
function blockAddress<Sample>(ctx: Context, ctu: CtuRecord, command: Command): usize {
  const cIdx = i32(command.cIdx);
  const x = (ctu.x >> ctx.sps.shiftX(cIdx)) + i32(command.x);
  const y = (ctu.y >> ctx.sps.shiftY(cIdx)) + i32(command.y);
  return ctx.picture.plane(cIdx) + usize(y * ctx.picture.stride(cIdx) + x * i32(sizeof<Sample>()));
}

function runInter<Sample>(ctx: Context, sh: SliceHeader, ctu: CtuRecord, command: BlockCommand): void {
  const picture = ctx.picture;
  if (FETCHES_AHEAD && i32(command.kind) === CommandKind.Inter) fetchReferences(ctx, sh, ctu, command.motion);
  // Luma, and then Cb with Cr.
  for (let cIdx = 0; cIdx <= i32(ctx.sps.chromaArrayType !== 0); cIdx++) {
    const shiftX = ctx.sps.shiftX(cIdx);
    const shiftY = ctx.sps.shiftY(cIdx);
    const x = (ctu.x + i32(command.x)) >> shiftX;
    const y = (ctu.y + i32(command.y)) >> shiftY;
    const stride = picture.stride(cIdx);
    const to = picture.plane(cIdx) + usize(y * stride + x * i32(sizeof<Sample>()));
    aimPrediction(ctx, cIdx, to, usize(stride), i32(command.width) >> shiftX, i32(command.height) >> shiftY);
    if (cIdx !== 0) ctx.interpolation.toCr = picture.crPlane - picture.cbPlane;
    if (i32(command.kind) === CommandKind.Inter) {
      predictInter<Sample>(ctx, sh, cIdx, x, y, command.motion);
    } else {
      const concealment = changetype<ConcealCommand>(command);
      compensate<Sample>(ctx, concealment.source, cIdx, x, y, concealment.mv, Sink.Round);
    }
  }
}

/** Intra sample prediction (8.4.4.2.1). */
function runIntra<Sample>(ctx: Context, ctu: CtuRecord, command: IntraCommand): void {
  const cIdx = i32(command.cIdx);
  const log2Size = i32(command.log2Size);
  const mode = i32(command.mode);
  const to = blockAddress<Sample>(ctx, ctu, command);
  gatherReferences<Sample>(ctx, ctu, cIdx, to, i32(command.x), i32(command.y), log2Size, command.availability);
  const isSmoothed = usesSmoothing(ctx, cIdx, log2Size, mode);
  if (isSmoothed) smoothReferences(ctx, cIdx, log2Size);
  predictIntra<Sample>(ctx, to, usize(ctx.picture.stride(cIdx)), cIdx, log2Size, mode, isSmoothed, command.isLossless);
}

function runPcm<Sample>(ctx: Context, ctu: CtuRecord, command: BlockCommand): void {
  let from = changetype<usize>(command) + offsetof<BlockCommand>();
  let row = blockAddress<Sample>(ctx, ctu, command);
  for (let rows = i32(command.height); rows > 0; rows--, row += usize(ctx.picture.stride(i32(command.cIdx)))) {
    for (let x: usize = 0; x < usize(command.width); x++, from += 2)
      store<Sample>(row + (x << alignof<Sample>()), i32(load<u16>(from)));
  }
}

/** Derives a block's residual (8.6.2), and adds it to the prediction (8.6.7). */
function runResidual<Sample>(ctx: Context, ctu: CtuRecord, command: ResidualCommand): void {
  const cIdx = i32(command.cIdx);
  const end = command.end;
  const size = 1 << i32(command.log2Size);
  const depth = sizeof<Sample>() === 1 ? 8 : ctx.sps.depth(cIdx);
  const residual = ctx.residual(cIdx);
  const to = blockAddress<Sample>(ctx, ctu, command);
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
export function predictCtu<Sample>(ctx: Context, sh: SliceHeader, ctu: CtuRecord): void {
  if (FETCHES_AHEAD) startStretch(ctx, ctu);
  for (let at = ctu.commands; at < ctu.commandsEnd; at = commandAfter(at)) {
    const command = changetype<BlockCommand>(at);
    if (command.isInter) runInter<Sample>(ctx, sh, ctu, command);
  }
}

export function reconstructCtu<Sample>(ctx: Context, ctu: CtuRecord): void {
  if (FETCHES_AHEAD) startStretch(ctx, ctu);
  for (let at = ctu.commands; at < ctu.commandsEnd; at = commandAfter(at)) {
    const kind = i32(changetype<Command>(at).kind);
    if (kind === CommandKind.Residual) runResidual<Sample>(ctx, ctu, changetype<ResidualCommand>(at));
    else if (kind === CommandKind.Intra) runIntra<Sample>(ctx, ctu, changetype<IntraCommand>(at));
    else if (kind === CommandKind.Pcm) runPcm<Sample>(ctx, ctu, changetype<BlockCommand>(at));
    else if (!ctu.isPredicted) runInter<Sample>(ctx, ctx.sh, ctu, changetype<BlockCommand>(at));
  }
  saveIntraRows<Sample>(ctx, ctu);
}
