// Reads a slice header (7.3.7), from after the picture header that it may hold.

import {
  bitPosition,
  checkRange,
  readBits,
  readFlag,
  readSe,
  readUe,
  skipBits,
  skipToByte,
} from "../../../base/bit-reader";
import { damaged, hasFailed } from "../../../base/errors";
import { ceilLog2 } from "../../../base/math";
import {
  CONTROLS_BYTES,
  MAX_ACTIVE_REFERENCES,
  PictureHeader,
  SLICE_HEADER_BYTES,
  SliceHeader,
  SliceType,
} from "../../syntax/headers";
import { isIdr, isRandomAccess, NalType } from "../../syntax/nal";
import { Pps, SliceArea } from "../../syntax/pps";
import { countEntryPoints, setSliceArea } from "../../syntax/runs";
import { Sps, Subpicture } from "../../syntax/sps";
import {
  readAlfControls,
  readDeblockingOverride,
  readLists,
  readSaoControls,
  readWeightTable,
  skipExtension,
} from "./controls";

function readSubpicture(sps: Sps, pps: Pps, sh: SliceHeader): void {
  sh.motionRight = pps.width;
  sh.motionBottom = pps.height;
  if (!sps.subpictureInfoPresent) return;
  const id = readBits(sps.subpictureIdBits);
  let index = 0;
  while (index < sps.subpictureCount && pps.subpictureId(index) !== id) index++;
  sh.subpictureIndex = checkRange(index, 0, sps.subpictureCount - 1, ascii("sh_subpic_id"));
  const subpicture = sps.subpicture(sh.subpictureIndex);
  if (!subpicture.treatedAsPicture) return;
  sh.motionLeft = i32(subpicture.x) << sps.ctbLog2;
  sh.motionTop = i32(subpicture.y) << sps.ctbLog2;
  sh.motionRight = min(sh.motionLeft + (i32(subpicture.width) << sps.ctbLog2), pps.width);
  sh.motionBottom = min(sh.motionTop + (i32(subpicture.height) << sps.ctbLog2), pps.height);
}

function liesIn(area: SliceArea, subpicture: Subpicture): bool {
  const left = i32(area.x) - i32(subpicture.x);
  const top = i32(area.y) - i32(subpicture.y);
  const fitsAcross = left >= 0 && left + i32(area.width) <= i32(subpicture.width);
  return fitsAcross && top >= 0 && top + i32(area.height) <= i32(subpicture.height);
}

function readRectangularAddress(sps: Sps, pps: Pps, sh: SliceHeader): void {
  const subpicture = sps.subpicture(sh.subpictureIndex);
  let count = 0;
  for (let index = 0; index < pps.sliceCount; index++) count += i32(liesIn(pps.sliceArea(index), subpicture));
  let toSkip = checkRange(readBits(ceilLog2(count)), 0, count - 1, ascii("sh_slice_address"));
  for (let index = 0; index < pps.sliceCount; index++) {
    const area = pps.sliceArea(index);
    if (!liesIn(area, subpicture) || toSkip-- !== 0) continue;
    setSliceArea(sh, pps, area.x, area.y, i32(area.x) + i32(area.width), i32(area.y) + i32(area.height));
  }
  skipBits(sps.extraSliceHeaderBits);
}

function readRasterAddress(sps: Sps, pps: Pps, sh: SliceHeader): void {
  checkRange(sps.subpictureCount, 1, 1, ascii("the number of subpictures"));
  const tiles = pps.tileColumnCount * pps.tileRowCount;
  sh.areaRight = pps.widthInCtbs;
  sh.areaBottom = pps.heightInCtbs;
  sh.firstTile = checkRange(readBits(ceilLog2(tiles)), 0, tiles - 1, ascii("sh_slice_address"));
  skipBits(sps.extraSliceHeaderBits);
  const most = tiles - sh.firstTile;
  sh.tileCount = most > 1 ? readUe(most - 1, ascii("sh_num_tiles_in_slice_minus1")) + 1 : 1;
}

function readActiveCount(entries: i32, byDefault: i32, overrides: bool): i32 {
  if (entries === 0) damaged(ascii("an inter slice has an empty reference picture list"));
  if (!overrides || entries <= 1) return min(entries, overrides ? 1 : byDefault);
  return readUe(min(entries, MAX_ACTIVE_REFERENCES) - 1, ascii("sh_num_ref_idx_active_minus1")) + 1;
}

