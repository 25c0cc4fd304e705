// Takes a decided CTU through the decoder's loop filters, choosing SAO on the way.
import { isDeep } from "../../../encode/block";
import { chooseSao } from "../../../encode/search/sao";
import { deblockHorizontal, deblockVertical } from "../../filter/deblock";
import { markMotionEdges, markTransformEdges } from "../../filter/edges";
import { applySao } from "../../filter/sao";
import { storeCollocated } from "../../motion/collocated";
import { saveIntraRows } from "../../reconstruct/intra-references";
import { saveNeighbours, saveSaoCtu, storeBlock } from "../../syntax/neighbours";
import { CtuRecord, SaoNeighbour } from "../../syntax/record";
import { effort } from "../effort";
import { Searcher } from "../searcher";
import { CodingUnit, Mode } from "../units";
import { blockX, blockY, log2BlockSize } from "./residual";

function markUnit(ctx: Searcher, unit: CodingUnit): void {
  const isIntra = unit.mode === Mode.Intra;
  for (let part = unit.isSplit ? 3 : 0; part >= 0; part--) {
    if (!isIntra && !unit.isCoded(0, part)) continue;
    markTransformEdges(ctx.ctu, blockX(unit, 0, part), blockY(unit, 0, part), 1 << log2BlockSize(unit, 0));
  }
  if (isIntra) unit.prediction(0).reset(0);
  for (let part = isIntra ? 0 : unit.parts - 1; part >= 0; part--) {
    const x = unit.partX(part);
    const y = unit.partY(part);
    if (!isIntra) markMotionEdges(ctx, x, y, unit.partWidth, unit.partHeight, unit.prediction(part));
    storeCollocated(ctx, x, y, unit.partWidth, unit.partHeight, unit.prediction(part));
  }
}

/** Marks the units' edges and keeps their motion. Returns whether any has a residual. */
function markUnits(ctx: Searcher): bool {
  let hasResidual = false;
  for (let unit = ctx.units; changetype<usize>(unit) < ctx.unitsEnd; unit = unit.next) {
    // The CTU's QP holds only from the first residual on, which is where it is sent.
    if (unit.coded !== 0) hasResidual = true;
    if (!hasResidual && ctx.previousQp !== ctx.coder.qp)
      storeBlock(ctx, unit.x, unit.y, unit.log2Size, ctx.previousQp, unit.blockFlags);
    markUnit(ctx, unit);
  }
  return hasResidual;
}

function decideSao(ctx: Searcher, ctu: CtuRecord, hasResidual: bool): void {
  // With no residual, the CTU is a copy of samples that have had their offsets.
  const rowStep = hasResidual || effort().isThorough ? effort().saoRowStep : 0;
  const left = ctu.sao(SaoNeighbour.Left);
  const above = ctu.sao(SaoNeighbour.Above);
  const sao = ctu.sao(SaoNeighbour.Current);
  ctx.saoMerge = chooseSao(ctx.coder, sao, left, above, rowStep, effort().isThorough, ctx.scratch);
}

function filterSamples<Sample>(ctx: Searcher, hasResidual: bool): void {
  const ctu = ctx.ctu;
  saveIntraRows<Sample>(ctx, ctu);
  deblockVertical<Sample>(ctx, ctu);
  deblockHorizontal<Sample>(ctx, ctu);
  if (effort().hasSao) decideSao(ctx, ctu, hasResidual);
  saveSaoCtu(ctx, ctu);
  if (effort().hasSao) applySao<Sample>(ctx, ctu);
}

export function filterUnits(ctx: Searcher): void {
  const hasResidual = markUnits(ctx);
  saveNeighbours(ctx, true);
  if (isDeep()) filterSamples<u16>(ctx, hasResidual);
  else filterSamples<u8>(ctx, hasResidual);
}
