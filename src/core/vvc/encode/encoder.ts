// The VVC encoder's entry: its memory and its steps for each picture, plugged into the shell that both encoders share.

import { Limits } from "../../abi/limits";
import { activeLimits, claim, isPlacing } from "../../base/arena";
import { lowBits } from "../../base/math";
import { CodecRules, useCodecCtus, useCodecHeaders, useCodecMemory, useCodecRules } from "../../encode/codec";
import { Coder } from "../../encode/coder";
import { coderAt } from "../../encode/memory";
import { forcedSlices } from "../../encode/plan";
import { areas, settings, task } from "../../encode/state";
import { filterScratchBytes } from "../filter/ctu";
import { collocatedBytes } from "../motion/collocated";
import { predictScratchBytes } from "../reconstruct/ctu";
import { Context } from "../syntax/context";
import { prepareAlf } from "./alf-design";
import { decideCtu, filterCtu, startSubstream, tileLineBytes, writeCtu } from "./ctu";
import { referencesFor } from "./effort";
import { prepareForwardMatrices } from "./kernels/forward-matrix";
import { prepareTrellis } from "./search/trellis";
import { ENTROPY_BYTES, SEARCHER_BYTES, searcherOf } from "./searcher";
import { limitedSifEdges } from "./sif-limit";
import { describePicture, describeStream, Stream, stream, streamBytes, useStream } from "./stream";
import { writeSharedPictureHeader, writeSliceHeader } from "./syntax/headers";
import { levelIdc, startSeiUnit, writePps, writeSifDeclaration, writeSps } from "./syntax/parameter-sets";
import { prepareGroupScans } from "./transform-block";

const MAX_QP = 63;

/** The line buffers of the loop filters also run down the picture. */
let tallestPicture = 0;

function layOut(limits: Limits): void {
  const shared = claim(ascii("parameter sets and headers"), streamBytes());
  tallestPicture = limits.height;
  if (isPlacing()) useStream(changetype<Stream>(shared));
}

function predictBytes(): i32 {
  return (predictScratchBytes(1) + 63) & ~63;
}

function contextBytes(_bytesPerSample: i32): i32 {
  return ENTROPY_BYTES + SEARCHER_BYTES + predictBytes() + filterScratchBytes();
}

function lineBytes(width: i32, bytesPerSample: i32, hasSaoRow: bool): i32 {
  return tileLineBytes(width, tallestPicture, bytesPerSample, hasSaoRow);
}

function motionBytes(_width: i32, _height: i32, area: i32): i32 {
  return collocatedBytes(area);
}

function prepareSearcher(coder: Coder): void {
  memory.fill(coder.context, 0, contextBytes(0));
  const own = searcherOf(coder);
  own.shared = stream;
  own.sps = stream.sps;
  own.pps = stream.pps;
  own.ph = stream.ph;
  own.sh = stream.sh;
  own.picture = stream.planes;
  own.apsStore = stream.apsStore;
  own.predictScratch = changetype<usize>(own) + SEARCHER_BYTES;
  own.filterScratch = own.predictScratch + predictBytes();
  own.ctbMask = lowBits(stream.sps.log2CtbSize);
  own.sifEdges = limitedSifEdges();
  memory.copy(changetype<usize>(own.tile), changetype<usize>(own), offsetof<Context>());
  own.tile.picture = own.tilePlanes;
  own.tile.pps = own.tilePps;
  own.tilePps.height = stream.pps.height;
  own.tilePps.no_pic_partition_flag = true;
}

function variesQp(): bool {
  return (
    (settings().linkRate | settings().adaptiveQp | settings().sliceBytes) !== 0 || !task().canRepeat || areas().hasQpMap
  );
}

function startSequence(): void {
  describeStream();
  prepareGroupScans(stream.groupScans);
  prepareTrellis();
  prepareForwardMatrices(stream.matrices);
  for (let index = 0; index < activeLimits().workers; index++) prepareSearcher(coderAt(index));
}

/** Deltas of the QP cost bits even when they are 0, so a new PPS turns them on and off. It also changes the tiles. */
function renewPps(): void {
  const pps = stream.pps;
  const poc = task().picture.poc;
  const hasChanged = pps.cu_qp_delta_enabled_flag !== variesQp() || pps.sliceCount !== forcedSlices();
  // Another attempt at a picture brings the PPS again.
  if (!hasChanged && !task().isRestart && !task().startsRefresh && !stream.isPpsUnsure && stream.ppsPoc !== poc) return;
  stream.isPpsUnsure = task().layer > 0;
  if (task().layer === 0) stream.ppsPoc = poc;
  pps.cu_qp_delta_enabled_flag = variesQp();
  pps.sliceCount = forcedSlices();
  pps.initQp = min(settings().qp + 2, MAX_QP);
  stream.ppsId = i32(!task().isKey);
  writePps();
}

function startPicture(): void {
  describePicture();
  renewPps();
  if (task().isKey || task().startsRefresh) writeSifDeclaration();
  if (stream.sps.alf_enabled_flag) prepareAlf();
  writeSharedPictureHeader();
}

export function useVvcEncoder(): void {
  useCodecMemory(ENTROPY_BYTES, layOut, contextBytes, lineBytes, motionBytes);
  useCodecRules(
    CodecRules.HasSifPolicy | CodecRules.HasLongFilters | CodecRules.HashHasComponentFlag,
    MAX_QP,
    0,
    levelIdc,
    referencesFor,
  );
  useCodecHeaders(startSequence, writeSps, startPicture, writeSliceHeader, startSeiUnit);
  useCodecCtus(startSubstream, decideCtu, filterCtu, writeCtu);
}
