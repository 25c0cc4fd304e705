// Made-up clips, and ways to encode them and look at the result.
import { Input } from "../../src/host/abi";
import { codedFormat } from "../../src/host/encode/convert";
import { FrameEncoder, prepareInstance } from "../../src/host/encode/frame-encoder";
import { rawFormat } from "../../src/host/encode/raw-formats";
import { bytesPerSample, copyFrame, createFrame, samplesOf } from "../../src/host/frame";
import { ModuleInstance } from "../../src/host/module/instance";
import { loadModule } from "../../src/host/module/load";
import { RawPacker } from "../../src/host/pictures/raw";
import { y4mHeader } from "../../src/host/pictures/y4m";
import { concatenate } from "../../src/host/stream/nal";
import { seededRandom } from "./core";

/** Frames whose samples, from 0 to 255, come from `sample(x, y, time, plane)`. `x` and `y` count luma samples. */
export function clipOf(width, height, count, sample, depth = 8) {
  const format = {
    ...rawFormat(depth > 8 ? "i010" : "i420", width, height),
    frameRate: { numerator: 30, denominator: 1 },
  };
  return Array.from({ length: count }, (_, time) => {
    const frame = createFrame(format);
    for (const [index, plane] of frame.planes.entries()) {
      const { samples, pitch } = samplesOf(plane, bytesPerSample(format));
      const step = index === 0 ? 1 : 2;
      for (let y = 0; y < plane.height; y++) {
        for (let x = 0; x < plane.width; x++) {
          samples[y * pitch + x] =
            Math.min(Math.max(sample(x * step, y * step, time, index), 0), 255.9) * 2 ** (depth - 8);
        }
      }
    }
    return frame;
  });
}

/** A textured background that drifts by fractions of a sample, hard-edged squares that cross it, and a little noise. */
export function scene(seed = 1) {
  const random = seededRandom(seed);
  return (x, y, time, plane) => {
    const [u, v] = [x - 1.25 * time + 40 * seed, y + 0.75 * time];
    const isSquare = (x + 5 * time) % 56 < 18 && (y + 3 * time + 7 * seed) % 44 < 14;
    if (isSquare) return plane === 0 ? 40 + 170 * (((x + 5 * time) >> 2) & 1) : 70 * plane;
    const texture = 50 * Math.sin(u / (5 + seed)) * Math.cos(v / 9) + 25 * Math.sin((u * v) / 300 + plane);
    return 128 + texture / (plane + 1) + random(7) - 3;
  };
}

/** A still, textured view with a sensor's noise, a square of 8x8 that is `contrast` brighter, and light that may change. */
export function fixedCamera({
  objectAt = (time) => [8 + 3 * time, 40],
  contrast = 60,
  lightAt = () => 0,
  noise = 5,
} = {}) {
  const random = seededRandom(3);
  const cover = (at, start) => Math.min(Math.max(Math.min(at + 1 - start, start + 8 - at), 0), 1);
  return (x, y, time, plane) => {
    const grain = random(2 * noise + 1) - noise;
    if (plane > 0) return 128 + 20 * Math.sin((x + 40 * plane) / 50) + grain;
    const [left, top] = objectAt(time);
    const view = 110 + 30 * Math.sin(x / 9) * Math.cos(y / 7) + 12 * Math.sin((x * y) / 400);
    return view + lightAt(time) + contrast * cover(x, left) * cover(y, top) + grain;
  };
}

export function noise(seed = 1) {
  const random = seededRandom(seed);
  return () => random(256);
}

export function y4mOf(frames) {
  const packer = new RawPacker();
  const pieces = frames.flatMap((frame) => [Buffer.from("FRAME\n"), Buffer.concat(packer.pack(frame))]);
  return Buffer.concat([Buffer.from(y4mHeader(frames[0])), ...pieces]);
}

/** An encoder whose limits are the smallest that fit, changed by `limits` as a profile would. */
export async function openEncoder(codec, first, { limits = {}, build = {}, threads = 1, ...options } = {}) {
  const features = { simd: true, threads: threads > 1, deep: first.lumaDepth > 8, ...build };
  const instance = await ModuleInstance.create(await loadModule(`${codec}-enc`, features));
  instance.setLimits({ threads, sifEdges: 1, ...limits, area: 0 });
  prepareInstance(instance, codedFormat(first), options);
  instance.setLimits(limits);
  return new FrameEncoder(instance, codec, first, options);
}

/** `before(encoder, index)` may change the encoder, and returns true to ask for a key frame. */
export async function encodeClip(codec, frames, { before, ...options } = {}) {
  const encoder = await openEncoder(codec, frames[0], options);
  const [units, pictures] = [[], []];
  try {
    for (const [index, frame] of frames.entries()) {
      units.push(encoder.encode(frame, before?.(encoder, index)).slice());
      if (units.at(-1).length > 0) pictures.push(copyFrame(encoder.reconstruction));
    }
    encoder.instance.checkGuards();
    const { memoryBytes } = encoder.instance;
    return { units, pictures, stream: concatenate(units), memoryBytes, regions: encoder.instance.regions() };
  } finally {
    encoder.close();
  }
}

