// A function's name starts with the path of its source file, and the first pattern that matches it gives its stage.
// What the compiler has inlined counts with its caller.
import type { ModuleName } from "../compile/features";

type Patterns = [stage: string, pattern: RegExp][];

export const PARSING = "parsing";
export const PACKING = "packing and input";
export const LOOP_FILTERS: string[] = ["deblocking", "SAO", "ALF"];
const OTHER = "other";

const RECONSTRUCTION: Patterns = [
  ["SAO", /\/sao(?!-reader)[-/]/],
  ["ALF", /\/alf(?!-aps)[-/]/],
  ["luma mapping", /\/(lmcs-aps|luma-mapping|chroma-scale)\//],
  ["deblocking", /\/(deblock|filter\/|edge-stages|edge-batch)/],
  ["transforms", /\/(kernels|reconstruct)\/(transform|forward-transform|residual|lfnst)/],
  ["intra prediction", /\/(kernels|reconstruct)\/(intra|angular|planar|mip|cclm|cross-component)/],
  ["reconstruction", /\/(decode\/stages|reconstruct\/(ctu|coding-unit|canvas|in-picture)|kernels\/blocks?)\//],
  ["inter prediction", /\/(kernels|reconstruct)\//],
];

const DECODER: Patterns = [
  [PARSING, /\/hevc\/filter\/edges\//],
  ...RECONSTRUCTION,
  [PARSING, /\/(syntax|decode|motion)\/|\/base\/(\w+-reader|nal-window|emulation)/],
];

const ENCODER: Patterns = [
  ["distortion", /\/kernels\/(distortion|hadamard)/],
  [
    "motion search",
    /\/encode\/(search\/)?((quick-)?motion[^/]*|references)\/|\/realtime\/inter\/(search|chooseVector)/,
  ],
  ["rate control", /\/encode\/rate\//],
  ["quantisation", /\/(quantiser|trellis)\//],
  ["entropy coding", /-writer\/|\/encode\/(coder|bins|headers|unit-syntax|syntax)\//],
  ...RECONSTRUCTION,
  ["mode decision", /\/(hevc|vvc|encode\/search)\//],
];

const DSC: Patterns = [
  ["block search", /block-search/],
  ["colour history", /history/],
  ["rate control", /rate-control|flatness/],
  ["prediction and entropy coding", /\/(groups|group|predict|residual|multiplex|column|slice)\//],
  [PACKING, /\/(packing|components|rows|encoder|decoder)\//],
];

export const STAGES: string[] = [...new Set([...DECODER, ...ENCODER, ...DSC].map(([stage]) => stage)), OTHER];

export function stageOf(module: ModuleName, functionName: string): string {
  const patterns = module === "dsc" ? DSC : module.endsWith("-enc") ? ENCODER : DECODER;
  return patterns.find(([, pattern]) => pattern.test(functionName))?.[0] ?? OTHER;
}
