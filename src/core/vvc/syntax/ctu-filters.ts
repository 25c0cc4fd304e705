// The loop filters' part of a CTU's record.

import { SaoParameters } from "../../base/sao";
import { Context } from "./context";
import { CtuRecord } from "./record";

/** ALF's five passes over a CTU. */
export const enum AlfPart {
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
export const CTU_PLACE_BYTES = i32(offsetof<CtuPlace>() + 7) & ~7;

/** All zeros is a CTU with SAO and ALF off. An encoder sets `sao` and `setAlf`; the filters fill in the rest. */
@unmanaged
export class CtuFilters extends CtuPlace {
  /** The sides, among those to the left, that its filters may not read across. */
  closedLeft: u8;

  /** A pass's choice: 0 when it is off, and otherwise one for `alfFilterOf`. */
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

const ALF_CHOICES = i32(offsetof<CtuFilters>());
const SAO_PARAMETERS = (ALF_CHOICES + AlfPart.CrossCr + 2) & ~1;
export const FILTER_RECORD_BYTES = (SAO_PARAMETERS + i32(offsetof<SaoParameters>()) + 15) & ~15;

/** The choice of a filter or filter set, by its number in the APS store. It holds whatever slice made it. */
/** @inline */
export function alfChoiceOf(filter: i32): i32 {
  return filter + 1;
}

/** @inline */
export function alfFilterOf(choice: i32): i32 {
  return choice - 1;
}

/** @inline */
export function filtersOf(ctu: CtuRecord): CtuFilters {
  return changetype<CtuFilters>(ctu.filters);
}
