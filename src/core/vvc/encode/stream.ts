// What the encoder's threads share: its parameter sets and headers, in the form that the decoder parses them into.

import { Fill } from "../../abi/limits";
import { activeLimits } from "../../base/arena";
import { clip3 } from "../../base/math";
import { Marking, Picture } from "../../base/picture";
import { sampleBytes } from "../../encode/block";
import { Partition, plan, sequence, settings, task } from "../../encode/state";
import { distanceAt } from "../motion/collocated";
import { apsStoreBytes } from "../syntax/aps";
import { Split } from "../syntax/partition";
import { PICTURE_HEADER_BYTES, PictureHeader } from "../syntax/picture-header";
import { PPS_BYTES, Pps } from "../syntax/pps";
import { Planes } from "../syntax/references";
import { SLICE_HEADER_BYTES, SliceHeader, SliceType } from "../syntax/slice-header";
import { SPS_BYTES, Sps, TreeKind } from "../syntax/sps";
import { ALF_DESIGN_BYTES, AlfDesign } from "./alf-state";
import { effort } from "./effort";
import { FORWARD_MATRICES_BYTES } from "./kernels/forward-matrix";
import { GROUP_SCANS_BYTES } from "./sizes";

const PLANES = (offsetof<Stream>() + 15) & ~15;
const PICTURE_HEADER = PLANES + ((offsetof<Planes>() + 15) & ~15);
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
  /** The order count of the last picture of the lowest layer to have brought a PPS. */
  ppsPoc: i32;
  /** Only a higher layer has brought the PPS in force, and a relay may have dropped it. */
  isPpsUnsure: bool;
  /** A PPS between key pictures has another id, since a container may keep a key picture's apart from the stream. */
  ppsId: i32;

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
  limits.log2MinQtSize = 3;
  limits.maxMttDepth = depth;
  limits.log2MaxBtSize = plan().log2CtuSize;
  limits.log2MaxTtSize = effort().splits & Split.Ternary ? 5 : 3;
}

function chooseTools(sps: Sps): void {
  const tools = effort();
  sps.qtbtt_dual_tree_intra_flag = tools.dualTree;
  sps.log2MinCbSize = tools.dualTree ? 2 : 3;
  sps.maxNumMergeCand = sps.maxNumGpmMergeCand = 6;
  sps.log2ParMrgLevel = 2;
  sps.mts_enabled_flag =
    sps.sao_enabled_flag =
    sps.cclm_enabled_flag =
    sps.amvr_enabled_flag =
    sps.temporal_mvp_enabled_flag =
      true;
  sps.mip_enabled_flag = sps.mrl_enabled_flag = tools.wideIntra;
  sps.dep_quant_enabled_flag = tools.trellis;
  sps.sbt_enabled_flag = tools.subblockTransform;
  sps.sbtmvp_enabled_flag = sps.affine_enabled_flag = tools.subblocks !== 0;
  sps.gpm_enabled_flag = tools.geometric !== 0;
  sps.ciip_enabled_flag = tools.ciip;
  sps.mmvd_enabled_flag = tools.offsetDistances !== 0;
  sps.alf_enabled_flag = tools.alf;
  sps.six_param_affine_enabled_flag = sps.affine_enabled_flag;
  stream.ph.maxNumSubblockMergeCand = sps.affine_enabled_flag ? 5 : 0;
  stream.sh.dep_quant_used_flag = sps.dep_quant_enabled_flag;
  setSplitLimits(TreeKind.IntraLuma, tools.intraDepth);
  setSplitLimits(TreeKind.IntraChroma, tools.intraDepth);
  setSplitLimits(TreeKind.Inter, tools.interDepth);
}

/** Motion wraps around with the fill, if the offset can be the unpadded width (7.4.3.5). */
function wraparoundOffset(sps: Sps): i32 {
  const width = sequence().width;
  const unit = 1 << sps.log2MinCbSize;
  if (settings().refreshPeriod > 0) return 0;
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
  sps.log2CtbSize = sps.log2MaxTbSize = plan().log2CtuSize;
  sps.entropy_coding_sync_enabled_flag = plan().partition === Partition.Wavefronts;
  sps.chroma_horizontal_collocated_flag = !(coded.chromaLocation & 1);
  sps.chroma_vertical_collocated_flag = coded.chromaLocation >> 1 === 1;
  for (let table = 0; table < 3; table++) setChromaQpTable(sps.chromaQpTable(table));
  chooseTools(sps);

  const pps = stream.pps;
  pps.width = stream.sh.motionRight = coded.codedWidth;
  pps.height = stream.sh.motionBottom = coded.codedHeight;
  pps.wraparoundOffset = wraparoundOffset(sps);
  stream.sh.noBackwardPrediction = stream.sh.collocated_from_l0_flag = true;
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
  sh.slice_type = current.isKey ? SliceType.I : SliceType.B;
  sh.sliceQp = current.qp;
  sh.referencesL0 = sh.referencesL1 = current.referenceCount;
  for (let index = 0; index < 2 * current.referenceCount; index++) {
    const picture = current.reference(index >> 1);
    const reference = sh.reference(index & 1, index >> 1);
    describeColumns(reference, picture, 0, stream.pps.width);
    reference.poc = picture.poc;
    reference.isLongTerm = picture.marking === Marking.LongTerm;
    reference.id = u8((index >> 1) + 1);
    distanceAt(current.picture.motion, reference.id).set(current.picture.poc - picture.poc, reference.isLongTerm);
  }
}
