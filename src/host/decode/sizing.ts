// Which of a decoder's builds a stream needs, and with how much memory.

import { type DecoderExports, type Limits, type Sequence, SequenceTools } from "../abi";
import type { Features } from "../compile/features";
import { ExportsDriver } from "../driver/exports";
import { defaultThreads, type ModuleOptions } from "../driver/options";
import { offerBuilds } from "../platform/browser-modules";
import { DECODER_BUILDS } from "../platform/embedded";
import type { Codec } from "../stream/nal";
import { type DecoderInstance, NEED_FIELDS, type Needs } from "./records";

/** Pictures smaller than this are decoded before a thread has started. */
const LEAST_THREADED_AREA = 256 * 256;
/** For each layer: one that another layer reads, and one that waits for the other layers' pictures of its moment. */
const SPARE_LAYER_PICTURES = 2;
const MAX_PICTURES = 20;
const NAL_STEP_BYTES = 1 << 18;

/** Enough to read parameter sets. The first picture then says what is needed. */
const FIRST_LIMITS: Partial<Limits> = {
  width: 8,
  height: 8,
  area: 64,
  bitDepth: 8,
  chromaFormat: 0,
  pictures: 1,
  lineWidth: 8,
  lineBufferBytes: 0,
  threads: 1,
  layers: 1,
};

export const LAYERED: Features = { deep: true, fullChroma: true, layers: true };

/** Room for a unit of this many bytes, and to spare, so that the window seldom grows. */
export function windowFor(unitBytes: number): number {
  return Math.ceil((1.25 * unitBytes + 1) / NAL_STEP_BYTES) * NAL_STEP_BYTES;
}

export function featuresFor(sequence: Sequence): { deep: boolean; fullChroma: boolean } {
  return {
    deep: Math.max(sequence.lumaDepth, sequence.chromaDepth) > 8,
    fullChroma: (sequence.tools & SequenceTools.FullChroma) !== 0,
  };
}

/** Opens a device's decoder, or the smallest of the library's that takes each sequence. */
export class Sizing {
  private readonly driver: ExportsDriver<DecoderExports>;
  private readonly isThreadCountAsked: boolean;
  private features: Features;

  constructor(codec: Codec, { build: { deep, fullChroma, ...build } = {}, ...options }: ModuleOptions) {
    offerBuilds(DECODER_BUILDS);
    this.driver = new ExportsDriver(`${codec}-dec`, { ...options, build }, defaultThreads());
    this.isThreadCountAsked = options.threads !== undefined;
    // VVC has no 8-bit profile, so a build without depth would most often be loaded only to be replaced.
    this.features = { deep: deep ?? codec === "vvc", fullChroma };
  }

  /** The limits are a device's, and never change. */
  get isFixed(): boolean {
    return this.driver.isFixed;
  }

  /** With `layers`, the library's build has every feature, since only the last layer may tell which are needed. */
  openFirst(unitBytes: number, layers: boolean = false): Promise<DecoderInstance> {
    if (layers) this.features = LAYERED;
    return this.driver.open(this.features, { ...FIRST_LIMITS, nalBytes: windowFor(unitBytes) });
  }

  /** The threads for a sequence. They never become fewer. */
  threadsFor(running: DecoderInstance, needs: Needs): number {
    const isWorthThreads = this.isThreadCountAsked || needs.area >= LEAST_THREADED_AREA;
    return Math.max(running.limits.threads, isWorthThreads ? this.driver.threads : 1);
  }

  /** A new instance when the running build lacks a feature that the sequence needs; otherwise undefined. */
  async openBetter(running: DecoderInstance, sequence: Sequence, needs: Needs): Promise<DecoderInstance | undefined> {
    if (needs.layers > 1 || running.limits.layers > 1) return this.openForLayers(running, needs);
    const [has, { deep, fullChroma }] = [this.features, featuresFor(sequence)];
    if ((!deep || has.deep) && (!fullChroma || has.fullChroma)) return undefined;
    this.features = { deep: deep || has.deep, fullChroma: fullChroma || has.fullChroma };
    return this.driver.open(this.features, {
      ...FIRST_LIMITS,
      ...needs,
      pictures: 1,
      threads: this.threadsFor(running, needs),
    });
  }

  /** A module with several layers can grow only in pictures. */
  private openForLayers(running: DecoderInstance, needs: Needs): Promise<DecoderInstance> | undefined {
    const { limits } = running;
    if (NEED_FIELDS.every((field) => field === "pictures" || needs[field] <= limits[field])) return undefined;
    const widest = Object.fromEntries(NEED_FIELDS.map((field) => [field, Math.max(needs[field], limits[field])]));
    const pictures = Math.min(needs.pictures + SPARE_LAYER_PICTURES, MAX_PICTURES);
    return this.driver.open(this.features, {
      ...FIRST_LIMITS,
      ...widest,
      pictures,
      threads: this.threadsFor(running, needs),
    });
  }
}
