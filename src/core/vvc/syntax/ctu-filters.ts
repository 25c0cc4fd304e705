// The loop filters' part of a CTU's record.

import { SaoParameters } from "../../base/sao";
import { Context } from "./context";
import { CtuRecord } from "./record";

export const FILTER_RECORD_BYTES = 32;
const ALF_CHOICES = 8;
const SAO_PARAMETERS = 14;

/** ALF's five passes over a CTU. */
export enum AlfPart {
  Luma,
  Cb,
  Cr,
  CrossCb,
  CrossCr,
}

/** What decides whether filters may cross from one CTU to another. */
@unmanaged
export class CtuPlace {
  slice: u16;
  tile: u16;
  subpicture: u16;
  /** Filters of this CTU may read other subpictures. */
  leavesSubpicture: bool;

  setPlace(ctx: Context, ctu: CtuRecord): void {
    this.slice = u16(ctx.sh.index);
    this.tile = u16(ctu.tileIndex);
    this.subpicture = u16(ctx.sh.subpictureIndex);
    this.leavesSubpicture = ctx.sps.subpicture(ctx.sh.subpictureIndex).loop_filter_across_subpic_enabled_flag;
  }

  /** Whether the filters of this CTU may read the samples of `other`. */
  sees(other: CtuPlace, ctx: Context): bool {
    return (
      (this.slice === other.slice || ctx.pps.loop_filter_across_slices_enabled_flag) &&
      (this.tile === other.tile || ctx.pps.loop_filter_across_tiles_enabled_flag) &&
      (this.subpicture === other.subpicture || this.leavesSubpicture)
    );
  }
}
export const CTU_PLACE_BYTES = 8;

/** All zeros is a CTU with SAO and ALF off. An encoder sets `sao` and `setAlf`; the filters fill in the rest. */
@unmanaged
export class CtuFilters extends CtuPlace {
  /** The sides, among those to the left, that its filters may not read across. */
  closedLeft: u8;

  /** 0 when off. Else 1 more than the number of a filter or filter set in the APS store, whatever slice chose it. */
  alf(part: AlfPart): i32 {
    return load<u8>(changetype<usize>(this) + part, ALF_CHOICES);
  }

  get usesAlf(): bool {
    return (load<u64>(changetype<usize>(this), ALF_CHOICES) & 0xffffffffff) !== 0;
  }

  setAlf(part: AlfPart, choice: i32): void {
    store<u8>(changetype<usize>(this) + part, choice, ALF_CHOICES);
  }

  get sao(): SaoParameters {
    return changetype<SaoParameters>(changetype<usize>(this) + SAO_PARAMETERS);
  }

  clear(): void {
    for (let at = 0; at < FILTER_RECORD_BYTES; at += 8) store<u64>(changetype<usize>(this) + at, 0);
  }

  copyFrom(other: CtuFilters): void {
    for (let at = 0; at < FILTER_RECORD_BYTES; at += 8) {
      store<u64>(changetype<usize>(this) + at, load<u64>(changetype<usize>(other) + at));
    }
  }
}

/** @inline */
export function filtersOf(ctu: CtuRecord): CtuFilters {
  return changetype<CtuFilters>(ctu.filters);
}
