// Brings any frame to what the video encoders take: YCbCr 4:2:0 of 8 to 10 bits.

import { bytesPerSample, copyFrame, type Frame, type FrameFormat, samplesOf } from "../frame";
import { BT709, isRgb, UNSPECIFIED } from "../pictures/colour-space";
import { Reformatter } from "../pictures/reformat";
import type { Rectangle } from "./areas";

const IDENTITY = 0;
const CENTRED = 1;
const MAX_DEPTH = 10;

/** The format that frames of `source` are coded in. RGB becomes limited-range BT.709. */
export function codedFormat(source: FrameFormat): FrameFormat {
  const { width, height, frameRate, sampleAspect, chromaFormat } = source;
  const deepest = Math.max(source.lumaDepth, chromaFormat === 0 ? 0 : source.chromaDepth);
  const depth = Math.min(Math.max(deepest, 8), MAX_DEPTH);
  const colour = { ...source.colour };
  if (isRgb(source)) Object.assign(colour, { matrix: BT709, fullRange: false });
  else if (colour.matrix === IDENTITY) colour.matrix = UNSPECIFIED;
  if (chromaFormat > 1) colour.chromaLocation = chromaFormat === 3 ? CENTRED : 0;
  return { width, height, chromaFormat: 1, lumaDepth: depth, chromaDepth: depth, colour, frameRate, sampleAspect };
}

/** Resampling would spread masked samples past the edge of the encoder's mask, so they go first. */
function withoutMasked(frame: Frame, masks: Rectangle[]): Frame {
  if (masks.length === 0) return frame;
  const copy = copyFrame(frame);
  for (const [index, plane] of copy.planes.entries()) {
    const { samples, pitch } = samplesOf(plane, bytesPerSample(frame));
    const grey = 1 << ((index === 0 ? frame.lumaDepth : frame.chromaDepth) - 1);
    const [across, down] = [plane.width / frame.width, plane.height / frame.height];
    for (const { x, y, width, height } of masks) {
      const [left, right] = [Math.floor(x * across), Math.min(Math.ceil((x + width) * across), plane.width)];
      for (let row = Math.floor(y * down); row < Math.min((y + height) * down, plane.height); row++)
        samples.fill(grey, row * pitch + left, row * pitch + right);
    }
  }
  return copy;
}

/** `frame` in the coded `format`, whose size is the same and even. A frame that needs no change is given back. */
export function convertFrame(frame: Frame, format: FrameFormat, masks: Rectangle[] = []): Frame {
  const { lumaDepth, chromaDepth } = format;
  if (frame.chromaFormat === 1 && frame.lumaDepth === lumaDepth && frame.chromaDepth === chromaDepth) return frame;
  // The stream's colour is a label that the user may have chosen, so only RGB is converted to it.
  const { primaries, transfer } = format.colour;
  const masked = withoutMasked(frame, masks);
  const labelled = { ...masked, colour: { ...frame.colour, primaries, transfer } };
  return isRgb(frame) ? new Reformatter().recolour(labelled, format) : new Reformatter().resample(masked, format);
}
