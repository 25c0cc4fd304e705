// Chooses a CTU's SAO and ALF, once it is deblocked.

import { Coder } from "../../../encode/coder";
import { chooseSao, SaoMerge } from "../../../encode/search/sao";
import { Line, lineAt } from "../../filter/line-buffers";
import { AlfPart, CtuFilters, FILTER_RECORD_BYTES, filtersOf } from "../../syntax/ctu-filters";
import { CtuRecord, CuFlag } from "../../syntax/record";
import { effort } from "../effort";
import { searcher } from "../searcher";
import { chooseAlf } from "./alf";

function chooseOffsets(coder: Coder, ctu: CtuRecord, isWanted: bool): void {
  const rowStep = isWanted ? effort().saoRowStep : 0;
  const left = searcher.leftFilters.sao;
  const above = searcher.aboveFilters.sao;
  searcher.saoMerge = chooseSao(coder, filtersOf(ctu).sao, left, above, rowStep, rowStep === 1, searcher.scratch);
}

export function turnFiltersOff(ctu: CtuRecord): void {
  filtersOf(ctu).clear();
  searcher.saoMerge = SaoMerge.None;
}

/** A CTU that only copies past pictures has been filtered there. */
function hasNews(ctu: CtuRecord): bool {
  for (let cu = ctu.first; cu !== ctu.end; cu = cu.next) if (!cu.has(CuFlag.Skip)) return true;
  return false;
}

/** `ctu` is placed in its tile. Both filters mend much the same errors, so SAO gets the CTUs that ALF leaves. */
export function chooseCtuFilters(coder: Coder, ctu: CtuRecord): void {
  const filters = filtersOf(ctu);
  const column = ctu.x >> searcher.sps.log2CtbSize;
  const inColumn = changetype<CtuFilters>(lineAt(searcher.tile, Line.ParsedAbove) + column * FILTER_RECORD_BYTES);
  if (ctu.hasLeft) searcher.leftFilters.copyFrom(searcher.lastFilters);
  else searcher.leftFilters.clear();
  if (ctu.hasAbove) searcher.aboveFilters.copyFrom(inColumn);
  else searcher.aboveFilters.clear();
  filters.clear();
  const isWanted = hasNews(ctu);
  if (searcher.sh.controls.alf.lumaEnabled) {
    filters.setAlf(AlfPart.Luma, chooseAlf(coder, ctu, isWanted));
  }
  chooseOffsets(coder, ctu, isWanted && !filters.alf(AlfPart.Luma));
  inColumn.copyFrom(filters);
  searcher.lastFilters.copyFrom(filters);
}
