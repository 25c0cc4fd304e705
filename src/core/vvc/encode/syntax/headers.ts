// Writes the picture header (7.3.2.8) and the slice header (7.3.7).

import { writeBits, writeFlag, writeSe, writeTrailingBits, writeUe } from "../../../base/bit-writer";
import { ceilLog2, lowBits } from "../../../base/math";
import { Coder } from "../../../encode/coder";
import { hasRowSlices } from "../../../encode/plan";
import { plan, task } from "../../../encode/state";
import { writeEntryPoints } from "../../../encode/syntax/headers";
import { AlfControls } from "../../syntax/controls";
import { NalType } from "../../syntax/nal";
import { SliceType } from "../../syntax/slice-header";
import { stream } from "../stream";
import { POC_LSB_BITS, startUnit, steadyListCount, writeListStructure, writeSwitch } from "./parameter-sets";

/** picture_header_structure (7.3.2.8) */
function writePictureHeader(): void {
  const isKey = task().isKey;
  writeBits(isKey ? 0b1000 : 0b0010, 4); // an IRAP picture with intra slices only, or another with none
  writeUe(0); // ph_pic_parameter_set_id
  writeBits(task().picture.poc & lowBits(POC_LSB_BITS), POC_LSB_BITS);
  if (stream.pps.cu_qp_delta_enabled_flag) writeUe(0); // A quantization group is a CTU.
  if (!isKey) writeBits(0b11, 2); // ph_temporal_mvp_enabled_flag, ph_mvd_l1_zero_flag
  if (stream.sps.joint_cbcr_enabled_flag) writeFlag(stream.ph.joint_cbcr_sign_flag);
}

/** A picture's only slice carries the header itself. */
export function writeSharedPictureHeader(): void {
  if (stream.pps.sliceCount === 1) return;
  startUnit(NalType.PictureHeader, true);
  writePictureHeader();
  writeTrailingBits();
}

/** ref_pic_lists (7.3.9), and the choices among them that follow in the slice header. */
function writeLists(): void {
  const poc = task().picture.poc;
  const count = task().referenceCount;
  if (writeSwitch(count === plan().references)) writeBits(poc % steadyListCount(), ceilLog2(steadyListCount()));
  else for (let list = 0; list < 2; list++) writeListStructure(poc, count);
  if (count > 1) writeFlag(false); // sh_num_ref_idx_active_override_flag
  writeFlag(true); // sh_collocated_from_l0_flag
  if (count > 1) writeUe(0); // sh_collocated_ref_idx
}

function writeAlfControls(alf: AlfControls): void {
  if (!writeSwitch(alf.lumaEnabled)) return;
  writeBits(alf.lumaApsCount, 3);
  for (let index = 0; index < alf.lumaApsCount; index++) writeBits(alf.lumaApsId(index), 3);
  writeBits(0, 2); // not for Cb or Cr
}

/** slice_header (7.3.7) */
export function writeSliceHeader(coder: Coder): void {
  const sps = stream.sps;
  const slices = stream.pps.sliceCount;
  const isKey = task().isKey;
  startUnit(isKey ? NalType.IdrNoLeading : NalType.Trail, slices === 1);
  if (writeSwitch(slices === 1)) writePictureHeader();
  else writeBits(hasRowSlices() ? coder.tile * plan().rows + coder.sliceRow : coder.tile, ceilLog2(slices));
  if (isKey)
    writeFlag(false); // sh_no_output_of_prior_pics_flag
  else writeUe(SliceType.B);
  if (sps.alf_enabled_flag) writeAlfControls(stream.sh.controls.alf);
  if (!isKey) writeLists();
  writeSe(stream.sh.sliceQp - stream.pps.initQp);
  writeBits(0b11, 2); // SAO for luma and chroma
  if (sps.dep_quant_enabled_flag) writeFlag(true);
  if (THREADS && sps.entropy_coding_sync_enabled_flag) writeEntryPoints();
  writeTrailingBits();
}
