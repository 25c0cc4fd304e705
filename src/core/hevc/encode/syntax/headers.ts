// Writes the slice segment header (7.3.6).

import { writeBits, writeFlag, writeSe, writeTrailingBits, writeUe } from "../../../base/bit-writer";
import { ceilLog2 } from "../../../base/math";
import { Coder } from "../../../encode/coder";
import { Partition, plan, task } from "../../../encode/state";
import { writeEntryPoints } from "../../../encode/syntax/headers";
import { NalType } from "../../syntax/nal";
import { SliceType } from "../../syntax/slice-header";
import { effort } from "../effort";
import { INIT_QP, LOG2_MAX_POC_LSB, referenceSetCount, startUnit, writeReferenceSet } from "./parameter-sets";

export function sliceType(): SliceType {
  if (task().isKey) return SliceType.I;
  return effort().triesBiPrediction ? SliceType.B : SliceType.P;
}

function writeReferences(): void {
  const poc = task().picture.poc;
  const count = task().referenceCount;
  const isListed = count === plan().references;
  writeBits(poc & ((1 << LOG2_MAX_POC_LSB) - 1), LOG2_MAX_POC_LSB);
  writeFlag(isListed); // short_term_ref_pic_set_sps_flag
  if (isListed) writeBits(poc % referenceSetCount(), ceilLog2(referenceSetCount()));
  else writeReferenceSet(referenceSetCount(), poc, count);
  writeFlag(true); // slice_temporal_mvp_enabled_flag
}

function writeInterTools(): void {
  const count = task().referenceCount;
  const isB = sliceType() === SliceType.B;
  const overrides = count < plan().references;
  writeFlag(overrides);
  for (let list = 0; overrides && list <= i32(isB); list++) writeUe(count - 1);
  if (isB) writeBits(0b01, 2); // mvd_l1_zero_flag, collocated_from_l0_flag
  if (count > 1) writeUe(0); // collocated_ref_idx
  writeUe(5 - effort().mergeCandidates);
}

/** slice_segment_header() (7.3.6.1) */
export function writeSliceHeader(coder: Coder): void {
  const isKey = task().isKey;
  const address = coder.sliceRow * plan().columns + coder.sliceColumn;
  startUnit(isKey ? NalType.IdrNoLeading : NalType.TrailR, address === 0 && !isKey);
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
