// Times VVC's prediction and transform kernels in both forms, on 10-bit samples that stay in the cache.
import { type KernelCall, type Kernels, timeKernels } from "./kernel-timing";
import type { Section } from "./support";

const ENTRY = "test/core/vvc/kernels/prediction.entry.ts";
const [SOURCE, FIRST, SECOND, OUT, COEFFICIENTS, SCRATCH] = [0x21000, 0x30000, 0x34100, 0x38200, 0x40000, 0x50400];
const STRIDE = 144;
const REFERENCE = [SOURCE, 320];

function callsOf({ taps }: Kernels): Record<string, KernelCall> {
  const [luma, affine, chroma] = [taps(0) + 80, taps(2) + 82, taps(3) + 40];
  const out = [OUT, STRIDE];
  const both = [...out, FIRST, SECOND, 16, 16];
  const transform = (size: number, coded: number): KernelCall => [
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
    "luma interpolation 16x16": ["luma", 1, 1, ...out, FIRST, ...REFERENCE, 16, 16, luma, luma],
    "chroma interpolation 8x8": ["chroma", 1, 2, ...out, FIRST, ...REFERENCE, 8, 8, chroma, chroma],
    "affine with PROF 4x4": ["lumaSubblock", 1, OUT, ...REFERENCE, affine, affine, FIRST, SOURCE + 644],
    "resampling 16x16": ["scaled", 1, OUT, ...REFERENCE, 16, 16, 0, 0, 1536, 1536, taps(0), 8],
    "DMVR area 16x16": ["searchArea", 1, OUT, ...REFERENCE, 16, 16, 3, 5],
    "DMVR costs 16x16": ["searchCosts", OUT, FIRST, SECOND, STRIDE, 16, 16],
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

function prepare(memory: ArrayBuffer, kernels: Kernels): Record<string, KernelCall> {
  const samples = new Uint16Array(memory);
  for (let i = (SOURCE - 0x1000) / 2; i < COEFFICIENTS / 2; i++) samples[i] = 400 + ((i * i) % 199);
  kernels.useKernelScratch(SCRATCH);
  kernels.buildTransformMatrices();
  return callsOf(kernels);
}

export const predictionKernels: Section = (settings) => timeKernels("VVC prediction kernels", ENTRY, settings, prepare);
