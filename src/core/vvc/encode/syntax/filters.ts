// The SAO and ALF syntax that opens a CTU (7.3.11.2, 7.3.11.3).

import { encodeBypassBins } from "../../../base/cabac-writer";
import { maxSaoOffset, SaoMerge } from "../../../encode/sao-choice";
import { codeBypass, codeBypassUnary, Writing } from "../../../encode/sink";
import { FIXED_SET_COUNT } from "../../filter/alf-fixed";
import { AlfPart, filtersOf, SaoParameters, SaoType } from "../../filter/ctu-filters";
import { Ctx } from "../../syntax/contexts";
import { Ctu } from "../../syntax/record";
import { searcher } from "../searcher";
import { codeFlag, codeTruncatedBinary } from "./bins";

function writeSaoComponent(sao: SaoParameters, component: i32): void {
  if (component < 2 && codeFlag<Writing>(Ctx.SaoType, sao.type !== SaoType.Off)) {
    encodeBypassBins(i32(sao.type === SaoType.Edge), 1);
  }
  if (sao.type === SaoType.Off) return;
  for (let index = 0; index < 4; index++)
    codeBypassUnary<Writing>(abs(i32(load<i8>(sao.offsets + index))), maxSaoOffset());
  if (sao.type === SaoType.Edge) {
    if (component < 2) encodeBypassBins(sao.choice, 2);
    return;
  }
  for (let index = 0; index < 4; index++) {
    const offset = i32(load<i8>(sao.offsets + index));
    if (offset) encodeBypassBins(i32(offset < 0), 1);
  }
  encodeBypassBins(sao.choice, 5);
}

function writeSao(ctu: Ctu): void {
  if (ctu.hasLeft && codeFlag<Writing>(Ctx.SaoMerge, searcher.saoMerge === SaoMerge.Left)) return;
  if (ctu.hasAbove && codeFlag<Writing>(Ctx.SaoMerge, searcher.saoMerge === SaoMerge.Up)) return;
  for (let component = 0; component < 3; component++) writeSaoComponent(filtersOf(ctu).sao(component), component);
}

/** `choice` is as in CtuFilters. */
export function codeAlfChoice<Sink>(choice: i32): void {
  const alf = searcher.sh.controls.alf;
  const neighbours =
    i32(searcher.leftFilters.alf(AlfPart.Luma) !== 0) + i32(searcher.aboveFilters.alf(AlfPart.Luma) !== 0);
  if (!codeFlag<Sink>(Ctx.AlfCtb + neighbours, choice !== 0)) return;
  if (!alf.lumaApsCount || !codeFlag<Sink>(Ctx.AlfUseAps, choice > FIXED_SET_COUNT)) {
    codeBypass<Sink>(choice - 1, 4);
    return;
  }
  let index = 0;
  while (alf.lumaApsId(index) !== choice - 1 - FIXED_SET_COUNT) index++;
  codeTruncatedBinary<Sink>(index, alf.lumaApsCount);
}

export function writeCtuFilters(ctu: Ctu): void {
  writeSao(ctu);
  if (searcher.sh.controls.alf.lumaEnabled) codeAlfChoice<Writing>(filtersOf(ctu).alf(AlfPart.Luma));
}
