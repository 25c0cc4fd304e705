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

/** Whether the device takes the format. What a picture keeps and how it is cut into tiles are judged as it comes. */
export function checkNeeds(sequence: Sequence, needs: Limits): bool {
  const limits = activeLimits();
  if (needs.width > limits.width || needs.height > limits.height || needs.area > limits.area) {
    const pattern = ascii("the pictures are %dx%d, and the limit is %dx%d");
    return fail(Status.OverLimit, pattern, needs.width, needs.height, limits.width, limits.area / max(limits.width, 1));
  }
  if (LAYERS && needs.layers > limits.layerCount) {
    return refuse(ascii("%d layers have to be decoded, and the limit is %d"), needs.layers, limits.layerCount);
  }
  const bitDepth = min(limits.bitDepth, PACKED ? 10 : DEEP ? 16 : 8);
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
  if (!TILE_LINES && !checkLineWidth(needs.lineWidth, false)) return false;
  const lineWidth = needs.lineWidth;
  needs.lineWidth = min(lineWidth, limits.lineWidth);
  const lineBytes = measureLineBuffers(needs);
  needs.lineWidth = lineWidth;
  if (limits.lineBufferBytes > 0 && lineBytes > limits.lineBufferBytes) {
    const pattern = ascii("the stream needs %d bytes of line buffers, and the limit is %d");
    return refuse(pattern, lineBytes, limits.lineBufferBytes);
  }
  return true;
}

export function checkLineWidth(width: i32, isOfTile: bool): bool {
  const limit = activeLimits().lineWidth;
  if (width <= limit) return true;
  if (isOfTile) return refuse(ascii("the widest tile is %d wide, and the line buffers %d"), width, limit);
  return refuse(ascii("the pictures are %d wide, and the line buffers %d"), width, limit);
}

export function checkRoom(count: i32, room: i32): bool {
  return count <= room || refuse(ascii("the stream keeps %d pictures, and there is room for %d"), count, room);
}

/** For one of `count` pictures kept. `verticalRange` is 0 unless it can be decoded over its reference. */
export function checkOverlap(count: i32, verticalRange: i32): bool {
  const limit = activeLimits().verticalRange;
  if (count === 1 || (verticalRange > 0 && verticalRange <= limit)) return true;
  if (verticalRange > 0) return refuse(ascii("motion may reach %d rows, and the limit is %d"), verticalRange, limit);
  const pattern = ascii(
    "the stream keeps %d pictures; to fit in one it must predict from the last picture alone, in one column of tiles, and state that motion stays within %d rows",
  );
  return refuse(pattern, count, limit);
}
