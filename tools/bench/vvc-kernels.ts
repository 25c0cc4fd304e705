// Times VVC's prediction and transform kernels in both forms, on 10-bit samples that stay in the cache.
import { compileEntry } from "../../src/host/compile";
import { printTable, type Section, type Settings } from "./support";

type Kernels = Record<string, (...args: number[]) => number>;
/** An export's name, then its arguments. */
type Call = [string, ...number[]];

const ENTRY = "test/core/vvc/kernels/prediction.entry.ts";
const CALLS = 2000;
const [SOURCE, FIRST, SECOND, OUT, COEFFICIENTS, SCRATCH] = [0x21000, 0x30000, 0x34100, 0x38200, 0x40000, 0x50400];
const STRIDE = 144;
const REFERENCE = [SOURCE, 320];

function callsOf({ taps }: Kernels): Record<string, Call> {
  const [luma, affine, chroma] = [taps(0) + 80, taps(2) + 82, taps(3) + 40];
  const out = [OUT, STRIDE];
  const both = [...out, FIRST, SECOND, 16, 16];
  const transform = (size: number, coded: number): Call => [
    "inverseTransform",
    OUT,
    COEFFICIENTS,
    coded,
    coded,
    size,
    size,
    0,
    0,
    10,
  ];
  return {
    "luma interpolation 16x16": ["luma", 1, 0, ...out, FIRST, ...REFERENCE, 16, 16, luma, luma],
    "chroma interpolation 8x8": ["chroma", 1, 2, ...out, FIRST, ...REFERENCE, 8, 8, chroma, chroma],
    "affine with PROF 4x4": ["lumaSubblock", 1, OUT, ...REFERENCE, affine, affine, FIRST, SOURCE + 644],
    "resampling 16x16": ["scaled", 1, OUT, ...REFERENCE, 16, 16, 0, 0, 1536, 1536, taps(0), 8],
    "DMVR area 16x16": ["searchArea", 1, OUT, ...REFERENCE, 16, 16, 3, 5],
    "DMVR costs 16x16": ["searchCosts", OUT, FIRST, SECOND, 16, 16],
    "BDOF 16x16": ["applyBdof", ...both, 10],
    "average 16x16": ["averageBlocks", ...both, 10],
    "weighting 16x16": ["weighBlocks", ...both, 3, 5, 64, 7, 10],
    "GPM 16x16": ["blendAlongRamp", ...both, -50, 4, 8, 10],
    "angular 16x16": ["projectRows", ...out, FIRST, 16, 16, 13, 0, taps(3), 1023],
    "planar 16x16": ["predictPlanar", ...both],
    "PDPC 16x16": ["blendEdges", ...both],
    "MIP 16x16": ["predictMatrix", ...both, 2, 0, 10],
    "CCLM downsampling 16x16": ["downsampleLuma", ...out, ...REFERENCE, 16, 16, 0],
    "transform 8x8": transform(8, 8),
    "transform 32x32, 12x12 coded": transform(32, 12),
    "LFNST 8x8": ["inverseLfnst", COEFFICIENTS, 16, 16, 5, 1],
    "residual sum 16x16": ["addResidual", ...out, COEFFICIENTS + 0x1000, 16, 16, 1023],
  };
}

async function load(simd: boolean): Promise<Kernels> {
  const { instance } = await WebAssembly.instantiate(await compileEntry(ENTRY, { deep: true, simd }), {});
  const memory = instance.exports.memory as WebAssembly.Memory;
  memory.grow(8);
  const samples = new Uint16Array(memory.buffer);
  for (let i = (SOURCE - 0x1000) / 2; i < COEFFICIENTS / 2; i++) samples[i] = 400 + ((i * i) % 199);
  const kernels = instance.exports as Kernels;
  kernels.useKernelScratch(SCRATCH);
  kernels.buildTransformMatrices();
  return kernels;
}

/** The best of many rounds, which also gives the engine time to optimise. */
function nanoseconds(kernel: Kernels[string], args: number[], rounds: number): number {
  let best = Infinity;
  for (let round = 0; round < rounds; round++) {
    const start = performance.now();
    for (let call = 0; call < CALLS; call++) kernel(...args);
    best = Math.min(best, performance.now() - start);
  }
  return (best * 1e6) / CALLS;
}

export const predictionKernels: Section = async (settings: Settings): Promise<void> => {
  const forms = [await load(false), await load(true)];
  const rows = Object.keys(callsOf(forms[0])).map((label) => {
    const [scalar, simd] = forms.map((kernels) => {
      const [name, ...args] = callsOf(kernels)[label];
      return nanoseconds(kernels[name], args, 15 * settings.repeats);
    });
    return [label, scalar.toFixed(0), simd.toFixed(0), (scalar / simd).toFixed(1)];
  });
  printTable("VVC prediction kernels, with the call from JavaScript", [
    ["Kernel", "Scalar, ns", "SIMD, ns", "Gain"],
    ...rows,
  ]);
};
