import { DscDecoder } from "../../src/host/dsc/picture-decoder";
import { DscEncoder } from "../../src/host/dsc/picture-encoder";
import { bytesPerSample, createFrame, samplesOf, UNKNOWN_COLOUR } from "../../src/host/frame";
import { ByteReader } from "../../src/host/io/byte-reader";
import { seededRandom } from "./core";

export { psnr } from "../../tools/bench/dsc-frames";

/** The scalar build with guards, which the library checks after every picture. */
export const GUARDED = { threads: 1, build: { simd: false, guards: true, optimize: false } };
export const PLAIN = { threads: 1 };

export const CONTENTS = ["flat", "ramp", "pattern", "noise", "extremes", "grain"];

function sampleOf(content, x, y, plane, peak, random) {
  if (content === "flat") return (peak * (plane + 1)) >> 2;
  if (content === "ramp") return Math.min(((x * (plane + 1) + y) * peak) >> 9, peak);
  if (content === "pattern") return (x % (5 + (y >> 4)) < 2 ? peak - plane : peak >> (plane + 2)) ^ (y & 1);
  if (content === "noise") return random(peak + 1);
  if (content === "extremes") return random(2) * peak;
  return (peak >> 1) + ((x + y) & 31) + random(peak >> 4);
}

/** `sampling` is "rgb", 444, 422 or 420. The content "mix" is patches of all the others. */
export function testFrame({ width, height, sampling = "rgb", depth = 8, content = "mix", seed = 1 }) {
  const chromaFormat = { 420: 1, 422: 2 }[sampling] ?? 3;
  const format = { width, height, chromaFormat, lumaDepth: depth, chromaDepth: depth, colour: UNKNOWN_COLOUR };
  const frame = createFrame({ ...format, rgb: sampling === "rgb" });
  const random = seededRandom(seed);
  frame.planes.forEach((plane, index) => {
    const { samples } = samplesOf(plane, bytesPerSample(frame));
    for (let y = 0; y < plane.height; y++) {
      for (let x = 0; x < plane.width; x++) {
        const patch = Math.floor((x * width) / plane.width / 40) + 2 * Math.floor((y * height) / plane.height / 16);
        const kind = content === "mix" ? CONTENTS[(patch + seed) % CONTENTS.length] : content;
        samples[y * plane.width + x] = sampleOf(kind, x, y, index, 2 ** depth - 1, random);
      }
    }
  });
  return frame;
}

export async function encode(frame, options = {}) {
  const encoder = new DscEncoder({ ...PLAIN, ...options });
  return encoder.encode(frame).finally(() => encoder.close());
}

/** `frame` is the first of `frames`. */
export async function decode(source, options = {}) {
  const [frames, warnings] = [[], []];
  const decoder = new DscDecoder({ ...PLAIN, ...options, onWarning: ({ message }) => warnings.push(message) });
  try {
    for await (const frame of decoder.decode(await ByteReader.open(source))) frames.push(frame);
  } finally {
    decoder.close();
  }
  return { frame: frames[0], frames, warnings };
}

export function bytesOf(frame) {
  return Buffer.concat(frame.planes.map(({ data }) => data));
}

/** A frame and options from all that DSC allows, with a rate that suits the format. */
export function randomCase(random) {
  const pick = (choices) => choices[random(choices.length)];
  const sampling = pick(["rgb", "rgb", 444, 422, 420]);
  const version = sampling !== 420 && random(4) === 0 ? "1.1" : "1.2";
  const depth = pick(version === "1.1" ? [8, 10, 12] : [8, 8, 10, 12, 14, 16]);
  const simple422 = sampling === 422 && (version === "1.1" || random(3) === 0);
  const halves = sampling === 420 || (sampling === 422 && !simple422) ? 2 : 1;
  const most = Math.min(depth * (sampling === 422 && !simple422 ? 4 : 3), 63);
  const rate = pick([96, 128, 192, 96 + random(160), 96 + random(most * 16 - 95), most * 16]);
  const even = (size) => (sampling === 420 || sampling === 422 ? size + (size & 1) : size);
  const [width, height] = [even(1 + random(pick([8, 60, 260]))), even(1 + random(pick([8, 80])))];
  const options = {
    bitsPerPixel: Math.floor(rate / halves) / 16,
    version,
    simple422,
    variableRate: random(4) === 0,
    blockPrediction: random(4) > 0,
    lineDepth: random(2) ? undefined : 8 + random(6),
    sliceWidth: random(2) ? undefined : 6 * (1 + random(20)) + 2 * random(3) * (rate >= 160),
  };
  const picture = { width, height, sampling, depth, content: pick([...CONTENTS, "mix", "mix"]), seed: random(1000) };
  return { picture, options };
}
