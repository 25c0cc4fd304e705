// The part of a video encoder that no codec changes: one frame goes in, and its access unit comes out at once.

import { Settings } from "../abi/encoder";
import { Status } from "../abi/status";
import { activeLimits, place } from "../base/arena";
import { writeBits, writeTrailingBits } from "../base/bit-writer";
import { fail, takeError } from "../base/errors";
import { requestedLimits } from "../base/limits";
import { outputCursor, startOutput } from "../base/nal-writer";
import { DECODED_PICTURE_HASH, hashBytes, hashPlane } from "../base/picture-hash";
import { useBitDepth } from "./block";
import { CodecRules, codecHas, maxQp, startPicture, startSeiUnit, startSequence, writeParameterSets } from "./codec";
import { startCtuRates, unraisedBits } from "./ctu-rate";
import { runJobs, startThreads, stopThreads } from "./jobs";
import { prepareBases } from "./kernels/forward-transform";
import { chooseLevel } from "./level";
import { coderAt } from "./memory";
import { planSequence } from "./plan";
import {
  bitsPerPicture,
  bufferBits,
  bufferRoom,
  changeRate,
  finishRatePicture,
  pictureQp,
  QP_PER_HALVING,
  STARVED_QP,
  startRateControl,
} from "./rate-control";
import { takePicture } from "./references";
import { exp2, log2 } from "./scales";
import { checkRate, checkSettings, requestedSettings } from "./settings";
import { insertSliceHeader } from "./slices";
import { encoderMemory, Partition, plan, settings, task } from "./state";

/** A key picture restarts the order count long before it could overflow. */
const MAX_DISTANCE: i32 = 1 << 30;

const NO_CEILING: f32 = 1e30;

let isOpen: bool = false;
/** How far the next picture is from the last key picture; 0 makes it one. */
let distance: i32 = 0;

function checkBuffer(): bool {
  if (settings().bitrate === 0 || bufferBits() >= bitsPerPicture()) return true;
  const pattern = ascii("a buffer of %d kbit is smaller than the %d kbit of one frame at this bit rate");
  return fail(Status.Misuse, pattern, settings().bufferSize, i32(ceil<f32>(bitsPerPicture() / 1000)));
}

export function openEncoder(): Status {
  closeEncoder();
  if (!checkSettings(requestedSettings(), maxQp) || !place(requestedLimits())) return takeError();
  memory.copy(changetype<usize>(settings()), changetype<usize>(requestedSettings()), offsetof<Settings>());
  if (!planSequence() || !checkBuffer()) return takeError();
  useBitDepth(settings().bitDepth);
  prepareBases();
  task().frame = encoderMemory().frame;
  task().substreamSizes = encoderMemory().substreamSizes;
  startSequence();
  startRateControl();
  if (THREADS) startThreads();
  distance = 0;
  isOpen = true;
  return 0;
}

export function closeEncoder(): void {
  if (THREADS && isOpen) stopThreads();
  isOpen = false;
}

function checkOpen(): bool {
  return isOpen || fail(Status.Misuse, ascii("the encoder is not open"));
}

export function setRate(qp: i32, bitrate: i32, bufferSize: i32): Status {
  if (!checkOpen() || !checkRate(qp, maxQp, bitrate, bufferSize)) return takeError();
  const asked = settings();
  const oldBitrate = asked.bitrate;
  const oldBufferSize = asked.bufferSize;
  asked.bitrate = bitrate;
  asked.bufferSize = bufferSize;
  const isUsable = checkBuffer();
  asked.bitrate = oldBitrate;
  asked.bufferSize = oldBufferSize;
  if (isUsable) changeRate(qp, bitrate, bufferSize);
  return takeError();
}

/** decoded_picture_hash() (H.265 D.2.20, H.274 8.8.1) */
function writePictureHash(): void {
  const type = settings().hash - 1;
  const scratch = coderAt(0).source;
  const hasFlag = codecHas(CodecRules.HashHasComponentFlag);
  startSeiUnit(true);
  writeBits(DECODED_PICTURE_HASH, 8);
  writeBits(1 + i32(hasFlag) + 3 * hashBytes(type), 8);
  writeBits(type, 8);
  if (hasFlag) writeBits(0, 8); // dph_sei_single_component_flag and reserved bits
  for (let cIdx = 0; cIdx < 3; cIdx++) {
    hashPlane(task().picture, cIdx, type, scratch);
    for (let index = 0; index < hashBytes(type); index++) writeBits(i32(load<u8>(scratch + usize(index))), 8);
  }
  writeTrailingBits();
}

/** Codes the picture once, and returns its bits. If some were lost between threads, it returns more than `room`. */
function codePicture(qp: i32, room: f32): f32 {
  const output = encoderMemory().output;
  task().wantedQp = qp;
  task().qp = min(qp, maxQp);
  startOutput(output, output + usize(activeLimits().nalBytes));
  if (task().isKey) {
    chooseLevel();
    writeParameterSets();
  }
  startPicture();
  const data = outputCursor();
  const isWhole = runJobs();
  if (THREADS && plan().partition === Partition.Wavefronts) {
    const coder = coderAt(0);
    coder.sliceColumn = coder.sliceRow = 0;
    coder.sliceData = data;
    insertSliceHeader(coder);
  }
  if (settings().hash !== 0) writePictureHash();
  const bits = f32(outputCursor() - output) * 8;
  return isWhole ? bits : max(bits, room * 1.25);
}

/** Codes the frame in the input buffer. Returns the bytes of its access unit, or an error status. */
export function encodeFrame(wantsKey: bool): i32 {
  if (!checkOpen()) return takeError();
  if (wantsKey || distance === settings().keyInterval || distance === MAX_DISTANCE) distance = 0;
  takePicture(distance);
  const capacity = f32(activeLimits().nalBytes) * 8;
  const room = min(bufferRoom(), capacity);
  const ceiling = min(bufferRoom() * 0.8, capacity * 0.95);
  const plannedQp = pictureQp(distance, maxQp);
  let qp = plannedQp;
  // A constant QP gives way only to a picture that proves too large, never to a forecast.
  startCtuRates(settings().bitrate > 0 ? ceiling : NO_CEILING, distance === 0);
  let bits = codePicture(qp, room);
  // The CTUs' QPs follow a forecast. When that fails, the picture is coded again, which is what makes the limit a promise.
  while (bits > room && qp < STARVED_QP) {
    qp += i32(QP_PER_HALVING * log2(max(bits, unraisedBits()) / ceiling)) + 1 + max(qp - maxQp, 0);
    qp = min(qp, STARVED_QP);
    startCtuRates(ceiling, false);
    bits = codePicture(qp, room);
  }
  if (bits > room) {
    distance = 0;
    const pattern =
      room < capacity
        ? ascii("the bit rate is too low: this frame takes at least %d bytes, and the buffer has room for %d")
        : ascii("this frame takes at least %d bytes, and the output holds %d");
    fail(Status.OverLimit, pattern, i32(bits / 8), i32(room / 8));
    return takeError();
  }
  const plannedBits = max(bits, unraisedBits()) * exp2(f32(min(qp - plannedQp, 24)) / QP_PER_HALVING);
  finishRatePicture(distance++, bits, plannedBits);
  return i32(outputCursor() - encoderMemory().output);
}
