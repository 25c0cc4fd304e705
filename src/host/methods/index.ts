// The choices of the five methods of docs/methods.md, each tried on the same frames.
import { FILLS, PACKINGS, PADDINGS, SCHEDULES, SIF_POLICIES } from "../abi/names";
import { codedFormat, convertFrame } from "../encode/convert";
import type { EncodeOptions } from "../encode/options";
import { ThimbleError } from "../errors";
import { copyFrame, type Frame } from "../frame";
import { Reformatter } from "../pictures/reformat";
import { subframe } from "../pictures/transform";
import type { Codec } from "../stream/nal";
import { type Cost, decodeMetered, encodeMetered, overLink } from "./measure";

/** Neither side is a multiple of 8, so each padding differs; and all the choices take about a minute. */
const WINDOW = { width: 374, height: 268 };
const LEAST_SIDE = 16;
const THREADS = 2;
/** The least rate that every packing allows. */
const LINK_BITS_PER_PIXEL = 6;

/** `choice` is the flags that make it. */
export type Choice = Cost & { choice: string };

interface Method {
  title: string;
  choices(frames: Frame[], qp?: number): AsyncGenerator<Choice>;
}

function encodings(codec: Codec, choices: [string, EncodeOptions][]): Method["choices"] {
  return async function* (frames, qp) {
    for (const [choice, options] of choices) {
      yield {
        choice,
        ...(await decodeMetered(await encodeMetered(codec, frames, { qp, preset: "fast", ...options }))),
      };
    }
  };
}

export const METHODS = {
  deblocking: {
    title: `Parallel deblocking: HEVC, fast, decoded on ${THREADS} threads`,
    async *choices(frames, qp) {
      const coded = await encodeMetered("hevc", frames, { qp, preset: "fast" });
      for (const schedule of SCHEDULES.filter((name) => name !== "auto"))
        yield { choice: `--schedule ${schedule}`, ...(await decodeMetered(coded, THREADS, schedule)) };
    },
  },
  filters: {
    title: "Boundary strength, QP and SAO: HEVC",
    choices: encodings("hevc", [
      ["--preset fast", {}],
      ["--preset fast --aq", { adaptiveQp: true }],
      ["--preset realtime", { preset: "realtime" }],
    ]),
  },
  sif: {
    title: "The SIF index: VVC, balanced, limited at the top edge unless the choice says otherwise",
    choices: encodings("vvc", [
      ...SIF_POLICIES.map((sif): [string, EncodeOptions] => [`--sif ${sif}`, { sif, preset: "balanced" }]),
      ...(["left", "both"] as const).map((sifEdges): [string, EncodeOptions] => [
        `--sif strict --sif-edges ${sifEdges}`,
        { sif: "strict", sifEdges, preset: "balanced" },
      ]),
    ]),
  },
  borders: {
    title: "Picture borders: VVC, fast",
    choices: encodings("vvc", [
      ...PADDINGS.map((padding): [string, EncodeOptions] => [`--pad ${padding}`, { padding }]),
      ...FILLS.slice(1).map((fill): [string, EncodeOptions] => [`--fill ${fill}`, { fill }]),
    ]),
  },
  link: {
    title: `4:2:0 over a 4:4:4 link: DSC at ${LINK_BITS_PER_PIXEL} bits a pixel, the first frame`,
    async *choices([first]) {
      for (const packing of PACKINGS)
        yield {
          choice: `--packing ${packing}`,
          ...(await overLink(first, { packing, bitsPerPixel: LINK_BITS_PER_PIXEL })),
        };
    },
  },
} satisfies Record<string, Method>;

export type MethodName = keyof typeof METHODS;

/** The middle of a frame, as 8-bit 4:2:0 with no gaps. */
export function windowOf(frame: Frame): Frame {
  const [width, height] = [Math.min(frame.width & ~1, WINDOW.width), Math.min(frame.height & ~1, WINDOW.height)];
  if (Math.min(width, height) < LEAST_SIDE) {
    throw new ThimbleError(
      "unsupported",
      `the pictures are ${frame.width}x${frame.height}, and must have ${LEAST_SIDE} samples a side`,
    );
  }
  const part = subframe(frame, ((frame.width - width) >> 2) << 1, ((frame.height - height) >> 2) << 1, width, height);
  const coded = codedFormat(part);
  return copyFrame(
    new Reformatter().resample({ ...convertFrame(part, coded), ...coded }, { ...coded, lumaDepth: 8, chromaDepth: 8 }),
  );
}
