// The SAO and ALF syntax that opens a CTU (7.3.11.2, 7.3.11.3).

import { Coder } from "../../../encode/coder";
import { writeSao } from "../../../encode/syntax/sao";
import { codeBypass, Writing } from "../../../encode/syntax/sink";
import { FIXED_SET_COUNT } from "../../syntax/alf-fixed";
import { Ctx } from "../../syntax/context-variables";
import { AlfPart, filtersOf } from "../../syntax/ctu-filters";
import { CtuRecord } from "../../syntax/record";
import { searcher } from "../searcher";
import { codeFlag, codeTruncatedBinary, writeBin } from "./bins";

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

export function writeCtuFilters(coder: Coder, ctu: CtuRecord): void {
  writeSao(coder, filtersOf(ctu).sao, searcher.saoMerge, writeBin, Ctx.SaoMerge, Ctx.SaoType);
  if (searcher.sh.controls.alf.lumaEnabled) codeAlfChoice<Writing>(filtersOf(ctu).alf(AlfPart.Luma));
}
