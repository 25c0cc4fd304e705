// Whether a sequence fits the device, judged by its real sizes and never by its declared level.

import { Limits } from "../abi/limits";
import { Sequence, SequenceTools } from "../abi/picture";
import { Status } from "../abi/status";
import { activeLimits, measureLineBuffers } from "./arena";
import { layers } from "./decoder-state";
import { fail } from "./errors";

/** Sets `needs` to the smallest limits that take `sequence`. */
export function describeNeeds(sequence: Sequence, needs: Limits): void {
  memory.copy(changetype<usize>(needs), changetype<usize>(activeLimits()), offsetof<Limits>());
  needs.width = needs.lineWidth = sequence.codedWidth;
  needs.height = sequence.codedHeight;
  needs.area = sequence.codedWidth * sequence.codedHeight;
  needs.bitDepth = sequence.bitDepth;
  needs.chromaFormat = sequence.chromaFormat;
  needs.pictures = sequence.pictures;
  if (!LAYERS) return;
  const choice = layers().choice;
  needs.layers = max(choice.count, 1);
  needs.width = needs.lineWidth = max(needs.width, choice.width);
  needs.height = max(needs.height, choice.height);
  needs.area = needs.width * needs.height;
  needs.bitDepth = max(needs.bitDepth, choice.bitDepth);
  needs.chromaFormat = max(needs.chromaFormat, choice.chromaFormat);
  needs.pictures = max(needs.pictures, choice.pictures);
}

function chromaName(chromaFormat: i32): i32 {
  if (chromaFormat < 2) return i32(chromaFormat === 0 ? ascii("4:0:0") : ascii("4:2:0"));
  return i32(chromaFormat === 2 ? ascii("4:2:2") : ascii("4:4:4"));
}

function refuse(pattern: usize, needed: i32, allowed: i32): bool {
  return fail(Status.OverLimit, pattern, needed, allowed);
}

/** `picturesThatFit` is how many of the sequence's pictures the pool has room for. */
export function checkNeeds(sequence: Sequence, needs: Limits, picturesThatFit: i32): bool {
  const limits = activeLimits();
  if (needs.width > limits.width || needs.height > limits.height || needs.area > limits.area) {
    const pattern = ascii("the pictures are %dx%d, and the limit is %dx%d");
    return fail(Status.OverLimit, pattern, needs.width, needs.height, limits.width, limits.area / max(limits.width, 1));
  }
  if (LAYERS && needs.layers > limits.layerCount) {
    return refuse(ascii("%d layers have to be decoded, and the limit is %d"), needs.layers, limits.layerCount);
  }
  const bitDepth = DEEP ? limits.bitDepth : min(limits.bitDepth, 8);
  if (needs.bitDepth > bitDepth) {
    return refuse(ascii("the samples have %d bits, and the limit is %d"), needs.bitDepth, bitDepth);
  }
  const chromaFormat = FULL_CHROMA ? limits.chromaFormat : min(limits.chromaFormat, 1);
  if (needs.chromaFormat > chromaFormat) {
    const pattern = ascii("the pictures are %s, and the limit is %s");
    return refuse(pattern, chromaName(needs.chromaFormat), chromaName(chromaFormat));
  }
  if (!FULL_CHROMA && (sequence.tools & SequenceTools.FullChroma) !== 0) {
    return refuse(ascii("the stream uses range extension or 4:4:4 tools, which this build leaves out"), 0, 0);
  }
  if (needs.lineWidth > limits.lineWidth) {
    return refuse(ascii("the pictures are %d wide, and the line buffers %d"), needs.lineWidth, limits.lineWidth);
  }
  const lineBytes = measureLineBuffers(needs);
  if (limits.lineBufferBytes > 0 && lineBytes > limits.lineBufferBytes) {
    const pattern = ascii("the stream needs %d bytes of line buffers, and the limit is %d");
    return refuse(pattern, lineBytes, limits.lineBufferBytes);
  }
  if (needs.pictures <= picturesThatFit) return true;
  return refuse(ascii("the stream keeps %d pictures, and there is room for %d"), needs.pictures, picturesThatFit);
}
