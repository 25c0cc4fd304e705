// The search for intra modes: many by their rough cost, then the best few with their residuals.

import { lowBits } from "../../../base/math";
import { bitDepth } from "../../../encode/block";
import { readsStaleSamples } from "../../../encode/refresh";
import { Counting, takeCount } from "../../../encode/syntax/sink";
import { addResidual } from "../../kernels/residual";
import { canvasAt, LUMA_STRIDE } from "../../reconstruct/canvas";
import { predictIntraChroma, predictIntraLuma } from "../../reconstruct/intra";
import { IntraKind, predictIntraMode, widenMode } from "../../reconstruct/intra-block";
import { gatherReferences, smoothReferences } from "../../reconstruct/intra-references";
import { deriveResidual } from "../../reconstruct/residual";
import { residualBlock } from "../../reconstruct/workspace";
import { Ctx } from "../../syntax/context-variables";
import {
  chromaModeOf,
  DERIVED_CHROMA_MODE,
  PROBABLE_MODES,
  probableMode,
  probableModes,
} from "../../syntax/intra-modes";
import { modeForChroma } from "../../syntax/neighbours";
import { Node } from "../../syntax/partition";
import { CodingUnit, Components, CuFlag, IntraMode, PredMode } from "../../syntax/record";
import { effort } from "../effort";
import { Level, searcher } from "../searcher";
import { codeFlag } from "../syntax/bins";
import { codeChromaMode, codeLumaMode, matrixModeCount } from "../syntax/coding-unit";
import { addTransformUnit, Choice, choiceOf, NO_COST, rewindUnits } from "../units";
import { chromaWeight, countedCost, roughCountedCost, roughError, unitError } from "./costs";
import { offerUnit } from "./inter";
import { codeResidual } from "./residual";
import { beginUnit, centreLuma } from "./trial";

const LAST_MODE = 66;

let probable: u64 = 0;
/** A bit for each mode from 3 on. */
let visited: u64 = 0;
/** The unit may not predict from above and to the right, which all but three modes do. */
let isConfined: bool = false;
let bestAngle = 0;
let bestAngleCost: f32 = 0;

function setLumaMode(cu: CodingUnit, mode: i32, refLine: i32, flags: i32): void {
  const choice = choiceOf(cu);
  cu.lumaMode = choice.lumaMode = u8(mode);
  cu.refLine = choice.refLine = u8(refLine);
  cu.flags = choice.flags = flags;
}

function shortlistCanvas(cu: CodingUnit): f32 {
  const choice = choiceOf(cu);
  codeLumaMode<Counting>(cu, probable);
  choice.roughCost = roughCountedCost() + roughError(cu, 0);
  searcher.shortlist.offer(choice);
  return choice.roughCost;
}

/** From the references last gathered. */
function rateMode(cu: CodingUnit, mode: i32): void {
  if (isConfined && mode !== IntraMode.Dc && mode !== IntraMode.Vertical && mode !== IntraMode.Horizontal) return;
  if (mode > 2) {
    if (mode > LAST_MODE || (visited >> u64(mode - 3)) & 1) return;
    visited |= u64(1) << u64(mode - 3);
  }
  setLumaMode(cu, mode, 0, 0);
  const widened = widenMode(mode, cu.log2Width, cu.log2Height);
  predictIntraMode(
    searcher,
    canvasAt(searcher, 0, cu.x, cu.y),
    LUMA_STRIDE,
    cu.width,
    cu.height,
    widened,
    IntraKind.Luma,
    0,
  );
  const cost = shortlistCanvas(cu);
  if (mode < 2 || cost >= bestAngleCost) return;
  bestAngle = mode;
  bestAngleCost = cost;
}

function rateAround(cu: CodingUnit, mode: i32, step: i32): void {
  if (mode - step > 2) rateMode(cu, mode - step);
  rateMode(cu, mode + step);
}

function rateVariant(cu: CodingUnit, mode: i32, refLine: i32, flags: i32): void {
  setLumaMode(cu, mode, refLine, flags);
  predictIntraLuma(searcher, cu, cu.units);
  shortlistCanvas(cu);
}

function rateVariants(cu: CodingUnit): void {
  for (let option = 0; option < 2 * PROBABLE_MODES && i32(cu.y) & searcher.ctbMask; option++) {
    rateVariant(cu, probableMode(probable, option >> 1), 1 + (option & 1), 0);
  }
  for (let option = 0; option < 2 * matrixModeCount(cu); option++) {
    rateVariant(cu, option >> 1, 0, option & 1 ? CuFlag.Mip | CuFlag.MipTransposed : CuFlag.Mip);
  }
}

