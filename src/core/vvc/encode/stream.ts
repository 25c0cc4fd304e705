// What the encoder's threads share: its parameter sets and headers, in the form that the decoder parses them into.

import { Fill } from "../../abi/limits";
import { activeLimits } from "../../base/arena";
import { clip3 } from "../../base/math";
import { Picture } from "../../base/picture";
import { sampleBytes } from "../../encode/block";
import { hasRowSlices } from "../../encode/plan";
import { Partition, plan, sequence, settings, task } from "../../encode/state";
import { apsStoreBytes } from "../filter/aps";
import {
  PICTURE_HEADER_BYTES,
  PictureHeader,
  Planes,
  SLICE_HEADER_BYTES,
  SliceHeader,
  SliceType,
} from "../syntax/headers";
import { Split } from "../syntax/partition";
import { PPS_BYTES, Pps } from "../syntax/pps";
import { SPS_BYTES, Sps, TreeKind } from "../syntax/sps";
import { ALF_DESIGN_BYTES, AlfDesign } from "./alf-state";
import { effort } from "./effort";
import { FORWARD_MATRICES_BYTES, prepareForwardMatrices } from "./kernels/forward-matrix";
import { prepareTrellis } from "./search/trellis";
import { GROUP_SCANS_BYTES } from "./sizes";
import { prepareGroupScans } from "./transform-block";

const PLANES = 32;
const PICTURE_HEADER = PLANES + 32;
const SLICE_HEADER = (PICTURE_HEADER + PICTURE_HEADER_BYTES + 15) & ~15;
const SPS = SLICE_HEADER + SLICE_HEADER_BYTES;
const PPS = (SPS + SPS_BYTES + 15) & ~15;
const GROUP_SCANS = (PPS + PPS_BYTES + 15) & ~15;
const MATRICES = GROUP_SCANS + GROUP_SCANS_BYTES;
const ALF_DESIGN = MATRICES + FORWARD_MATRICES_BYTES;
const APS_STORE = (ALF_DESIGN + ALF_DESIGN_BYTES + 63) & ~63;

export function streamBytes(): i32 {
  return APS_STORE + apsStoreBytes();
}

@unmanaged
export class Stream {
  /** The order count of the picture that the PPS in force came with. */
  ppsPoc: i32;

  private at(offset: i32): usize {
    return changetype<usize>(this) + offset;
  }
  get planes(): Planes {
    return changetype<Planes>(this.at(PLANES));
  }
  get ph(): PictureHeader {
    return changetype<PictureHeader>(this.at(PICTURE_HEADER));
  }
  /** The slices of a picture differ only in their place. */
  get sh(): SliceHeader {
    return changetype<SliceHeader>(this.at(SLICE_HEADER));
  }
  get sps(): Sps {
    return changetype<Sps>(this.at(SPS));
  }
  get pps(): Pps {
    return changetype<Pps>(this.at(PPS));
  }
  get groupScans(): usize {
    return this.at(GROUP_SCANS);
  }
  get matrices(): usize {
    return this.at(MATRICES);
  }
  get alf(): AlfDesign {
    return changetype<AlfDesign>(this.at(ALF_DESIGN));
  }
  get apsStore(): usize {
    return this.at(APS_STORE);
  }
}

export let stream = changetype<Stream>(0);

export function useStream(shared: Stream): void {
  stream = shared;
}

/** Chroma's QP is luma's up to the knee, then rises by less over the run. */
export const CHROMA_KNEE = 30;
export const CHROMA_RUN = 14;
export const CHROMA_RISE = 10;

function setChromaQpTable(table: usize): void {
  for (let qp = 0; qp <= 63; qp++) {
    const step = clip3(0, CHROMA_RUN, qp - CHROMA_KNEE);
    store<i8>(table + qp, qp - step + (CHROMA_RISE * step + (CHROMA_RUN >> 1)) / CHROMA_RUN);
  }
}

function setSplitLimits(kind: TreeKind, depth: i32): void {
  const limits = stream.ph.splitLimits(kind);
  limits.minQtLog2 = 3;
  limits.maxMttDepth = depth;
  limits.maxBtLog2 = plan().log2CtuSize;
  limits.maxTtLog2 = effort().splits & Split.Ternary ? 5 : 3;
}

