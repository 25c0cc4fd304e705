// Brings a frame to a form that DSC has, without losing anything.
import { bytesPerSample, type ChromaFormat, createFrame, type Frame, type Plane, samplesOf } from "../frame";

function copyDeeper(from: Plane, fromBytes: number, to: Plane, toBytes: number, shift: number): void {
  const [source, target] = [samplesOf(from, fromBytes), samplesOf(to, toBytes)];
  for (let y = 0; y < to.height; y++) {
    for (let x = 0; x < to.width; x++)
      target.samples[y * target.pitch + x] = source.samples[y * source.pitch + x] << shift;
  }
}

/** Grey pictures get neutral chroma, in the smallest format that their size allows. */
function chromaFormatFor({ chromaFormat, width, height }: Frame): ChromaFormat {
  return chromaFormat || ((width | height) & 1 ? 3 : 1);
}

/** DSC has one even depth for all components, no 4:0:0, and RGB in that order only. Other frames come back as they are. */
export function codableFrame(frame: Frame): Frame {
  const [green, blue, red] = frame.planes;
  const isGbr = !frame.rgb && frame.chromaFormat === 3 && frame.colour.matrix === 0;
  const depths = [frame.lumaDepth, frame.chromaFormat === 0 ? frame.lumaDepth : frame.chromaDepth];
  const depth = Math.max(8, ...depths.map((bits) => bits + (bits & 1)));
  let { planes } = frame;
  if (isGbr) planes = [red, green, blue];
  if (frame.chromaFormat !== 0 && depths.every((bits) => bits === depth))
    return { ...frame, planes, rgb: frame.rgb || isGbr };

  const even = createFrame({
    ...frame,
    chromaFormat: chromaFormatFor(frame),
    lumaDepth: depth,
    chromaDepth: depth,
    rgb: frame.rgb || isGbr,
  });
  for (const [index, plane] of even.planes.entries()) {
    const isLuma = index === (isGbr ? 1 : 0);
    if (planes[index])
      copyDeeper(planes[index], bytesPerSample(frame), plane, bytesPerSample(even), depth - depths[isLuma ? 0 : 1]);
    else samplesOf(plane, bytesPerSample(even)).samples.fill(1 << (depth - 1));
  }
  return even;
}
