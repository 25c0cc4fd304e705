// The SAO and ALF syntax that opens coding_tree_unit() (7.3.11.2, 7.3.11.3).

import { decodeBypassBins, decodeBypassUnary } from "../../../base/cabac-reader";
import { readSaoComponent } from "../../../base/sao-reader";
import { Line, lineAt } from "../../filter/line-buffers";
import { alfAps, CHROMA_FILTERS_PER_APS, CROSS_FILTERS_PER_APS } from "../../syntax/alf-aps";
import { FIXED_SET_COUNT } from "../../syntax/alf-fixed";
import { Ctx } from "../../syntax/context-variables";
import { AlfPart, alfChoiceOf, CtuFilters, FILTER_RECORD_BYTES, filtersOf } from "../../syntax/ctu-filters";
import { CtuRecord } from "../../syntax/record";
import { readBin, readTruncatedBinary } from "../bins";
import { Parser } from "../parser";

/** Stands for a neighbour that is not available. */
const ALL_OFF: usize = memory.data(FILTER_RECORD_BYTES, 8);

/** sao() (7.3.11.3) */
function readSao(parser: Parser, ctu: CtuRecord, left: CtuFilters, above: CtuFilters): void {
  const sao = filtersOf(ctu).sao;
  const controls = parser.sh.controls;
  if (ctu.hasLeft && readBin(parser, Ctx.SaoMerge)) {
    sao.merge(left.sao);
  } else if (ctu.hasAbove && readBin(parser, Ctx.SaoMerge)) {
    sao.merge(above.sao);
  } else {
    const end = controls.sao_chroma_flag ? 3 : 1;
    for (let cIdx = controls.sao_luma_flag ? 0 : 1; cIdx < end; cIdx++) {
      readSaoComponent(sao, cIdx, cIdx < 2 && readBin(parser, Ctx.SaoType) !== 0, parser.sps.bitDepth, 0);
    }
  }
}

function readIsOn(parser: Parser, first: Ctx, part: AlfPart, left: CtuFilters, above: CtuFilters): bool {
  return readBin(parser, first + i32(left.alf(part) !== 0) + i32(above.alf(part) !== 0)) !== 0;
}

function readLumaFilterSet(parser: Parser): i32 {
  const alf = parser.sh.controls.alf;
  const count = alf.lumaApsCount;
  if (!count || !readBin(parser, Ctx.AlfUseAps)) return decodeBypassBins(4);
  return FIXED_SET_COUNT + alf.lumaApsId(readTruncatedBinary(count));
}

function readAlf(parser: Parser, filters: CtuFilters, left: CtuFilters, above: CtuFilters): void {
  const alf = parser.sh.controls.alf;
  if (readIsOn(parser, Ctx.AlfCtb, AlfPart.Luma, left, above))
    filters.setAlf(AlfPart.Luma, alfChoiceOf(readLumaFilterSet(parser)));
  for (let part = AlfPart.Cb; part <= AlfPart.Cr; part++) {
    if (!(part === AlfPart.Cb ? alf.cbEnabled : alf.crEnabled)) continue;
    if (!readIsOn(parser, Ctx.AlfCtb + 3 * part, part, left, above)) continue;
    const last = i32(alfAps(parser.apsStore, alf.chromaApsId).chromaCount) - 1;
    let alternative = 0;
    while (alternative < last && readBin(parser, Ctx.AlfAlternative + part - AlfPart.Cb)) alternative++;
    filters.setAlf(part, alfChoiceOf(i32(alf.chromaApsId) * CHROMA_FILTERS_PER_APS + alternative));
  }
  for (let part = AlfPart.CrossCb; part <= AlfPart.CrossCr; part++) {
    const isCb = part === AlfPart.CrossCb;
    if (!(isCb ? alf.crossCbEnabled : alf.crossCrEnabled)) continue;
    if (!readIsOn(parser, isCb ? Ctx.AlfCrossCb : Ctx.AlfCrossCr, part, left, above)) continue;
    const id = i32(isCb ? alf.crossCbApsId : alf.crossCrApsId);
    const aps = alfAps(parser.apsStore, id);
    const index = decodeBypassUnary(0, i32(isCb ? aps.crossCbCount : aps.crossCrCount) - 1);
    filters.setAlf(part, alfChoiceOf(id * CROSS_FILTERS_PER_APS + index));
  }
}

/** Call it at the start of every CTU. */
export function readCtuFilters(parser: Parser, ctu: CtuRecord): void {
  const filters = filtersOf(ctu);
  const controls = parser.sh.controls;
  // One thread parses a whole row of a tile, so the CTU to the left is the last that it parsed.
  const previous = changetype<CtuFilters>(parser.filterScratch);
  const column = ctu.x >> parser.sps.log2CtbSize;
  const inColumn = changetype<CtuFilters>(lineAt(parser, Line.ParsedAbove) + column * FILTER_RECORD_BYTES);
  const left = ctu.hasLeft ? previous : changetype<CtuFilters>(ALL_OFF);
  const above = ctu.hasAbove ? inColumn : changetype<CtuFilters>(ALL_OFF);
  filters.clear();
  if (controls.sao_luma_flag || controls.sao_chroma_flag) readSao(parser, ctu, left, above);
  if (controls.alf.lumaEnabled) readAlf(parser, filters, left, above);
  previous.copyFrom(filters);
  inColumn.copyFrom(filters);
}
