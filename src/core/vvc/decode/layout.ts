// The layout of the decoder's memory.
import { Limits, SifEdges, SifPolicy } from "../../abi/limits";
import { activeLimits, claim, claimLineBuffer, isPlacing } from "../../base/arena";
import { layOutBand } from "../../base/band";
import { band } from "../../base/decoder-state";
import { toCacheLines } from "../../base/math";
import { layOutEdgeStore } from "../../base/schedule/edge-batch";
import { layOutWorkers, workerAt } from "../../base/schedule/workers";
import { filterScratchBytes } from "../filter/ctu";
import { filterLineBytes } from "../filter/line-buffers";
import { sifLineBytes } from "../motion/sif";
import { predictLineBytes, predictScratchBytes } from "../reconstruct/ctu";
import { apsStoreBytes } from "../syntax/aps";
import { FILTER_RECORD_BYTES } from "../syntax/ctu-filters";
import { NEIGHBOUR_BYTES } from "../syntax/neighbours";
import { CODING_UNIT_BYTES, CTU_BYTES, TRANSFORM_UNIT_BYTES } from "../syntax/record";
import { edgeSlotBytes } from "./edge-stages";
import { PARSER_BYTES, parserAt, RECORD_STEP_BYTES } from "./parser";
import { STREAM_BYTES, Stream } from "./stream";

const LOG2_MIN_CTB_SIZE = 5;

/** A device that limits the top edge decodes lean, and keeps the plane outside its line buffers for other streams. */
function claimSifLine(limits: Limits): usize {
  const name = ascii("SIF bit plane");
  const isLean = limits.sifPolicy === SifPolicy.Off || (limits.sifPolicy && limits.sifEdges & SifEdges.Top);
  return isLean ? claim(name, sifLineBytes(limits.lineWidth)) : claimLineBuffer(name, sifLineBytes(limits.lineWidth));
}

function chromaFormatOf(limits: Limits): i32 {
  return FULL_CHROMA ? limits.chromaFormat : min(limits.chromaFormat, 1);
}

function predictBytes(limits: Limits): i32 {
  return toCacheLines(predictScratchBytes(chromaFormatOf(limits)));
}

function contextBytes(limits: Limits): i32 {
  return PARSER_BYTES + predictBytes(limits) + filterScratchBytes();
}

/** Claims the decoder's regions. Returns where the stream's state lies. */
export function layOutStream(limits: Limits): Stream {
  const chromaFormat = chromaFormatOf(limits);
  const width = limits.lineWidth;
  const stream = changetype<Stream>(claim(ascii("parameter sets and headers"), STREAM_BYTES));
  const apsStore = claim(ascii("adaptation parameter sets"), apsStoreBytes());
  layOutWorkers(limits, contextBytes(limits), maxRecordBytes(chromaFormat), RECORD_STEP_BYTES, LOG2_MIN_CTB_SIZE);
  if (EDGE_STAGES) layOutEdgeStore(limits, LOG2_MIN_CTB_SIZE, 7, edgeSlotBytes);
  const predictLines = claimLineBuffer(
    ascii("intra lines"),
    predictLineBytes(width, limits.height, limits.bytesPerSample, chromaFormat),
  );
  const filterLines = claimLineBuffer(
    ascii("loop filter lines"),
    filterLineBytes(width, limits.height, limits.bytesPerSample, chromaFormat),
  );
  const aboveLine = claimLineBuffer(ascii("blocks above"), ((width + 3) >> 2) * NEIGHBOUR_BYTES);
  const chromaAboveLine = claimLineBuffer(ascii("chroma blocks above"), width);
  const sifLine = claimSifLine(limits);
  if (PACKED) layOutBand(limits, band(), 128);
  if (!isPlacing()) return stream;
  stream.apsStore = apsStore;
  stream.predictLines = predictLines;
  stream.filterLines = filterLines;
  stream.aboveLine = aboveLine;
  stream.chromaAboveLine = chromaAboveLine;
  stream.sifLine = sifLine;
  return stream;
}

/** Clears each thread's context and points it at what the threads share. A resize may have moved it onto other data. */
export function resetParsers(stream: Stream): void {
  const limits = activeLimits();
  for (let index = 0; index < limits.workers; index++) {
    const parser = parserAt(index);
    memory.fill(changetype<usize>(parser), 0, contextBytes(limits));
    parser.worker = workerAt(index);
    parser.sps = stream.sps;
    parser.pps = stream.pps;
    parser.handover = stream.handover;
    parser.apsStore = stream.apsStore;
    parser.predictLines = stream.predictLines;
    parser.filterLines = stream.filterLines;
    parser.aboveLine = stream.aboveLine;
    parser.chromaAboveLine = stream.chromaAboveLine;
    parser.sifLine = stream.sifLine;
    parser.predictScratch = changetype<usize>(parser) + PARSER_BYTES;
    parser.filterScratch = parser.predictScratch + predictBytes(limits);
  }
}

/** At worst every 4x4 block of both trees is a coding unit, and every sample has a coefficient. */
export function maxRecordBytes(chromaFormat: i32): i32 {
  const lumaBlocks = 32 * 32;
  const chromaBlocks = chromaFormat ? lumaBlocks >> (3 - chromaFormat) : 0;
  const units = (lumaBlocks + chromaBlocks) * (CODING_UNIT_BYTES + TRANSFORM_UNIT_BYTES + 4);
  return CTU_BYTES + FILTER_RECORD_BYTES + units + (lumaBlocks + 2 * chromaBlocks) * 16 * 4;
}
