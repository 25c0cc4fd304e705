// Small frames of any format.
import { DecodedFrame } from "../../src/host";
import { bytesPerSample, createFrame, samplesOf, UNKNOWN_COLOUR } from "../../src/host/frame";

/** `sample` gets the plane, x and y. */
export function drawnFrame({ depth = 8, colour = {}, ...format }, sample) {
  const depths = { lumaDepth: depth, chromaDepth: depth };
  const frame = createFrame({
    width: 8,
    height: 6,
    chromaFormat: 1,
    ...depths,
    ...format,
    colour: { ...UNKNOWN_COLOUR, ...colour },
  });
  for (const [index, plane] of frame.planes.entries()) {
    const { samples } = samplesOf(plane, bytesPerSample(frame));
    for (let at = 0; at < samples.length; at++)
      samples[at] = sample(index, at % plane.width, Math.floor(at / plane.width));
  }
  return new DecodedFrame(frame);
}

export const samplesIn = (frame, plane = 0) => [...samplesOf(frame.planes[plane], bytesPerSample(frame)).samples];

export function assertNear(values, expected, tolerance, what = "") {
  const at = [...expected].findIndex((value, index) => !(Math.abs(values[index] - value) <= tolerance));
  if (at >= 0) throw new Error(`${what} value ${at} is ${values[at]}, and should be ${expected[at]}`);
}

/** An ICC profile that holds only the red and green colorants: X and Y of each. */
export function iccProfile([redX, redY, greenX, greenY]) {
  const bytes = Buffer.alloc(196);
  bytes.write("RGB ", 16);
  bytes.writeUInt32BE(2, 128);
  for (const [index, [tag, x, y]] of [
    ["rXYZ", redX, redY],
    ["gXYZ", greenX, greenY],
  ].entries()) {
    bytes.write(tag, 132 + 12 * index);
    bytes.writeUInt32BE(156 + 20 * index, 136 + 12 * index);
    bytes.writeInt32BE(Math.round(x * 65536), 164 + 20 * index);
    bytes.writeInt32BE(Math.round(y * 65536), 168 + 20 * index);
  }
  return bytes;
}

export const DISPLAY_P3 = iccProfile([0.51512, 0.2412, 0.29198, 0.69225]);