/** The mean squared error of a rectangle of two 8-bit frames' luma. */
export function errorIn(frame, picture, left, top, width, height) {
  const [a, b] = [frame.planes[0], picture.planes[0]];
  let error = 0;
  for (let y = top; y < top + height; y++)
    for (let x = left; x < left + width; x++) error += (a.data[y * a.stride + x] - b.data[y * b.stride + x]) ** 2;
  return error / (width * height);
}

export function lumaPsnr(frames, pictures) {
  let [error, count] = [0, 0];
  for (const [index, frame] of frames.entries()) {
    const [a, b] = [frame, pictures[index]].map(({ planes }) => samplesOf(planes[0], bytesPerSample(frame)).samples);
    for (let at = 0; at < a.length; at++, count++) error += (a[at] - b[at]) ** 2;
  }
  return 10 * Math.log10(((2 ** frames[0].lumaDepth - 1) ** 2 * count) / error);
}

/** The most bits that wait in a buffer that drains at `bitrateAt(index)`, at 30 frames a second. */
export function peakFullness(units, bitrateAt) {
  let [fullness, peak] = [0, 0];
  for (const [index, unit] of units.entries()) {
    fullness += 8 * unit.length;
    peak = Math.max(peak, fullness);
    fullness = Math.max(0, fullness - bitrateAt(index) / 30);
  }
  return peak;
}

const PRESETS = ["realtime", "fast", "balanced", "best"];

/** Clips and options that between them reach every part of an encoder, as `[name, makeFrames, options]`. */
export function roundTripCases() {
  const cases = [];
  const add = (width, height, count, options, depth = 8, content = scene) => {
    const name = `${width}x${height} ${depth}-bit ${content.name} ${JSON.stringify(options)}`;
    cases.push([name, () => clipOf(width, height, count, content(), depth), { hash: "md5", ...options }]);
  };
  for (let qp = 0; qp <= 51; qp++) add(72, 40, 3, { qp, preset: PRESETS[qp % 4] }, qp % 3 ? 8 : 10);
  for (const preset of PRESETS) {
    for (const depth of [8, 10]) {
      add(136, 72, 4, { preset, qp: 27, adaptiveQp: depth === 8 }, depth);
      add(48, 40, 2, { preset, qp: depth === 8 ? 0 : 40 }, depth, noise);
    }
    add(16, 16, 3, { preset, hash: "crc" });
    add(40, 24, 70, { preset, flatQp: preset === "balanced", hash: "checksum" });
    add(200, 136, 3, { preset, threads: 2, bitrate: 200_000 });
    add(136, 136, 4, { preset, sliceBytes: 300, qp: 24, keyInterval: 3 });
  }
  for (const padding of ["min", "pow2", "ctu"]) {
    for (const fill of ["replicate", "constant", "wrap"])
      add(86, 70, 3, { padding, fill, preset: "fast" }, fill === "wrap" ? 10 : 8);
  }
  for (const threads of [1, 2, 3]) {
    add(790, 72, 3, { threads, preset: "fast", limits: { lineWidth: 320 } });
    add(200, 200, 2, { threads, preset: "fast", sliceBytes: 500 }, 10);
  }
  add(520, 72, 3, { threads: 2, sliceBytes: 400, bitrate: 500_000, limits: { lineWidth: 320 } }, 10);
  add(560, 72, 3, { preset: "fast", limits: { lineWidth: 288 } });
  const preset = "realtime";
  add(790, 72, 3, { preset, threads: 2, limits: { lineWidth: 320 } });
  add(560, 72, 3, { preset, limits: { lineWidth: 288, searchRange: 2 } }, 10);
  add(86, 70, 4, { preset, fill: "constant", qp: 20 });
  add(200, 200, 3, { preset, threads: 3, sliceBytes: 200 });
  const areas = {
    regions: [{ x: 70, y: 10, width: 20, height: 20, qpOffset: -9 }],
    masks: [{ x: 11, y: 11, width: 30, height: 70 }],
  };
  add(136, 72, 9, { preset, refresh: 4, ...areas, bitrate: 150_000 });
  add(200, 136, 7, { preset: "balanced", refresh: 3, threads: 2, ...areas }, 10);
  add(560, 72, 5, { preset: "fast", refresh: 100, limits: { lineWidth: 288 } });
  add(56, 200, 3, { threads: 3, preset: "fast" });
  add(200, 136, 4, { preset, sliceBytes: 300, limits: { input: Input.Rows } }, 10);
  add(86, 70, 3, { padding: "ctu", fill: "wrap", limits: { input: Input.Rows, width: 96, height: 96, area: 96 * 96 } });
  add(72, 72, 3, { padding: "ctu", limits: { width: 96, height: 96, area: 96 * 96 } });
  add(136, 72, 5, { preset: "best", limits: { references: 1, searchRange: 2 } });
  return cases;
}
