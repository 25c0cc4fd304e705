// Keeps parameter sets as they come, and activates those that a slice names (7.4.2.4.2).

import { Sequence, SequenceTools } from "../../abi/picture";
import { startReading } from "../../base/bit-reader";
import { activeSequence, layerIndex, layerOffset, layers, options } from "../../base/decoder-state";
import { damaged, hasFailed, takeError, unsupported } from "../../base/errors";
import { inheritDescription } from "../../base/layers";
import { awaitTrailingPicture } from "../../base/schedule/trailing";
import { isIrap, NalType } from "../syntax/nal";
import { PPS_BYTES } from "../syntax/pps";
import { SCALING_LISTS_BYTES } from "../syntax/scaling-lists";
import { SPS_BYTES } from "../syntax/sps";
import { readPps, reconcilePps } from "./headers/pps";
import { readSps } from "./headers/sps";
import { readVps } from "./headers/vps";
import { Stream } from "./stream";

/** A set is read at once, since an HEVC PPS can be read without its SPS. */
export function keepParameterSet(stream: Stream, type: NalType, layerId: i32, rbsp: usize, size: i32): void {
  startReading(rbsp, size, type === NalType.Pps ? ascii("PPS") : type === NalType.Sps ? ascii("SPS") : ascii("VPS"));
  if (type === NalType.Vps) readVps(stream);
  else if (type === NalType.Sps) readSps(stream, layerId);
  else readPps(stream);
  // No picture of the base layer depends on the VPS, so alone it leaves a damaged one unreported.
  if (type === NalType.Vps && !(LAYERS && (options().views !== 1 || options().alpha !== 0))) takeError();
}

/** The state of the layer whose scaling lists this one's are a copy of (F.7.4.3.2.1). */
function streamOfLayer(stream: Stream, id: i32): Stream {
  const index = layers().choice.indexOf(id);
  if (index < 0 || index >= layerIndex()) {
    damaged(ascii("a layer takes its scaling lists from layer %d, which is not below it"), id);
    return stream;
  }
  return changetype<Stream>(changetype<usize>(stream) - layerOffset(layerIndex() - index));
}

/** Only where a sequence can start. If the format changes, no other picture is decoded until one has. */
function activateSps(stream: Stream, id: i32, hasRangeExtension: bool): void {
  const sps = stream.sps;
  const stored = stream.storedSps(id);
  if (!stored.isValid) {
    damaged(ascii("a slice needs SPS %d, which has not come"), id);
    return;
  }
  awaitTrailingPicture();
  memory.copy(changetype<usize>(sps), changetype<usize>(stored), SPS_BYTES);
  stream.spsId = id;
  if (sps.missingTool !== 0) unsupported(sps.missingTool);
  if (hasRangeExtension && !sps.ignoresExtensions) sps.tools |= SequenceTools.FullChroma;
  if (LAYERS && sps.infer_scaling_list_flag) {
    memory.copy(
      sps.scalingLists,
      streamOfLayer(stream, sps.scaling_list_ref_layer_id).sps.scalingLists,
      SCALING_LISTS_BYTES,
    );
  }
  if (LAYERS) inheritDescription(sps);
  if (sps.timeScale === 0) {
    sps.ticksPerPicture = stream.vpsTiming(sps.video_parameter_set_id).num_units_in_tick;
    sps.timeScale = stream.vpsTiming(sps.video_parameter_set_id).time_scale;
  }
  if (stream.startsAfresh) stream.transfer.startSequence(sps.transfer);
  sps.transfer = stream.transfer.inPlaceOf(sps.transfer);
  const isSameFormat =
    memory.compare(changetype<usize>(sps), changetype<usize>(activeSequence()), offsetof<Sequence>()) === 0;
  if (!isSameFormat || hasFailed()) stream.isRunning = false;
}

export function activateParameterSets(stream: Stream): void {
  const id = stream.segment.pic_parameter_set_id;
  const stored = stream.storedPps(id);
  if (!stored.isValid) {
    damaged(ascii("a slice needs PPS %d, which has not come"), id);
    return;
  }
  if (stream.picture === null && (isIrap(stream.segment.nal_unit_type) || !stream.isRunning)) {
    activateSps(stream, stored.seq_parameter_set_id, stored.hasRangeExtension);
  } else if (stored.seq_parameter_set_id !== stream.spsId) {
    damaged(ascii("a slice needs SPS %d in the middle of a sequence that has another"), stored.seq_parameter_set_id);
  }
  if (hasFailed()) return;
  // The stages read nothing else of a PPS.
  if (stored.constrained_intra_pred_flag !== stream.pps.constrained_intra_pred_flag) awaitTrailingPicture();
  memory.copy(changetype<usize>(stream.pps), changetype<usize>(stored), PPS_BYTES);
  reconcilePps(stream.pps, stream.sps);
  if (LAYERS && stream.pps.infer_scaling_list_flag) {
    const source = streamOfLayer(stream, stream.pps.scaling_list_ref_layer_id).pps;
    memory.copy(stream.pps.scalingLists, source.scalingLists, SCALING_LISTS_BYTES);
    stream.pps.scaling_list_data_present_flag = source.scaling_list_data_present_flag;
  }
}
