// Times HEVC's kernels in both forms, on 8-bit samples that stay in the cache.
import { type KernelCall, timeKernels } from "./kernel-timing";
import type { Section } from "./support";

const [SOURCE, TARGET, HELD, SCRATCH, JOB, TAPS] = [0x21000, 0x30400, 0x34000, 0x38000, 0x3c000, 0x3c100];
const STRIDE = 128;

const CALLS: Record<string, KernelCall> = {
  "Luma 32x32, across": ["interpolateBlock", JOB, SOURCE, STRIDE, TAPS, 0],
  "Luma 32x32, down": ["interpolateBlock", JOB, SOURCE, STRIDE, 0, TAPS],
  "Luma 32x32, both": ["interpolateBlock", JOB, SOURCE, STRIDE, TAPS, TAPS],
  "Weighting 32x32": ["weighBlock", JOB, HELD, 60, 70, 4096, 13],
  "DST 4x4": ["inverseDst", HELD, SOURCE, 8, SCRATCH],
  "DCT 8x8": ["inverseDct", HELD, SOURCE, 3, 8, 8, 8, SCRATCH],
  "DCT 32x32, 8x8 coded": ["inverseDct", HELD, SOURCE, 5, 8, 8, 8, SCRATCH],
  "Residual 16x16": ["add", 8, 0, TARGET, STRIDE, SOURCE, 16],
  "Planar 16x16": ["intra", 8, 0, HELD, STRIDE, SOURCE, SOURCE, 4, 0, SCRATCH],
  "Angular 16x16, vertical": ["intra", 8, 2, HELD, STRIDE, SOURCE, SOURCE, 4, 13, SCRATCH],
  "Angular 16x16, horizontal": ["intra", 8, 3, HELD, STRIDE, SOURCE, SOURCE, 4, 13, SCRATCH],
  "Luma edge, vertical": ["lumaEdge", 8, 1, TARGET + 1032, STRIDE, 64, 8, 15, SCRATCH],
  "Luma edge, horizontal": ["lumaEdge", 8, 0, TARGET + 1032, STRIDE, 64, 8, 15, SCRATCH],
  "Chroma edge": ["chromaEdge", 8, 1, TARGET + 1032, TARGET + 1064, STRIDE, 4, 4, 15],
  "SAO bands 64x64": ["sao", 8, 0, HELD, SOURCE, STRIDE, 64, 64, 0x01020304, 0],
  "SAO edges 64x64": ["sao", 8, 1, HELD, SOURCE, STRIDE, 64, 64, 0x01020304, 2],
};

function prepare(memory: ArrayBuffer): Record<string, KernelCall> {
  // Nearly flat, so that the deblocking filters switch on.
  for (let at = 0; at < 0x2000; at++) new Uint8Array(memory, TARGET + at, 1)[0] = 100 + ((at * at) % 3);
  new Int16Array(memory, TAPS).set([-1, 4, -10, 58, 17, -5, 1, 0]);
  new Int32Array(memory, JOB).set([TARGET + 0x2000, STRIDE, HELD, SCRATCH, 32, 32, 8, 8, 0]);
  return CALLS;
}

export const hevcKernels: Section = (settings) =>
  timeKernels("HEVC kernels", "test/core/hevc/kernels.entry.ts", settings, prepare);
