// Writes the picture header (7.3.2.8) and the slice header (7.3.7).

import { writeBits, writeFlag, writeSe, writeTrailingBits, writeUe } from "../../../base/bit-writer";
import { ceilLog2 } from "../../../base/math";
import { Marking } from "../../../base/picture";
import { Coder } from "../../../encode/coder";
import { hasRowSlices } from "../../../encode/plan";
import { hasTemporalMotion } from "../../../encode/refresh";
import { plan, settings, task } from "../../../encode/state";
import { writeEntryPoints, writePocLsb } from "../../../encode/syntax/headers";
import { AlfControls } from "../../syntax/controls";
import { NalType } from "../../syntax/nal";
import { SliceType } from "../../syntax/slice-header";
import { stream } from "../stream";
import { startUnit, steadyListCount, writeSwitch } from "./parameter-sets";

/** picture_header_structure (7.3.2.8) */
function writePictureHeader(): void {
  const isKey = task().isKey;
  const isGdr = task().startsRefresh;
  if (isGdr)
    writeBits(0b10110, 5); // a GDR picture, with no intra slices
  else writeBits(isKey ? 0b1000 : 0b0010, 4); // an IRAP picture with intra slices only, or another with none
  writeUe(stream.ppsId);
  writePocLsb(task().picture);
  if (isGdr) writeUe(settings().refreshPeriod - 1); // ph_recovery_poc_cnt
  if (stream.pps.cu_qp_delta_enabled_flag) writeUe(0); // A quantization group is a CTU.
  if (!isKey) writeBits(hasTemporalMotion() ? 0b11 : 0b01, 2); // ph_temporal_mvp_enabled_flag, ph_mvd_l1_zero_flag
  if (stream.sps.joint_cbcr_enabled_flag) writeFlag(stream.ph.joint_cbcr_sign_flag);
}

/** A picture's only slice carries the header itself. */
export function writeSharedPictureHeader(): void {
  if (stream.pps.sliceCount === 1) return;
  startUnit(NalType.PictureHeader, true);
  writePictureHeader();
  writeTrailingBits();
}

/** ref_pic_list_struct (7.3.10) for the task's own references, and the order counts of its long-term entries. */
function writeOwnList(): void {
  const count = task().keptCount;
  writeUe(count);
  for (let index = 0, last = task().picture.poc; index < count; index++) {
    const picture = task().reference(index);
    if (settings().longTerm !== 0 && !writeSwitch(picture.marking === Marking.ShortTerm)) continue;
    writeUe(last - picture.poc - 1);
    writeFlag(true); // strp_entry_sign_flag
    last = picture.poc;
  }
  for (let index = 0; index < count; index++) {
    if (task().reference(index).marking !== Marking.LongTerm) continue;
    writePocLsb(task().reference(index));
    writeFlag(false); // delta_poc_msb_cycle_present_flag
  }
}

/** ref_pic_lists (7.3.9), and the choices among them that follow in the slice header. */
function writeLists(): void {
  const count = task().referenceCount;
  if (plan().hasFixedLists && writeSwitch(count === plan().references))
    writeBits(task().picture.poc % steadyListCount(), ceilLog2(steadyListCount()));
  else for (let list = 0; list < 2; list++) writeOwnList();
  const overrides = count < min(task().keptCount, plan().references);
  if (task().keptCount > 1) writeFlag(overrides); // sh_num_ref_idx_active_override_flag
  for (let list = 0; overrides && list < 2; list++) writeUe(count - 1);
  if (!hasTemporalMotion()) return;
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
  startUnit(isKey ? NalType.IdrNoLeading : task().startsRefresh ? NalType.Gdr : NalType.Trail, slices === 1);
  if (writeSwitch(slices === 1)) writePictureHeader();
  else writeBits(hasRowSlices() ? coder.tile * plan().rows + coder.sliceRow : coder.tile, ceilLog2(slices));
  if (!isKey) writeUe(SliceType.B);
  if (isKey || task().startsRefresh) writeFlag(false); // sh_no_output_of_prior_pics_flag
  if (sps.alf_enabled_flag) writeAlfControls(stream.sh.controls.alf);
  if (!isKey) writeLists();
  writeSe(stream.sh.sliceQp - stream.pps.initQp);
  writeBits(0b11, 2); // SAO for luma and chroma
  if (sps.dep_quant_enabled_flag) writeFlag(true);
  if (THREADS && sps.entropy_coding_sync_enabled_flag) writeEntryPoints();
  writeTrailingBits();
}