/** Gives up, with an empty shortlist, if the modes are well above `bound`. */
function listLumaModes(cu: CodingUnit, bound: f32): void {
  const shortlist = searcher.shortlist;
  const aboveCount = max(i32(cu.aboveEnd) - i32(cu.x), 0);
  const leftCount = max(i32(cu.leftEnd) - i32(cu.y), 0);
  gatherReferences(
    searcher,
    canvasAt(searcher, 0, cu.x, cu.y),
    LUMA_STRIDE,
    2 * cu.width,
    2 * cu.height,
    aboveCount,
    leftCount,
    0,
  );
  smoothReferences(searcher, 2 * cu.width, 2 * cu.height);
  visited = 0;
  bestAngleCost = NO_COST;
  shortlist.open(effort().intraTrials);
  rateMode(cu, IntraMode.Planar);
  rateMode(cu, IntraMode.Vertical);
  rateMode(cu, IntraMode.Horizontal);
  if (shortlist.leastCost < bound * 1.25) {
    const spacing = effort().wideIntra ? 4 : 8;
    rateMode(cu, IntraMode.Dc);
    for (let mode = 2; mode <= LAST_MODE; mode += spacing) rateMode(cu, mode);
    for (let step = spacing >> 1; step > 0; step >>= 1) rateAround(cu, bestAngle, step);
    for (let index = 0; index < (effort().wideIntra ? PROBABLE_MODES : 2); index++) {
      if (probableMode(probable, index) > 2) rateMode(cu, probableMode(probable, index));
    }
    if (effort().wideIntra && !isConfined && shortlist.leastCost < bound * 1.1) rateVariants(cu);
  }
  shortlist.trim(min(bound, shortlist.leastCost * 1.12));
}

/** Returns the cost of the luma block, with its syntax. */
function codeLuma(cu: CodingUnit, choice: Choice): f32 {
  rewindUnits(changetype<usize>(cu.units.next));
  setLumaMode(cu, choice.lumaMode, choice.refLine, choice.flags);
  predictIntraLuma(searcher, cu, cu.units);
  const error = unitError(cu, 0);
  const cost = error + codeResidual(cu, 0, error);
  codeLumaMode<Counting>(cu, probable);
  codeFlag<Counting>(Ctx.TuYCoded, (cu.units.coded & 1) !== 0);
  return cost + countedCost();
}

/** The likeliest mode comes last, so that it seldom has to be coded again. Returns its cost without its syntax. */
function chooseLuma(cu: CodingUnit): f32 {
  const shortlist = searcher.shortlist;
  let best = 0;
  let least = NO_COST;
  for (let index = shortlist.count - 1; index >= 0; index--) {
    const cost = codeLuma(cu, shortlist.at(index));
    if (cost < least) best = index;
    least = min(least, cost);
  }
  if (best) codeLuma(cu, shortlist.at(best));
  codeLumaMode<Counting>(cu, probable);
  codeFlag<Counting>(Ctx.TuYCoded, (cu.units.coded & 1) !== 0);
  return least - countedCost();
}

/** Options 0 to 4 are intra_chroma_pred_mode, and 5 to 7 the cross-component modes. */
function predictChroma(cu: CodingUnit, option: i32, cclmAllowed: bool): void {
  choiceOf(cu).index = u8(option);
  const isCross = option > DERIVED_CHROMA_MODE;
  cu.chromaMode = u8(isCross ? IntraMode.CclmLeftTop + option - 5 : chromaModeOf(option, cu.centreLumaMode, 1));
  predictIntraChroma(searcher, cu, cu.units);
  codeChromaMode<Counting>(cu, cclmAllowed);
}

/** Returns the cost without the syntax. Luma must be reconstructed. */
function chooseChroma(cu: CodingUnit, cclmAllowed: bool): f32 {
  const weight = sqrt<f32>(chromaWeight);
  const options = (isConfined ? 0x30 : effort().dualTree ? 0xff : 0x31) & (cclmAllowed ? 0xff : 0x1f);
  let best = 0;
  let least = NO_COST;
  cu.centreLumaMode = cu.components === Components.Both ? u8(modeForChroma(cu)) : centreLuma(cu).mode;
  for (let rest = options; rest; rest &= rest - 1) {
    predictChroma(cu, ctz(rest), cclmAllowed);
    const cost = roughCountedCost() + (roughError(cu, 1) + roughError(cu, 2)) * weight;
    if (cost < least) best = ctz(rest);
    least = min(least, cost);
  }
  predictChroma(cu, best, cclmAllowed);
  takeCount();
  const cb = unitError(cu, 1);
  const cr = unitError(cu, 2);
  return cb + codeResidual(cu, 1, cb) + cr + codeResidual(cu, 2, cr);
}

export function searchIntra(level: Level, node: Node): void {
  const cu = beginUnit(level, node, PredMode.Intra);
  const tu = addTransformUnit(cu);
  let cost: f32 = 0;
  isConfined = readsStaleSamples(cu.x, min(2 * cu.width + cu.height, i32(cu.aboveEnd) - i32(cu.x)));
  level.isOnCanvas = false;
  if (cu.components & Components.Luma) {
    probable = probableModes(searcher, cu);
    listLumaModes(cu, level.roughCost * 1.05);
    if (!searcher.shortlist.count) return;
    cost = chooseLuma(cu);
    if (cost >= level.cost) return;
  }
  if (cu.components === Components.Both && tu.coded) {
    deriveResidual(searcher, residualBlock(searcher, 0), cu, tu, 0);
    addResidual(
      canvasAt(searcher, 0, cu.x, cu.y),
      LUMA_STRIDE,
      residualBlock(searcher, 0),
      cu.width,
      cu.height,
      lowBits(bitDepth()),
    );
  }
  if (cu.components & Components.Chroma) cost += chooseChroma(cu, node.cclmAllowed);
  offerUnit(level, node, cu, cost);
}
