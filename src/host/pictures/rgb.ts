// Between frames and packed pixels.
import { PixelLayout } from "../abi";
import { type Alpha, bytesPerSample, createFrame, type Frame, type FrameFormat, type Plane, samplesOf } from "../frame";
import { platform } from "../platform";
import { effectiveColour, exceedsSdr, SRGB_COLOUR } from "./colour-space";
import { pixelModule } from "./pixel-module";

export type Pixels = Uint8Array | Uint8ClampedArray | Uint16Array;

/** Fills the fourth of each pixel's channels. Pixels always have colours that are not multiplied by it. */
function writeAlpha(alpha: Alpha, to: Plane, depth: number): void {
  const from = samplesOf(alpha.planes[0], bytesPerSample(alpha));
  const { samples: pixels, pitch } = samplesOf(to, depth > 8 ? 2 : 1);
  const peak = 2 ** depth - 1;
  const scale = peak / (2 ** alpha.lumaDepth - 1);
  for (let y = 0; y < alpha.height; y++) {
    for (let x = 0, at = y * pitch; x < alpha.width; x++, at += 4) {
      const opacity = Math.round(from.samples[y * from.pitch + x] * scale);
      pixels[at + 3] = opacity;
      for (let channel = at; alpha.premultiplied && opacity > 0 && channel < at + 3; channel++)
        pixels[channel] = Math.min(Math.round((pixels[channel] * peak) / opacity), peak);
    }
  }
}

/** Writes a frame as pixels of a packed `PixelLayout`. With `sdr`, HDR and wide colour become sRGB. */
export function writePixels(frame: Frame, to: Plane, layout: number, depth: number, sdr: boolean = false): void {
  const { width, height } = frame;
  const source = { ...frame, colour: effectiveColour(frame) };
  const colour = sdr && exceedsSdr(frame) ? SRGB_COLOUR : source.colour;
  pixelModule().convert(source, {
    width,
    height,
    chromaFormat: 3,
    lumaDepth: depth,
    chromaDepth: depth,
    colour,
    layout,
    planes: [to],
  });
  if (frame.alpha && layout !== PixelLayout.Rgb) writeAlpha(frame.alpha, to, depth);
}

/** Writes a frame as packed R, G and B from 0 to `peak`. With 4 channels, the fourth is its alpha. */
export function writeRgb(frame: Frame, pixels: Pixels, channels: 3 | 4, peak: number, sdr: boolean = false): void {
  const { width, height } = frame;
  const data = new Uint8Array(pixels.buffer, pixels.byteOffset, pixels.byteLength);
  const plane = { data, width, height, stride: width * channels * pixels.BYTES_PER_ELEMENT };
  writePixels(frame, plane, channels === 3 ? PixelLayout.Rgb : PixelLayout.Rgba, Math.log2(peak + 1), sdr);
}

/** Grey goes to all three planes. */
function separateRow(pixels: Pixels, channels: number, [r, g, b]: Pixels[]): void {
  const step = channels < 3 ? 0 : 1;
  for (let x = 0, at = 0; at < pixels.length; x++, at += channels) {
    r[x] = pixels[at];
    g[x] = pixels[at + step];
    b[x] = pixels[at + 2 * step];
  }
}

function rowsAt(frame: Frame, y: number): Pixels[] {
  return frame.planes.map((plane) => {
    const { samples, pitch } = samplesOf(plane, bytesPerSample(frame));
    return samples.subarray(y * pitch);
  });
}

export function rgbFormat(width: number, height: number, depth: number): FrameFormat {
  return {
    width,
    height,
    chromaFormat: 3,
    lumaDepth: depth,
    chromaDepth: depth,
    colour: { ...SRGB_COLOUR },
    rgb: true,
  };
}

/** An RGB frame from packed pixels. Alpha is dropped. */
export function frameFromPixels(pixels: Pixels, width: number, height: number, channels: number, depth: number): Frame {
  const frame = createFrame(rgbFormat(width, height, depth));
  for (let y = 0; y < height; y++)
    separateRow(pixels.subarray(y * width * channels, (y + 1) * width * channels), channels, rowsAt(frame, y));
  return frame;
}

/**
 * The newest array of pixels, unless it is huge. While it lives, malloc mostly reuses the memory of those before it. Otherwise
 * that goes back to the system, and faulting it in again takes longer than the conversion.
 */
const newest: { pixels?: Pixels } = {};
const MAX_HELD_BYTES = 32 << 20;

export function toRgba(frame: Frame, sdr?: boolean): Uint8ClampedArray<ArrayBuffer> {
  const pixels = new Uint8ClampedArray(platform.allocate(frame.width * frame.height * 4));
  writeRgb(frame, pixels, 4, 255, sdr);
  newest.pixels = pixels.length <= MAX_HELD_BYTES ? pixels : undefined;
  return pixels;
}
