// Reads the syntax that names a picture's references.

import { checkRange, readBits, readFlag, readUe } from "../../../base/bit-reader";
import { ceilLog2 } from "../../../base/math";
import { Controls } from "../../syntax/controls";
import { Pps } from "../../syntax/pps";
import { EntryKind, LIST_STRUCTURE_BYTES, ListStructure, ListSyntax, MAX_LIST_ENTRIES } from "../../syntax/references";
import { Sps } from "../../syntax/sps";

/** ref_pic_list_struct (7.3.10). */
export function readListStructure(sps: Sps, list: ListStructure, inSps: bool): void {
  list.entryCount = readUe(MAX_LIST_ENTRIES, ascii("num_ref_entries"));
  list.ltrp_in_header_flag = sps.long_term_ref_pics_flag && (!inSps || (list.entryCount > 0 && readFlag()));
  for (let index = 0; index < list.entryCount; index++) {
    if (sps.inter_layer_prediction_enabled_flag && readFlag()) {
      list.setEntry(index, EntryKind.InterLayer, readUe(63, ascii("ilrp_idx")));
    } else if (!sps.long_term_ref_pics_flag || readFlag()) {
      const mayRepeat = index > 0 && (sps.weighted_pred_flag || sps.weighted_bipred_flag);
      const distance = readUe(32767, ascii("abs_delta_poc_st")) + i32(!mayRepeat);
      list.setEntry(index, EntryKind.ShortTerm, distance > 0 && readFlag() ? -distance : distance);
    } else list.setEntry(index, EntryKind.LongTerm, list.ltrp_in_header_flag ? 0 : readBits(sps.log2MaxPocLsb));
  }
}

function readLongTermEntries(sps: Sps, list: ListSyntax): void {
  const structure = list.structure;
  let cycle = 0;
  list.msbPresent = 0;
  for (let entry = 0; entry < structure.entryCount; entry++) {
    if (structure.kind(entry) !== EntryKind.LongTerm) continue;
    if (structure.ltrp_in_header_flag) structure.setEntry(entry, EntryKind.LongTerm, readBits(sps.log2MaxPocLsb));
    if (readFlag()) {
      list.msbPresent |= 1 << entry;
      cycle += readUe(1 << (32 - sps.log2MaxPocLsb), ascii("delta_poc_msb_cycle_lt"));
    }
    list.setMsbCycle(entry, cycle);
  }
}

/** ref_pic_lists (7.3.9). */
export function readReferenceLists(sps: Sps, pps: Pps, controls: Controls): void {
  for (let side = 0; side < 2; side++) {
    const list = controls.list(side);
    const choices = sps.listCount(side);
    if (choices === 0) list.index = -1;
    else if (side === 0 || pps.rpl1_idx_present_flag) list.index = readFlag() ? readBits(ceilLog2(choices)) : -1;
    else list.index = choices === 1 ? min(controls.list(0).index, 0) : controls.list(0).index;
    list.index = checkRange(list.index, -1, choices - 1, ascii("rpl_idx"));
    if (list.index < 0) readListStructure(sps, list.structure, false);
    else {
      const chosen = changetype<usize>(sps.listStructure(side, list.index));
      memory.copy(changetype<usize>(list.structure), chosen, LIST_STRUCTURE_BYTES);
    }
    readLongTermEntries(sps, list);
  }
}
