// A frame in another size, chroma format, depth or colour space.
import { bytesPerSample, copyPlane, createFrame, type Frame, type FrameFormat, frameBytes, samplesOf } from "../frame";
import { Scratch } from "../io/scratch";
import { effectiveMatrix } from "./colour-space";
import { pixelModule } from "./pixel-module";

/** What a plane's samples depend on, but for colour. */
function geometry(format: FrameFormat, plane: number): string {
  const { width, height, chromaFormat, lumaDepth, chromaDepth, colour } = format;
  const own = plane === 0 ? [lumaDepth] : [chromaDepth, chromaFormat, chromaFormat < 3 && colour.chromaLocation];
  return [width, height, bytesPerSample(format), ...own].join();
}

function newFrame(format: FrameFormat, scratch: Scratch): Frame {
  return createFrame(format, scratch.take(frameBytes(format)));
}

/** Makes frames of other formats in memory of its own, so each result is good until the next of its kind. */
export class Reformatter {
  private readonly resampled: Scratch = new Scratch();
  private readonly recoloured: Scratch = new Scratch();

  /** `frame` in the size, chroma format, chroma location and depths of `format`. Its colours stay as they are. */
  resample(frame: Frame, format: FrameFormat): Frame {
    const planes = format.chromaFormat === 0 ? [0] : [0, 1, 2];
    const isKept = planes.map((plane) => geometry(frame, plane) === geometry(format, plane));
    if (isKept.every(Boolean)) return { ...format, planes: frame.planes.slice(0, planes.length) };
    const result = newFrame(format, this.resampled);
    for (const [index, plane] of result.planes.entries()) {
      if (isKept[index]) copyPlane(frame.planes[index], plane, bytesPerSample(format));
      else if (frame.planes[index]) pixelModule().scale(frame, result, index);
      else samplesOf(plane, bytesPerSample(format)).samples.fill(1 << (format.chromaDepth - 1));
    }
    return result;
  }

  /** `frame` in every respect of `format`. Primaries and transfer can change only to those of BT.709 or sRGB. */
  recolour(frame: Frame, format: FrameFormat): Frame {
    const { width, height } = frame;
    const colour = { ...format.colour, matrix: effectiveMatrix(format) };
    const whole = newFrame({ ...format, width, height, colour, chromaFormat: 3 }, this.recoloured);
    pixelModule().convert(frame, whole);
    return this.resample(whole, format);
  }
}
