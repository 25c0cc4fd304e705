// H.266 7.3.11.2 and 7.3.11.3: the SAO and ALF syntax that opens a CTU.

import { decodeBypassBins, decodeBypassUnary } from "../../base/cabac-reader";
import { readSaoComponent } from "../../base/sao";
import { decodeFlag, decodeTruncatedBinary } from "../decode/bins";
import { Context } from "../syntax/context";
import { Ctx } from "../syntax/contexts";
import { Ctu } from "../syntax/record";
import { alfAps, CHROMA_FILTERS_PER_APS, CROSS_FILTERS_PER_APS } from "./alf-aps";
import { FIXED_SET_COUNT } from "./alf-fixed";
import { AlfPart, CtuFilters, FILTER_RECORD_BYTES, filtersOf } from "./ctu-filters";
import { Line, lineAt } from "./lines";

/** Stands for a neighbour that is not available. */
const ALL_OFF: usize = memory.data(FILTER_RECORD_BYTES, 8);

function parseSao(context: Context, ctu: Ctu, left: CtuFilters, above: CtuFilters): void {
  const sao = filtersOf(ctu).sao;
  const controls = context.sh.controls;
  if (ctu.hasLeft && decodeFlag(Ctx.SaoMerge)) {
    sao.merge(left.sao);
  } else if (ctu.hasAbove && decodeFlag(Ctx.SaoMerge)) {
    sao.merge(above.sao);
  } else {
    const end = controls.saoChroma ? 3 : 1;
    for (let component = controls.saoLuma ? 0 : 1; component < end; component++) {
      readSaoComponent(sao, component, component < 2 && decodeFlag(Ctx.SaoType) !== 0, context.sps.bitDepth, 0);
    }
  }
}

function decodeIsOn(first: Ctx, part: AlfPart, left: CtuFilters, above: CtuFilters): bool {
  return decodeFlag(first + i32(left.alf(part) !== 0) + i32(above.alf(part) !== 0)) !== 0;
}

function parseLumaFilterSet(context: Context): i32 {
  const alf = context.sh.controls.alf;
  const count = alf.lumaApsCount;
  if (!count || !decodeFlag(Ctx.AlfUseAps)) return decodeBypassBins(4);
  return FIXED_SET_COUNT + alf.lumaApsId(decodeTruncatedBinary(count));
}

function parseAlf(context: Context, filters: CtuFilters, left: CtuFilters, above: CtuFilters): void {
  const alf = context.sh.controls.alf;
  if (decodeIsOn(Ctx.AlfCtb, AlfPart.Luma, left, above)) filters.setAlf(AlfPart.Luma, 1 + parseLumaFilterSet(context));
  for (let part = AlfPart.Cb; part <= AlfPart.Cr; part++) {
    if (!(part === AlfPart.Cb ? alf.cbEnabled : alf.crEnabled)) continue;
    if (!decodeIsOn(Ctx.AlfCtb + 3 * part, part, left, above)) continue;
    const last = i32(alfAps(context.apsStore, alf.chromaApsId).chromaCount) - 1;
    let alternative = 0;
    while (alternative < last && decodeFlag(Ctx.AlfAlternative + part - AlfPart.Cb)) alternative++;
    filters.setAlf(part, 1 + i32(alf.chromaApsId) * CHROMA_FILTERS_PER_APS + alternative);
  }
  for (let part = AlfPart.CrossCb; part <= AlfPart.CrossCr; part++) {
    const isCb = part === AlfPart.CrossCb;
    if (!(isCb ? alf.crossCbEnabled : alf.crossCrEnabled)) continue;
    if (!decodeIsOn(isCb ? Ctx.AlfCrossCb : Ctx.AlfCrossCr, part, left, above)) continue;
    const id = i32(isCb ? alf.crossCbApsId : alf.crossCrApsId);
    const aps = alfAps(context.apsStore, id);
    const index = decodeBypassUnary(0, i32(isCb ? aps.crossCbCount : aps.crossCrCount) - 1);
    filters.setAlf(part, 1 + id * CROSS_FILTERS_PER_APS + index);
  }
}

/** Call it at the start of every CTU. */
export function parseCtuFilters(context: Context, ctu: Ctu): void {
  const filters = filtersOf(ctu);
  const controls = context.sh.controls;
  // One thread parses a whole row of a tile, so the CTU to the left is the last that it parsed.
  const previous = changetype<CtuFilters>(context.filterScratch);
  const column = ctu.x >> context.sps.ctbLog2;
  const inColumn = changetype<CtuFilters>(lineAt(context, Line.ParsedAbove) + column * FILTER_RECORD_BYTES);
  const left = ctu.hasLeft ? previous : changetype<CtuFilters>(ALL_OFF);
  const above = ctu.hasAbove ? inColumn : changetype<CtuFilters>(ALL_OFF);
  filters.clear();
  if (controls.saoLuma || controls.saoChroma) parseSao(context, ctu, left, above);
  if (controls.alf.lumaEnabled) parseAlf(context, filters, left, above);
  previous.copyFrom(filters);
  inColumn.copyFrom(filters);
}
