// Keeps parameter sets as they come, and activates those that a slice names (7.4.2.4.2).

import { Sequence, SequenceTools } from "../../abi/picture";
import { startReading } from "../../base/bit-reader";
import { activeSequence } from "../../base/decoder-state";
import { damaged, hasFailed, unsupported } from "../../base/errors";
import { isIrap, NalType } from "../syntax/nal";
import { PPS_BYTES } from "../syntax/pps";
import { SPS_BYTES } from "../syntax/sps";
import { readPps, reconcilePps } from "./headers/pps";
import { readSps } from "./headers/sps";
import { readVps } from "./headers/vps";
import { Stream } from "./stream";

/** A set is read at once, since an HEVC PPS can be read without its SPS. */
export function keepParameterSet(stream: Stream, type: NalType, rbsp: usize, size: i32): void {
  startReading(rbsp, size, type === NalType.Pps ? ascii("PPS") : ascii("SPS"));
  if (type === NalType.Vps) readVps(stream);
  else if (type === NalType.Sps) readSps(stream);
  else readPps(stream);
}

/** Only a random access point does this. If the format changes, no other picture is decoded until one has started. */
function activateSps(stream: Stream, id: i32, hasRangeExtension: bool): void {
  const sps = stream.sps;
  const stored = stream.storedSps(id);
  if (!stored.isValid) {
    damaged(ascii("a slice needs SPS %d, which has not come"), id);
    return;
  }
  memory.copy(changetype<usize>(sps), changetype<usize>(stored), SPS_BYTES);
  stream.spsId = id;
  if (sps.missingTool !== 0) unsupported(sps.missingTool);
  if (hasRangeExtension && !sps.ignoresExtensions) sps.tools |= SequenceTools.FullChroma;
  if (sps.timeScale === 0) {
    sps.ticksPerPicture = stream.vpsTiming(sps.video_parameter_set_id).num_units_in_tick;
    sps.timeScale = stream.vpsTiming(sps.video_parameter_set_id).time_scale;
  }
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
  if (stream.picture === null && isIrap(stream.segment.nal_unit_type)) {
    activateSps(stream, stored.seq_parameter_set_id, stored.hasRangeExtension);
  } else if (stored.seq_parameter_set_id !== stream.spsId) {
    damaged(ascii("a slice needs SPS %d in the middle of a sequence that has another"), stored.seq_parameter_set_id);
  }
  if (hasFailed()) return;
  memory.copy(changetype<usize>(stream.pps), changetype<usize>(stored), PPS_BYTES);
  reconcilePps(stream.pps, stream.sps);
}
