// Brings any frame to what the video encoders take: YCbCr 4:2:0 of 8 to 10 bits.
import { bytesPerSample, createFrame, type Frame, type FrameFormat, planeShifts, samplesOf } from "../frame";
import { lumaWeights } from "../pictures/rgb";

const IDENTITY = 0;
const BT709 = 1;
const CENTRED = 1;
const MAX_DEPTH = 10;

function isRgb(format: FrameFormat): boolean {
  return format.rgb === true || (format.colour.matrix === IDENTITY && format.chromaFormat === 3);
}

/** The format that frames of `source` are coded in. RGB becomes limited-range BT.709. */
export function codedFormat(source: FrameFormat): FrameFormat {
  const { width, height, frameRate, sampleAspect, chromaFormat } = source;
  const deepest = Math.max(source.lumaDepth, chromaFormat === 0 ? 0 : source.chromaDepth);
  const depth = Math.min(Math.max(deepest, 8), MAX_DEPTH);
  const colour = { ...source.colour };
  if (isRgb(source)) Object.assign(colour, { matrix: BT709, fullRange: false });
  else if (colour.matrix === IDENTITY) colour.matrix = 2;
  // Halving takes the mean of neighbours, which lies between them.
  if (chromaFormat > 1) colour.chromaLocation = chromaFormat === 3 ? CENTRED : 0;
  return { width, height, chromaFormat: 1, lumaDepth: depth, chromaDepth: depth, colour, frameRate, sampleAspect };
}

/** Returns a function that gives the mean of the samples of a plane that lie under one sample of a coded plane. */
function sampler(frame: Frame, plane: number, isHalved: boolean): (x: number, y: number) => number {
  const { samples, pitch } = samplesOf(frame.planes[plane], bytesPerSample(frame));
  const [stepX, stepY] = planeShifts(frame.chromaFormat, plane).map((shift) => (isHalved ? 1 - shift : 0));
  return (x: number, y: number): number => {
    const upper = (y << stepY) * pitch + (x << stepX);
    const lower = upper + stepY * pitch;
    return (samples[upper] + samples[upper + stepX] + samples[lower] + samples[lower + stepX]) / 4;
  };
}

function rgbSampler(frame: Frame, format: FrameFormat, plane: number): (x: number, y: number) => number {
  const [red, green, blue] = (frame.rgb ? [0, 1, 2] : [2, 0, 1]).map((index) => sampler(frame, index, plane > 0));
  const [kr, kb] = lumaWeights(format);
  const kg = 1 - kr - kb;
  const isFull = frame.rgb || frame.colour.fullRange;
  const [black, span] = isFull
    ? [0, 2 ** frame.lumaDepth - 1]
    : [16, 219].map((code) => code * 2 ** (frame.lumaDepth - 8));
  const step = 2 ** (format.lumaDepth - 8);
  const [weights, range, zero] = [
    [[kr, kg, kb], 219, 16 - (219 * black) / span],
    [[-kr, -kg, 1 - kb], 112 / (1 - kb), 128],
    [[1 - kr, -kg, -kb], 112 / (1 - kr), 128],
  ][plane] as [number[], number, number];
  const [a, b, c] = weights.map((weight) => (weight * range * step) / span);
  return (x: number, y: number): number => a * red(x, y) + b * green(x, y) + c * blue(x, y) + zero * step;
}

function planeSampler(frame: Frame, format: FrameFormat, plane: number): (x: number, y: number) => number {
  if (isRgb(frame)) return rgbSampler(frame, format, plane);
  if (plane > 0 && frame.chromaFormat === 0) return () => 2 ** (format.chromaDepth - 1);
  const mean = sampler(frame, plane, plane > 0);
  const scale = 2 ** (format.lumaDepth - (plane === 0 ? frame.lumaDepth : frame.chromaDepth));
  return (x: number, y: number): number => mean(x, y) * scale;
}

/** `frame` in the coded `format`, whose size is the same and even. A frame that needs no change is given back. */
export function convertFrame(frame: Frame, format: FrameFormat): Frame {
  const { lumaDepth, chromaDepth } = format;
  if (frame.chromaFormat === 1 && frame.lumaDepth === lumaDepth && frame.chromaDepth === chromaDepth) return frame;
  const converted = createFrame(format);
  const peak = 2 ** lumaDepth - 1;
  for (const [index, plane] of converted.planes.entries()) {
    const { samples, pitch } = samplesOf(plane, bytesPerSample(format));
    const sample = planeSampler(frame, format, index);
    for (let y = 0; y < plane.height; y++) {
      for (let x = 0; x < plane.width; x++) samples[y * pitch + x] = Math.min(Math.max(sample(x, y) + 0.5, 0), peak);
    }
  }
  return converted;
}
