// Headerless frames as cameras and other programs lay them out.
import { bytesPerSample, createFrame, type Frame, type FrameFormat, samplesOf, UNKNOWN_COLOUR } from "../frame";

/** `i010` is planar with 10 bits in the low end of each word; `p010` has them in the high end, and chroma as `nv12`. */
export const RAW_LAYOUTS = ["i420", "i010", "nv12", "p010"] as const;
export type RawLayout = (typeof RAW_LAYOUTS)[number];

export function rawFormat(layout: RawLayout, width: number, height: number): FrameFormat {
  const depth = layout.endsWith("10") ? 10 : 8;
  return { width, height, chromaFormat: 1, lumaDepth: depth, chromaDepth: depth, colour: UNKNOWN_COLOUR };
}

/** Takes a frame whose planes were laid over the bytes of `layout`, which have no gaps, and gives a planar one. */
export function toPlanar(packed: Frame, layout: RawLayout): Frame {
  if (layout === "i420" || layout === "i010") return packed;
  const shift = layout === "p010" ? 6 : 0;
  const frame = createFrame(packed);
  const [from, to] = [packed, frame].map(({ planes }) =>
    planes.map((plane) => samplesOf(plane, bytesPerSample(frame)).samples),
  );
  if (shift === 0) to[0].set(from[0]);
  else for (let at = 0; at < to[0].length; at++) to[0][at] = from[0][at] >> shift;
  const count = to[1].length;
  for (let at = 0; at < 2 * count; at++) {
    to[1 + (at & 1)][at >> 1] = (at < count ? from[1][at] : from[2][at - count]) >> shift;
  }
  return frame;
}
