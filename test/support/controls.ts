// A camera's controls in seeded mixes, and what a receiver makes of their streams.
import { Input } from "../../src/host/abi";
import { concatenate, NAL_SYNTAX, nalUnits } from "../../src/host/stream/nal";
import { seededRandom } from "./core";
import { clipOf, noise, scene } from "./encoding";

export const ONE_PICTURE = { pictures: 1 };
export const ROWS = { input: Input.Rows };

/** A fixed camera: detail that stays, sensor noise, and a square that crosses it. */
export function fixedCamera(grain = 3, seed = 1) {
  const random = seededRandom(seed);
  return (x, y, time, plane) => {
    if (plane > 0) return 128 + 20 * Math.sin(x / 17 + plane);
    if (Math.abs(x - 4 * time) < 8 && Math.abs(y - 40) < 8) return 220;
    return 120 + 45 * Math.sin(x / 3 + y * y * 0.004) * Math.cos(y / 4) + random(2 * grain + 1) - grain;
  };
}

/** A still picture, a cut to a busy scene, a flash of noise, and another scene. */
export function cutsAt(first, flash, second) {
  const [scenes, grain] = [[scene(1), scene(4)], noise()];
  return (x, y, time, plane) => {
    if (time < first) return 60 + x / 2 + 10 * Math.sin(y / 3);
    if (time === flash) return grain();
    return time < second ? scenes[0](x, y, time, plane) : scenes[1](x, y, 2 * time, plane);
  };
}

export const slicesOf = (codec, stream) =>
  [...nalUnits(stream)].filter((nal) => NAL_SYNTAX[codec].type(nal, 0) < (codec === "hevc" ? 32 : 12));

const temporalIdOf = (nal) => (nal[1] & 7) - 1;

/** What a relay passes on when it keeps the layers up to `highest`. */
export function thinned(codec, { units, pictures }, highest) {
  const isKept = (_, index) => temporalIdOf(slicesOf(codec, units[index])[0]) <= highest;
  const kept = [...nalUnits(concatenate(units))].filter((nal) => temporalIdOf(nal) <= highest);
  return {
    stream: concatenate(kept.flatMap((nal) => [Uint8Array.of(0, 0, 0, 1), nal])),
    pictures: pictures.filter(isKept),
  };
}

/** As `[name, makeFrames, options]`. Every second one of HEVC's is in one picture. */
export function controlCases(codec, count) {
  const random = seededRandom(15);
  const pick = (...choices) => choices[random(choices.length)];
  return Array.from({ length: count }, (_, index) => {
    const isInPlace = codec === "hevc" && index % 2 === 0;
    const preset = ["realtime", "fast", "realtime", "balanced", "best"][index % 5];
    const [width, height, depth] = [pick(72, 136, 150), pick(136, 200, 270), pick(8, 8, 10)];
    const way = pick({}, { threads: 2 }, { limits: ROWS });
    const rate = pick({ qp: 20 + random(20) }, { bitrate: 150_000 }, { qp: 26, maxBitrate: 120_000, dropFrames: true });
    const options = {
      preset,
      hash: "md5",
      ...way,
      ...rate,
      ...pick({}, {}, { sliceBytes: 400 }),
      ...pick({}, {}, { minQp: 20, maxQp: 40 }),
      ...pick({}, {}, { keyInterval: 7 }),
      ...(isInPlace
        ? { limits: { ...way.limits, ...ONE_PICTURE } }
        : { temporalLayers: 1 + random(4), longTerm: pick(true, false) }),
    };
    const before = (encoder, time) => {
      if (time === 3 && rate.bitrate) encoder.setRate({ bitrate: 300_000 });
      if (time === 6) encoder.reportLoss(encoder.report.number);
    };
    const frames = () => clipOf(width, height, preset === "best" ? 4 : 10, scene(index + 1), depth);
    return [`${width}x${height} ${depth}-bit ${JSON.stringify(options)}`, frames, { ...options, before }];
  });
}