function readInterPart(sps: Sps, pps: Pps, ph: PictureHeader, sh: SliceHeader): void {
  const isB = sh.type === SliceType.B;
  const entries0 = sh.controls.list(0).structure.entryCount;
  const entries1 = sh.controls.list(1).structure.entryCount;
  const overrides = (entries0 > 1 || (isB && entries1 > 1)) && readFlag();
  sh.activeCount0 = readActiveCount(entries0, pps.defaultActiveCount0, overrides);
  if (isB) sh.activeCount1 = readActiveCount(entries1, pps.defaultActiveCount1, overrides);
  sh.cabacInit = pps.cabacInitPresent && readFlag();
  if (ph.temporalMvpEnabled) {
    sh.collocatedFromL0 = !isB || (pps.rplInPh ? ph.collocatedFromL0 : readFlag());
    const last = sh.activeCount(i32(!sh.collocatedFromL0)) - 1;
    if (pps.rplInPh) sh.collocatedRefIdx = checkRange(ph.collocatedRefIdx, 0, last, ascii("ph_collocated_ref_idx"));
    else if (last > 0) sh.collocatedRefIdx = readUe(last, ascii("sh_collocated_ref_idx"));
  }
  sh.weighted = isB ? pps.weightedBipred : pps.weightedPred;
  if (sh.weighted && !pps.weightsInPh) readWeightTable(sps, pps, sh.controls, sh.activeCount0, sh.activeCount1);
}

function readChromaQpOffset(ofPps: i32, isPresent: bool): i32 {
  return ofPps + (isPresent ? readSe(-12, 12, ascii("a chroma QP offset")) : 0);
}

function readQps(sps: Sps, pps: Pps, sh: SliceHeader): void {
  if (!pps.qpDeltaInPh) sh.controls.qpDelta = readSe(-128, 127, ascii("sh_qp_delta"));
  sh.qp = checkRange(pps.initQp + sh.controls.qpDelta, -sps.qpBdOffset, 63, ascii("the QP"));
  sh.cbQpOffset = readChromaQpOffset(pps.cbQpOffset, pps.sliceChromaQpOffsetsPresent);
  sh.crQpOffset = readChromaQpOffset(pps.crQpOffset, pps.sliceChromaQpOffsetsPresent);
  sh.jointQpOffset = readChromaQpOffset(pps.jointQpOffset, pps.sliceChromaQpOffsetsPresent && sps.jointCbcrEnabled);
  sh.cuChromaQpOffsetEnabled = pps.chromaQpOffsetListLength > 0 && readFlag();
}

function readEntryPoints(sps: Sps, pps: Pps, sh: SliceHeader): void {
  sh.entryPointCount = countEntryPoints(sh, pps, sps.entropyCodingSyncEnabled);
  if (!sh.entryPointCount) return;
  sh.entryPointBits = readUe(31, ascii("sh_entry_offset_len_minus1")) + 1;
  sh.entryPointPosition = bitPosition();
  skipBits(sh.entryPointCount * sh.entryPointBits);
}

/** Leaves the reader at the slice's data. Returns false, with an error pending, when the slice cannot be used. */
export function readSliceHeader(
  sps: Sps,
  pps: Pps,
  ph: PictureHeader,
  sh: SliceHeader,
  type: NalType,
  holdsPictureHeader: bool,
): bool {
  memory.fill(changetype<usize>(sh), 0, SLICE_HEADER_BYTES);
  const controls = sh.controls;
  memory.copy(changetype<usize>(controls), changetype<usize>(ph.controls), CONTROLS_BYTES);
  readSubpicture(sps, pps, sh);
  if (pps.rectangularSlices) readRectangularAddress(sps, pps, sh);
  else readRasterAddress(sps, pps, sh);
  if (hasFailed()) return false;
  sh.type = ph.interSliceAllowed ? readUe(ph.intraSliceAllowed ? 2 : 1, ascii("sh_slice_type")) : SliceType.I;
  sh.noOutputOfPriorPictures = isRandomAccess(type) && readFlag();
  if (sps.alfEnabled && !pps.alfInPh) readAlfControls(sps, controls.alf);
  sh.lmcsUsed = ph.lmcsEnabled && (holdsPictureHeader || readFlag());
  sh.explicitScalingListUsed = ph.explicitScalingListEnabled && (holdsPictureHeader || readFlag());
  if (!pps.rplInPh && (!isIdr(type) || sps.idrRplPresent)) readLists(sps, pps, controls);
  if (sh.type !== SliceType.I) readInterPart(sps, pps, ph, sh);
  readQps(sps, pps, sh);
  if (sps.saoEnabled && !pps.saoInPh) readSaoControls(sps, controls);
  if (pps.deblockingOverrideEnabled && !pps.deblockingInPh) readDeblockingOverride(pps, controls.deblocking);
  sh.depQuantUsed = sps.depQuantEnabled && readFlag();
  sh.signDataHidingUsed = sps.signDataHidingEnabled && !sh.depQuantUsed && readFlag();
  sh.tsResidualCodingDisabled = sps.transformSkipEnabled && !sh.depQuantUsed && !sh.signDataHidingUsed && readFlag();
  if (pps.sliceHeaderExtensionPresent) skipExtension();
  if (sps.entryPointOffsetsPresent) readEntryPoints(sps, pps, sh);
  checkRange(readBits(1), 1, 1, ascii("the alignment bit"));
  skipToByte();
  return !hasFailed();
}
