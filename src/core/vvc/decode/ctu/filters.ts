// H.266 7.3.11.2 and 7.3.11.3: the SAO and ALF syntax that opens a CTU.

import { decodeBypassBins, decodeBypassUnary } from "../../../base/cabac-reader";
import { readSaoComponent } from "../../../base/sao";
import { Line, lineAt } from "../../filter/line-buffers";
import { alfAps, CHROMA_FILTERS_PER_APS, CROSS_FILTERS_PER_APS } from "../../syntax/alf-aps";
import { FIXED_SET_COUNT } from "../../syntax/alf-fixed";
import { Context } from "../../syntax/context";
import { Ctx } from "../../syntax/context-variables";
import { AlfPart, CtuFilters, FILTER_RECORD_BYTES, filtersOf } from "../../syntax/ctu-filters";
import { CtuRecord } from "../../syntax/record";
import { readBin, readTruncatedBinary } from "../bins";

/** Stands for a neighbour that is not available. */
const ALL_OFF: usize = memory.data(FILTER_RECORD_BYTES, 8);

function readSao(ctx: Context, ctu: CtuRecord, left: CtuFilters, above: CtuFilters): void {
  const sao = filtersOf(ctu).sao;
  const controls = ctx.sh.controls;
  if (ctu.hasLeft && readBin(Ctx.SaoMerge)) {
    sao.merge(left.sao);
  } else if (ctu.hasAbove && readBin(Ctx.SaoMerge)) {
    sao.merge(above.sao);
  } else {
    const end = controls.sao_chroma_flag ? 3 : 1;
    for (let cIdx = controls.sao_luma_flag ? 0 : 1; cIdx < end; cIdx++) {
      readSaoComponent(sao, cIdx, cIdx < 2 && readBin(Ctx.SaoType) !== 0, ctx.sps.bitDepth, 0);
    }
  }
}

function readIsOn(first: Ctx, part: AlfPart, left: CtuFilters, above: CtuFilters): bool {
  return readBin(first + i32(left.alf(part) !== 0) + i32(above.alf(part) !== 0)) !== 0;
}

function readLumaFilterSet(ctx: Context): i32 {
  const alf = ctx.sh.controls.alf;
  const count = alf.lumaApsCount;
  if (!count || !readBin(Ctx.AlfUseAps)) return decodeBypassBins(4);
  return FIXED_SET_COUNT + alf.lumaApsId(readTruncatedBinary(count));
}

function readAlf(ctx: Context, filters: CtuFilters, left: CtuFilters, above: CtuFilters): void {
  const alf = ctx.sh.controls.alf;
  if (readIsOn(Ctx.AlfCtb, AlfPart.Luma, left, above)) filters.setAlf(AlfPart.Luma, 1 + readLumaFilterSet(ctx));
  for (let part = AlfPart.Cb; part <= AlfPart.Cr; part++) {
    if (!(part === AlfPart.Cb ? alf.cbEnabled : alf.crEnabled)) continue;
    if (!readIsOn(Ctx.AlfCtb + 3 * part, part, left, above)) continue;
    const last = i32(alfAps(ctx.apsStore, alf.chromaApsId).chromaCount) - 1;
    let alternative = 0;
    while (alternative < last && readBin(Ctx.AlfAlternative + part - AlfPart.Cb)) alternative++;
    filters.setAlf(part, 1 + i32(alf.chromaApsId) * CHROMA_FILTERS_PER_APS + alternative);
  }
  for (let part = AlfPart.CrossCb; part <= AlfPart.CrossCr; part++) {
    const isCb = part === AlfPart.CrossCb;
    if (!(isCb ? alf.crossCbEnabled : alf.crossCrEnabled)) continue;
    if (!readIsOn(isCb ? Ctx.AlfCrossCb : Ctx.AlfCrossCr, part, left, above)) continue;
    const id = i32(isCb ? alf.crossCbApsId : alf.crossCrApsId);
    const aps = alfAps(ctx.apsStore, id);
    const index = decodeBypassUnary(0, i32(isCb ? aps.crossCbCount : aps.crossCrCount) - 1);
    filters.setAlf(part, 1 + id * CROSS_FILTERS_PER_APS + index);
  }
}

/** Call it at the start of every CTU. */
export function readCtuFilters(ctx: Context, ctu: CtuRecord): void {
  const filters = filtersOf(ctu);
  const controls = ctx.sh.controls;
  // One thread parses a whole row of a tile, so the CTU to the left is the last that it parsed.
  const previous = changetype<CtuFilters>(ctx.filterScratch);
  const column = ctu.x >> ctx.sps.log2CtbSize;
  const inColumn = changetype<CtuFilters>(lineAt(ctx, Line.ParsedAbove) + column * FILTER_RECORD_BYTES);
  const left = ctu.hasLeft ? previous : changetype<CtuFilters>(ALL_OFF);
  const above = ctu.hasAbove ? inColumn : changetype<CtuFilters>(ALL_OFF);
  filters.clear();
  if (controls.sao_luma_flag || controls.sao_chroma_flag) readSao(ctx, ctu, left, above);
  if (controls.alf.lumaEnabled) readAlf(ctx, filters, left, above);
  previous.copyFrom(filters);
  inColumn.copyFrom(filters);
}
