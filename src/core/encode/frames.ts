// Codes a whole frame. Forecasts steer it, and when they fail it is coded again, which makes the limits a promise.

import { Status } from "../abi/status";
import { activeLimits } from "../base/arena";
import { fail, takeError } from "../base/errors";
import { outputCursor } from "../base/nal-writer";
import { maxQp } from "./codec";
import { checkOpen } from "./encoder";
import { runJobs } from "./jobs";
import { chooseLevel } from "./level";
import { coderAt } from "./memory";
import {
  dropFrame,
  finishAttempt,
  keepPicture,
  mayDropFrame,
  pictureCeiling,
  planPicture,
  refusePicture,
  startAttempt,
} from "./picture";
import { useTiles } from "./plan";
import { hasBuffer } from "./rate/buffer";
import { startCtuRates, unraisedBits } from "./rate/ctu-qp";
import { QP_PER_HALVING } from "./rate/state";
import { abandonFrame } from "./rows";
import { log2 } from "./scales";
import { insertSliceHeader } from "./slices";
import { encoderMemory, frameSource, history, Partition, plan, rate, sequence, takesRows, task } from "./state";
import { tilesFollowSliceCap, tilesNeeded } from "./tiles";

/** Codes the picture once, and returns its bits. If some were lost between threads, it returns more than there is room for. */
function attempt(qp: f32): f32 {
  startAttempt(qp);
  const data = outputCursor();
  const isWhole = runJobs();
  if (THREADS && plan().partition === Partition.Wavefronts) insertSliceHeader(coderAt(0), data);
  finishAttempt();
  const bits = f32(outputCursor() - encoderMemory().output) * 8;
  return isWhole ? bits : max(bits, rate().room * 1.25);
}

function sliceCount(): i32 {
  let count = 0;
  for (let index = 0; index < activeLimits().workers; index++) count += coderAt(index).slices;
  return count;
}

/** Gives the picture the tiles and the level that the last attempt's slices need. Returns whether it lacked either. */
function makeRoomForSlices(): bool {
  const level = sequence().level;
  const tiles = plan().tiles;
  if (tilesFollowSliceCap()) {
    const needed = tilesNeeded();
    if (task().isKey) history().keyTiles = needed;
    else history().interTiles = needed;
    if (needed > tiles) useTiles(needed);
  }
  // With no rate to choose the level by, a key picture's slices do.
  const needsSlices = !hasBuffer() && sliceCount() > plan().maxSlices;
  if (task().isKey && (plan().tiles > tiles || needsSlices)) chooseLevel(sliceCount());
  return plan().tiles > tiles || sequence().level > level;
}

/** Attempts the picture until it fits, or can get no smaller. Returns its bits. */
function attemptUntilFit(): f32 {
  const state = rate();
  let bits = attempt(state.plannedQp);
  while (task().canRepeat) {
    const unraised = max(bits, unraisedBits());
    const isOver = bits > state.budget || sliceCount() > plan().maxSlices;
    let qp = state.pictureQp;
    if (makeRoomForSlices()) startCtuRates(task().isRestart);
    else if (isOver && qp < f32(state.highestQp)) {
      state.ceiling = pictureCeiling();
      qp += floor<f32>(max(QP_PER_HALVING * log2(unraised / state.ceiling), 0)) + 1 + max(qp - f32(maxQp), 0);
      startCtuRates(false);
    } else break;
    bits = attempt(qp);
  }
  return bits;
}

/** Codes the frame in the input buffer. Returns the bytes of its access unit, 0 if it is dropped, or an error status. */
export function encodeFrame(wantsKey: bool): i32 {
  if (!checkOpen()) return takeError();
  if (ROWS || takesRows()) {
    fail(Status.Misuse, ascii("this module has room for a row, not a frame: call thimble_encode_row"));
    return takeError();
  }
  if (history().nextRow > 0) return abandonFrame(0);
  task().source = frameSource();
  task().sourceTop = 0;
  if (!planPicture(wantsKey, true)) return 0;
  const bits = attemptUntilFit();
  if (bits <= rate().room) {
    keepPicture(bits);
    return i32(outputCursor() - encoderMemory().output);
  }
  if (!mayDropFrame()) return refusePicture(bits);
  if (plan().isInPlace) history().poc = 0;
  dropFrame();
  return 0;
}
