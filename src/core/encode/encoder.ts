// The life of a video encoder, in the part that no codec changes. Its input comes in frames.ts or rows.ts.

import { FrameReport, Settings } from "../abi/encoder";
import { Status } from "../abi/status";
import { place } from "../base/arena";
import { fail, takeError } from "../base/errors";
import { requestedLimits } from "../base/limits";
import { sampleBytes, useBitDepth } from "./block";
import { describePlanes } from "./border";
import { maxQp, startSequence } from "./codec";
import { startThreads, stopThreads } from "./jobs";
import { prepareBases } from "./kernels/forward-transform";
import { planSequence } from "./plan";
import { checkBuffer } from "./rate/buffer";
import { followNewRate, startRateControl } from "./rate/picture-qp";
import { checkRate, checkSettings, requestedSettings } from "./settings";
import {
  Areas,
  areas,
  encoderMemory,
  frameSource,
  History,
  history,
  mapColumns,
  mapRows,
  plan,
  report,
  rowSource,
  sequence,
  settings,
  task,
} from "./state";

let isOpen: bool = false;

function describeSources(): void {
  const input = encoderMemory().input;
  const coded = sequence();
  const rows = rowSource();
  rows.rowHeight = coded.ctuSize;
  rows.rows = plan().rows;
  rows.buffer = input;
  rows.bufferBytes = i32(sampleBytes((coded.width * min(coded.ctuSize, coded.height) * 3) >> 1));
  describePlanes(rows, input, coded.width, min(coded.ctuSize, coded.height));
  describePlanes(frameSource(), input, coded.width, coded.height);
}

export function openEncoder(): Status {
  closeEncoder();
  if (!checkSettings(requestedSettings(), maxQp) || !place(requestedLimits())) return takeError();
  memory.copy(changetype<usize>(settings()), changetype<usize>(requestedSettings()), offsetof<Settings>());
  if (!planSequence() || !checkBuffer()) return takeError();
  useBitDepth(settings().bitDepth);
  prepareBases();
  describeSources();
  memory.fill(changetype<usize>(history()), 0, offsetof<History>());
  memory.fill(changetype<usize>(report()), 0, offsetof<FrameReport>());
  memory.fill(changetype<usize>(areas()), 0, offsetof<Areas>());
  memory.fill(encoderMemory().motionMap, 0, usize(mapColumns() * mapRows()));
  task().substreamSizes = encoderMemory().substreamSizes;
  startSequence();
  startRateControl();
  if (THREADS) startThreads();
  isOpen = true;
  return 0;
}

export function closeEncoder(): void {
  if (THREADS && isOpen) stopThreads();
  isOpen = false;
}

export function checkOpen(): bool {
  return isOpen || fail(Status.Misuse, ascii("the encoder is not open"));
}

/** For what must not change inside a frame. */
export function checkBetweenFrames(): bool {
  if (!checkOpen()) return false;
  return history().nextRow === 0 || fail(Status.Misuse, ascii("a frame is half coded: call this after its last row"));
}

function storeRate(bitrate: i32, maxBitrate: i32, bufferSize: i32): void {
  settings().bitrate = bitrate;
  settings().maxBitrate = maxBitrate;
  settings().bufferSize = bufferSize;
}

export function setRate(qp: i32, bitrate: i32, maxBitrate: i32, bufferSize: i32): Status {
  if (!checkBetweenFrames() || !checkRate(qp, maxQp, bitrate, maxBitrate, bufferSize)) return takeError();
  const oldBitrate = settings().bitrate;
  const oldMaxBitrate = settings().maxBitrate;
  const oldBufferSize = settings().bufferSize;
  storeRate(bitrate, maxBitrate, bufferSize);
  if (checkBuffer()) {
    settings().qp = qp;
    followNewRate(max(oldBitrate, oldMaxBitrate));
  } else storeRate(oldBitrate, oldMaxBitrate, oldBufferSize);
  return takeError();
}
