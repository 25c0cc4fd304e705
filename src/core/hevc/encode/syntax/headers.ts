// Writes the slice segment header (7.3.6).

import { writeBits, writeFlag, writeSe, writeTrailingBits, writeUe } from "../../../base/bit-writer";
import { ceilLog2 } from "../../../base/math";
import { Marking } from "../../../base/picture";
import { Coder } from "../../../encode/coder";
import { hasTemporalMotion } from "../../../encode/refresh";
import { Partition, plan, settings, task } from "../../../encode/state";
import { writeEntryPoints, writePocLsb } from "../../../encode/syntax/headers";
import { NalType } from "../../syntax/nal";
import { SliceType } from "../../syntax/slice-header";
import { effort } from "../effort";
import { INIT_QP, referenceSetCount, startUnit } from "./parameter-sets";

export function sliceType(): SliceType {
  if (task().isKey) return SliceType.I;
  return effort().triesBiPrediction ? SliceType.B : SliceType.P;
}

function countMarked(marking: Marking): i32 {
  let count = 0;
  for (let index = 0; index < task().keptCount; index++) count += i32(task().reference(index).marking === marking);
  return count;
}

/** st_ref_pic_set() (7.3.7), for the task's own references. */
function writeShortTermSet(): void {
  if (referenceSetCount() > 0) writeFlag(false); // inter_ref_pic_set_prediction_flag
  writeUe(countMarked(Marking.ShortTerm));
  writeUe(0); // num_positive_pics
  for (let index = 0, last = task().picture.poc; index < task().keptCount; index++) {
    const picture = task().reference(index);
    if (picture.marking !== Marking.ShortTerm) continue;
    writeUe(last - picture.poc - 1);
    writeFlag(index < task().referenceCount); // used_by_curr_pic_s0_flag
    last = picture.poc;
  }
}

function writeLongTermSet(): void {
  writeUe(countMarked(Marking.LongTerm));
  for (let index = 0; index < task().keptCount; index++) {
    if (task().reference(index).marking !== Marking.LongTerm) continue;
    writePocLsb(task().reference(index));
    writeFlag(index < task().referenceCount); // used_by_curr_pic_lt_flag
    writeFlag(false); // delta_poc_msb_present_flag
  }
}

function writeReferences(): void {
  const isListed = plan().hasFixedLists && task().referenceCount === plan().references;
  writePocLsb(task().picture);
  writeFlag(isListed); // short_term_ref_pic_set_sps_flag
  if (isListed) writeBits(task().picture.poc % referenceSetCount(), ceilLog2(referenceSetCount()));
  else writeShortTermSet();
  if (settings().longTerm !== 0) writeLongTermSet();
  writeFlag(hasTemporalMotion()); // slice_temporal_mvp_enabled_flag
}

/** With sps_temporal_id_nesting_flag, every picture above the lowest layer is a switching point (7.4.2.2). */
function nalType(): NalType {
  if (task().isKey) return NalType.IdrNoLeading;
  return task().layer === 0 ? NalType.TrailR : task().layer + 1 === plan().layers ? NalType.TsaN : NalType.TsaR;
}

function writeInterTools(): void {
  const count = task().referenceCount;
  const isB = sliceType() === SliceType.B;
  const overrides = count < plan().references;
  writeFlag(overrides);
  for (let list = 0; overrides && list <= i32(isB); list++) writeUe(count - 1);
  if (isB) writeFlag(false); // mvd_l1_zero_flag
  if (isB && hasTemporalMotion()) writeFlag(true); // collocated_from_l0_flag
  if (count > 1) writeUe(0); // collocated_ref_idx
  writeUe(5 - effort().mergeCandidates);
}

/** slice_segment_header() (7.3.6.1) */
export function writeSliceHeader(coder: Coder): void {
  const isKey = task().isKey;
  const address = coder.sliceRow * plan().columns + coder.sliceColumn;
  startUnit(nalType(), address === 0 && !isKey);
  writeFlag(address === 0);
  if (isKey) writeFlag(false); // no_output_of_prior_pics_flag
  writeUe(0); // slice_pic_parameter_set_id
  if (address > 0) writeBits(address, ceilLog2(plan().columns * plan().rows));
  writeUe(sliceType());
  if (!isKey) writeReferences();
  if (effort().hasSao) writeBits(0b11, 2); // SAO for luma and chroma
  if (!isKey) writeInterTools();
  writeSe(task().qp - INIT_QP);
  writeFlag(true); // slice_loop_filter_across_slices_enabled_flag
  const hasWavefronts = THREADS && plan().partition === Partition.Wavefronts;
  if (hasWavefronts || plan().tiles > 1) writeUe(hasWavefronts ? plan().rows - 1 : 0); // num_entry_point_offsets
  if (hasWavefronts) writeEntryPoints();
  writeTrailingBits();
}
