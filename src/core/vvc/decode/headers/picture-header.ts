// Reads a picture header (7.3.2.8).

import { readBits, readFlag, readSe, readUe, skipBits } from "../../../base/bit-reader";
import { PICTURE_HEADER_BYTES, PictureHeader } from "../../syntax/headers";
import { DEBLOCKING_CONTROLS_BYTES, Pps } from "../../syntax/pps";
import { SplitLimits, Sps, TreeKind, VIRTUAL_BOUNDARIES_BYTES } from "../../syntax/sps";
import {
  readAlfControls,
  readDeblockingOverride,
  readLists,
  readSaoControls,
  readWeightTable,
  skipExtension,
} from "./controls";
import { readSplitLimits, readVirtualBoundaries } from "./shared";

/** Reads as far as the id of the PPS, which the rest needs. */
export function readPictureHeaderStart(ph: PictureHeader): void {
  memory.fill(changetype<usize>(ph), 0, PICTURE_HEADER_BYTES);
  ph.gdrOrIrap = readFlag();
  ph.nonReference = readFlag();
  ph.gdr = ph.gdrOrIrap && readFlag();
  ph.interSliceAllowed = readFlag();
  ph.intraSliceAllowed = !ph.interSliceAllowed || readFlag();
  ph.ppsId = readUe(63, ascii("ph_pic_parameter_set_id"));
}

function readSubdivision(sps: Sps, limits: SplitLimits): i32 {
  return readUe(2 * (sps.ctbLog2 - limits.minQtLog2 + limits.maxMttDepth), ascii("a quantization group's size"));
}

function readIntraPart(sps: Sps, pps: Pps, ph: PictureHeader, overridesSplits: bool): void {
  const limits = ph.splitLimits(TreeKind.IntraLuma);
  if (overridesSplits) {
    readSplitLimits(sps, limits, TreeKind.IntraLuma);
    if (sps.dualTreeIntra) readSplitLimits(sps, ph.splitLimits(TreeKind.IntraChroma), TreeKind.IntraChroma);
  }
  if (pps.cuQpDeltaEnabled) ph.qpSubdivIntra = readSubdivision(sps, limits);
  if (pps.chromaQpOffsetListLength) ph.chromaOffsetSubdivIntra = readSubdivision(sps, limits);
}

function readCollocatedPicture(ph: PictureHeader): void {
  ph.collocatedFromL0 = ph.controls.list(1).structure.entryCount === 0 || readFlag();
  const entries = ph.controls.list(i32(!ph.collocatedFromL0)).structure.entryCount;
  if (entries > 1) ph.collocatedRefIdx = readUe(entries - 1, ascii("ph_collocated_ref_idx"));
}

function readInterPart(sps: Sps, pps: Pps, ph: PictureHeader, overridesSplits: bool): void {
  const limits = ph.splitLimits(TreeKind.Inter);
  if (overridesSplits) readSplitLimits(sps, limits, TreeKind.Inter);
  if (pps.cuQpDeltaEnabled) ph.qpSubdivInter = readSubdivision(sps, limits);
  if (pps.chromaQpOffsetListLength) ph.chromaOffsetSubdivInter = readSubdivision(sps, limits);
  ph.temporalMvpEnabled = sps.temporalMvpEnabled && readFlag();
  if (ph.temporalMvpEnabled && pps.rplInPh) readCollocatedPicture(ph);
  const hasSubblockTemporal = sps.sbtmvpEnabled && ph.temporalMvpEnabled;
  ph.maxSubblockCandidates = sps.affineEnabled ? sps.maxAffineCandidates : i32(hasSubblockTemporal);
  ph.mmvdFullpelOnly = sps.mmvdFullpelOnlyEnabled && readFlag();
  const mayUseTwoLists = !pps.rplInPh || ph.controls.list(1).structure.entryCount > 0;
  ph.mvdL1Zero = !mayUseTwoLists || readFlag();
  ph.bdofDisabled = sps.bdofControlInPh ? !mayUseTwoLists || readFlag() : !sps.bdofEnabled;
  ph.dmvrDisabled = sps.dmvrControlInPh ? !mayUseTwoLists || readFlag() : !sps.dmvrEnabled;
  ph.profDisabled = sps.profControlInPh ? readFlag() : !sps.profEnabled;
  if (pps.weightsInPh) readWeightTable(sps, pps, ph.controls, 0, 0);
}

function readTools(sps: Sps, pps: Pps, ph: PictureHeader): void {
  if (sps.alfEnabled && pps.alfInPh) readAlfControls(sps, ph.controls.alf);
  ph.lmcsEnabled = sps.lmcsEnabled && readFlag();
  if (ph.lmcsEnabled) {
    ph.lmcsApsId = readBits(2);
    ph.chromaResidualScale = sps.chromaFormat !== 0 && readFlag();
  }
  ph.explicitScalingListEnabled = sps.explicitScalingListEnabled && readFlag();
  if (ph.explicitScalingListEnabled) ph.scalingListApsId = readBits(3);
  if (sps.virtualBoundariesEnabled && !sps.virtualBoundariesPresent && readFlag()) {
    readVirtualBoundaries(ph.virtualBoundaries, pps.width, pps.height);
  }
}

function inheritDefaults(sps: Sps, pps: Pps, ph: PictureHeader): void {
  const limitsBytes = 3 * offsetof<SplitLimits>();
  memory.copy(changetype<usize>(ph.splitLimits(0)), changetype<usize>(sps.splitLimits(0)), limitsBytes);
  const boundaries = changetype<usize>(sps.virtualBoundaries);
  memory.copy(changetype<usize>(ph.virtualBoundaries), boundaries, VIRTUAL_BOUNDARIES_BYTES);
  memory.copy(changetype<usize>(ph.controls.deblocking), changetype<usize>(pps.deblocking), DEBLOCKING_CONTROLS_BYTES);
  ph.collocatedFromL0 = true;
}

export function readPictureHeaderRest(sps: Sps, pps: Pps, ph: PictureHeader): void {
  inheritDefaults(sps, pps, ph);
  const controls = ph.controls;
  ph.pocLsb = readBits(sps.pocLsbBits);
  if (ph.gdr) ph.recoveryPocCount = readUe(1 << sps.pocLsbBits, ascii("ph_recovery_poc_cnt"));
  skipBits(sps.extraPictureHeaderBits);
  ph.pocMsbCycle = sps.pocMsbCycleBits && readFlag() ? readBits(sps.pocMsbCycleBits) : -1;
  readTools(sps, pps, ph);
  ph.output = !pps.outputFlagPresent || ph.nonReference || readFlag();
  if (pps.rplInPh) readLists(sps, pps, controls);
  const overridesSplits = sps.partitionOverrideEnabled && readFlag();
  if (ph.intraSliceAllowed) readIntraPart(sps, pps, ph, overridesSplits);
  if (ph.interSliceAllowed) readInterPart(sps, pps, ph, overridesSplits);
  if (pps.qpDeltaInPh) controls.qpDelta = readSe(-128, 127, ascii("ph_qp_delta"));
  ph.jointCbcrSign = sps.jointCbcrEnabled && readFlag();
  if (sps.saoEnabled && pps.saoInPh) readSaoControls(sps, controls);
  if (pps.deblockingInPh) readDeblockingOverride(pps, controls.deblocking);
  if (pps.pictureHeaderExtensionPresent) skipExtension();
}
