// The layout of the decoder's memory.
import { Limits } from "../../abi/limits";
import { claim } from "../../base/arena";
import { layOutBand } from "../../base/band";
import { band } from "../../base/decoder-state";
import { layOutEdgeStore } from "../../base/schedule/edge-batch";
import { layOutWorkers } from "../../base/schedule/workers";
import { maxRecordBytes } from "../syntax/commands";
import { LOG2_MIN_CTB_SIZE, layOutLineBuffers } from "../syntax/line-buffers";
import { edgeSlotBytes } from "./edge-stages";
import { PARSER_BYTES } from "./parser";
import { STREAM_BYTES, Stream } from "./stream";

/** Claims the decoder's regions. Returns where the stream's state lies. */
export function layOutStream(limits: Limits): Stream {
  const stream = changetype<Stream>(claim(ascii("parameter sets"), STREAM_BYTES));
  const recordBytes = maxRecordBytes(limits.chromaFormat);
  layOutWorkers(limits, i32(PARSER_BYTES), recordBytes, recordBytes, LOG2_MIN_CTB_SIZE);
  if (EDGE_STAGES) layOutEdgeStore(limits, LOG2_MIN_CTB_SIZE, 6, edgeSlotBytes);
  layOutLineBuffers(limits, stream.lines, LOG2_MIN_CTB_SIZE, true);
  if (PACKED) layOutBand(limits, band(), 64);
  return stream;
}
