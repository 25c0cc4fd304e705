// Times the kernels of VVC's loop filters, in both forms, on one 128 by 128 block of 10-bit samples.
import { bestNanoseconds, bothForms, instantiate, type Kernels } from "./kernel-timing";
import { printTable, type Section, type Settings } from "./support";

const ENTRY = "test/core/vvc/filter/kernels.entry.ts";
const SIDE = 128;
const STRIDE = 2 * SIDE;
const PAGE = 65536;
const [PICTURE, PATCH, FILTER, CHOICES, CURVE, LIST] = [2, 4, 6, 7, 8, 9].map((page) => page * PAGE);

/** Each job sets up its input, and returns what to time. */
type Job = (kernels: Kernels, words: Int32Array, halves: Int16Array) => () => void;

function inSteps(step: number, run: (y: number) => void): () => void {
  return () => {
    for (let y = 0; y < SIDE; y += step) run(y);
  };
}

function lumaEdges(length: number, vertical: number): Job {
  return (kernels, words) => {
    let end = LIST;
    for (let across = 8; across < SIDE; across += 16) {
      for (let along = 0; along < SIDE; along += 4, end += 8) {
        const at = PICTURE + (vertical ? along * STRIDE + 2 * across : across * STRIDE + 2 * along);
        words.set([at, 20 + (200 << 16) + length * 0x02000200], end / 4);
      }
    }
    const split = length > 3 ? end : LIST;
    return () => kernels.lumaEdges(LIST, split, split, end, vertical);
  };
}

function alf(isLuma: boolean, clipped: number): Job {
  return (kernels, words, halves) => {
    halves.fill(2, FILTER / 2, FILTER / 2 + 16).fill(clipped ? 32 : 1024, FILTER / 2 + 16, FILTER / 2 + 32);
    words.fill(FILTER, CHOICES / 4, CHOICES / 4 + SIDE / 4);
    if (!isLuma) return () => kernels.chromaAlf(PICTURE, PATCH, SIDE, SIDE, FILTER, 0, clipped);
    const row = kernels.patchStride();
    return inSteps(4, (y) => kernels.lumaAlf(PICTURE + y * STRIDE, PATCH + y * row, SIDE, 4, CHOICES, 0, clipped));
  };
}

function mapping(forward: boolean): Job {
  return (kernels) => {
    if (forward) for (let piece = 0; piece < 16; piece++) kernels.setEvenPiece(CURVE, 10, piece, 60 * piece, 60);
    else kernels.setCurvePiece(CURVE, 10, 0, 1024, 0, 2048);
    return () => kernels.mapLuma(PICTURE, PATCH, SIDE, SIDE, CURVE);
  };
}

const JOBS: Record<string, Job> = {
  "Luma deblocking, vertical edges 16 apart": lumaEdges(3, 1),
  "Luma deblocking, horizontal edges 16 apart": lumaEdges(3, 0),
  "Long luma deblocking, vertical": lumaEdges(7, 1),
  "Long luma deblocking, horizontal": lumaEdges(7, 0),
  "ALF classes, summing each gradient twice": (kernels) =>
    inSteps(4, (y) => kernels.classes(CHOICES, PATCH + y * kernels.patchStride(), SIDE / 4, 2, FILTER)),
  "Luma ALF": alf(true, 0),
  "Luma ALF, clipped": alf(true, 1),
  "Chroma ALF": alf(false, 0),
  "Chroma ALF, clipped": alf(false, 1),
  "Cross-component ALF": (kernels) =>
    inSteps(1, (y) => kernels.crossAlf(PICTURE + y * STRIDE, PATCH, SIDE, 2, 1, FILTER)),
  "LMCS, inverse": mapping(false),
  "LMCS, forward": mapping(true),
};

function nanosecondsPerSample(form: WebAssembly.Module, job: Job, settings: Settings): string {
  const { kernels, memory } = instantiate(form);
  const halves = new Int16Array(memory);
  for (let at = PICTURE / 2; at < FILTER / 2; at++) halves[at] = 500 + (at % 7 === 0 ? 1 : 0);
  kernels.usePicture(STRIDE, 10);
  return (bestNanoseconds(job(kernels, new Int32Array(memory), halves), settings) / SIDE ** 2).toFixed(2);
}

export const vvcFilterKernels: Section = async (settings) => {
  const forms = await bothForms(ENTRY);
  const rows = Object.entries(JOBS).map(([name, job]) => [
    name,
    ...forms.map((form) => nanosecondsPerSample(form, job, settings)),
  ]);
  printTable("VVC loop filter kernels, ns per sample", [["Kernel", "Scalar", "SIMD"], ...rows]);
};