function chooseTools(sps: Sps): void {
  const tools = effort();
  sps.dualTreeIntra = tools.dualTree;
  sps.minCbLog2 = tools.dualTree ? 2 : 3;
  sps.maxMergeCandidates = sps.maxGpmCandidates = 6;
  sps.parallelMergeLog2 = 2;
  sps.mtsEnabled = sps.saoEnabled = sps.cclmEnabled = sps.amvrEnabled = sps.temporalMvpEnabled = true;
  sps.mipEnabled = sps.mrlEnabled = tools.wideIntra;
  sps.depQuantEnabled = tools.trellis;
  sps.sbtEnabled = tools.subblockTransform;
  sps.sbtmvpEnabled = sps.affineEnabled = tools.subblocks !== 0;
  sps.gpmEnabled = tools.geometric !== 0;
  sps.ciipEnabled = tools.ciip;
  sps.mmvdEnabled = tools.offsetDistances !== 0;
  sps.alfEnabled = tools.alf;
  sps.sixParameterAffineEnabled = sps.affineEnabled;
  stream.ph.maxSubblockCandidates = sps.affineEnabled ? 5 : 0;
  stream.sh.depQuantUsed = sps.depQuantEnabled;
  setSplitLimits(TreeKind.IntraLuma, tools.intraDepth);
  setSplitLimits(TreeKind.IntraChroma, tools.intraDepth);
  setSplitLimits(TreeKind.Inter, tools.interDepth);
}

/** Motion wraps around with the fill, if the offset can be the unpadded width (7.4.3.5). */
function wraparoundOffset(sps: Sps): i32 {
  const width = sequence().width;
  const unit = 1 << sps.minCbLog2;
  return activeLimits().fill === Fill.Wrap && width % unit === 0 && width >= sequence().ctuSize + 2 * unit ? width : 0;
}

/** Sets all that holds for the whole stream. */
export function describeStream(): void {
  memory.fill(changetype<usize>(stream), 0, streamBytes());
  const coded = sequence();
  const sps = stream.sps;
  sps.chromaFormat = sps.chromaShiftX = sps.chromaShiftY = 1;
  sps.bitDepth = settings().bitDepth;
  sps.qpBdOffset = 6 * (sps.bitDepth - 8);
  sps.ctbLog2 = sps.maxTbLog2 = plan().log2CtuSize;
  sps.entropyCodingSyncEnabled = plan().partition === Partition.Wavefronts;
  sps.chromaHorizontalCollocated = !(coded.chromaLocation & 1);
  sps.chromaVerticalCollocated = coded.chromaLocation >> 1 === 1;
  for (let table = 0; table < 3; table++) setChromaQpTable(sps.chromaQpTable(table));
  chooseTools(sps);

  const pps = stream.pps;
  pps.width = stream.sh.motionRight = coded.codedWidth;
  pps.height = stream.sh.motionBottom = coded.codedHeight;
  pps.sliceCount = plan().tiles * (hasRowSlices() ? plan().rows : 1);
  pps.wraparoundOffset = wraparoundOffset(sps);
  stream.sh.noBackwardPrediction = stream.sh.collocatedFromL0 = true;
  prepareGroupScans(stream.groupScans);
  prepareTrellis();
  prepareForwardMatrices(stream.matrices);
}

/** The planes of a picture, or of the `width` columns from `left` on. */
export function describeColumns(planes: Planes, picture: Picture, left: i32, width: i32): void {
  planes.y = picture.lumaPlane + sampleBytes(left);
  planes.cb = picture.cbPlane + sampleBytes(left >> 1);
  planes.cr = picture.crPlane + sampleBytes(left >> 1);
  planes.lumaStride = picture.lumaStride;
  planes.chromaStride = picture.chromaStride;
  planes.width = width;
  planes.height = picture.codedHeight;
}

/** Both lists hold the same past pictures, so that a block can average two predictions with no delay. */
export function describePicture(): void {
  const current = task();
  const sh = stream.sh;
  describeColumns(stream.planes, current.picture, 0, stream.pps.width);
  sh.type = current.isKey ? SliceType.I : SliceType.B;
  sh.qp = current.qp;
  sh.activeCount0 = sh.activeCount1 = current.referenceCount;
  for (let index = 0; index < 2 * current.referenceCount; index++) {
    const picture = current.reference(index >> 1);
    const reference = sh.reference(index & 1, index >> 1);
    describeColumns(reference, picture, 0, stream.pps.width);
    reference.poc = picture.poc;
    reference.id = u8((index >> 1) + 1);
    store<i32>(current.picture.motion + 4 * i32(reference.id), 2 * (current.picture.poc - picture.poc));
  }
}
