// Reads the syntax that the PPS may place in either the picture header or the slice header.

import { readBits, readFlag, readUe, skipBits } from "../../../base/bit-reader";
import { AlfControls, Controls } from "../../syntax/controls";
import { DeblockingControls, Pps } from "../../syntax/pps";
import { Sps } from "../../syntax/sps";
import { readDeblockingOffsets } from "./shared";

export function readAlfControls(sps: Sps, alf: AlfControls): void {
  alf.lumaEnabled = readFlag();
  if (!alf.lumaEnabled) return;
  alf.lumaApsCount = readBits(3);
  for (let index = 0; index < alf.lumaApsCount; index++) alf.lumaApsIds |= readBits(3) << (3 * index);
  alf.cbEnabled = sps.chromaFormat !== 0 && readFlag();
  alf.crEnabled = sps.chromaFormat !== 0 && readFlag();
  if (alf.cbEnabled || alf.crEnabled) alf.chromaApsId = u8(readBits(3));
  alf.crossCbEnabled = sps.ccalf_enabled_flag && readFlag();
  if (alf.crossCbEnabled) alf.crossCbApsId = u8(readBits(3));
  alf.crossCrEnabled = sps.ccalf_enabled_flag && readFlag();
  if (alf.crossCrEnabled) alf.crossCrApsId = u8(readBits(3));
}

export function readSaoControls(sps: Sps, controls: Controls): void {
  controls.sao_luma_flag = readFlag();
  controls.sao_chroma_flag = sps.chromaFormat !== 0 && readFlag();
}

export function readDeblockingOverride(pps: Pps, deblocking: DeblockingControls): void {
  if (!readFlag()) return;
  deblocking.disabled = !pps.deblocking.disabled && readFlag();
  if (!deblocking.disabled) readDeblockingOffsets(pps, deblocking);
}

export function skipExtension(): void {
  skipBits(8 * readUe(256, ascii("the extension's length")));
}
