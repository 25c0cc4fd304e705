import { bytesPerSample, copyPlane, createFrame, type Frame, samplesOf } from "../frame";

/** 4:2:0 cannot state an odd side, so the last column or row is repeated. A frame that is even is given back. */
export function padToEven(frame: Frame): Frame {
  if (frame.width % 2 === 0 && frame.height % 2 === 0) return frame;
  const padded = createFrame({ ...frame, width: (frame.width + 1) & ~1, height: (frame.height + 1) & ~1 });
  for (const [index, plane] of padded.planes.entries()) {
    const { width, height } = frame.planes[index];
    const { samples, pitch } = samplesOf(plane, bytesPerSample(frame));
    copyPlane(frame.planes[index], plane, bytesPerSample(frame));
    for (let y = 0; y < height; y++) samples[y * pitch + plane.width - 1] = samples[y * pitch + width - 1];
    samples.copyWithin((plane.height - 1) * pitch, (height - 1) * pitch, height * pitch);
  }
  return padded;
}
