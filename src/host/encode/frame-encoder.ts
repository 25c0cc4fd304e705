// One encoder module at work: each frame goes in, and its access unit comes out of the same call.

import { type EncoderExports, FrameReport, Settings, SifEdges } from "../abi";
import { type Picture, readPicture } from "../decode/records";
import { isDeviceBuild } from "../driver/choose";
import { ExportsDriver } from "../driver/exports";
import { defaultThreads } from "../driver/options";
import { ThimbleError } from "../errors";
import { copyFrame, describeFormat, type Frame, type FrameFormat, frameBytes } from "../frame";
import type { ModuleInstance } from "../module/instance";
import { offerBuilds } from "../platform/browser-modules";
import { ENCODER_BUILDS } from "../platform/embedded";
import { type Codec, concatenate } from "../stream/nal";
import { type AreaOptions, checkAreas, type MotionMap, type Rectangle, readMotionMap, setAreas } from "./areas";
import { codedFormat, convertFrame } from "./convert";
import {
  checkEncodeOptions,
  type EncodeOptions,
  policyLimits,
  type RateOptions,
  rateSettings,
  settingsFor,
} from "./options";
import { encodeByRows } from "./rows";
import { hdrSeiOf, type RawSei, SeiSchedule } from "./sei-input";

export type EncoderInstance = ModuleInstance<EncoderExports>;

const CTU_SIZE = 64;
/** Fewer coarsened CTUs than one in so many are not worth a word. */
const NOTICED_ONE_IN = 10;
/** The top edge, for a SIF policy that comes without a profile to name one. */
export const DEFAULT_SIF_EDGES: number = SifEdges.Top;

/** A wavefront runs two CTUs behind the one above it, so a small picture keeps few threads busy. */
function usefulThreads({ width, height }: FrameFormat): number {
  return Math.max(1, Math.floor(Math.min(width, 2 * height) / CTU_SIZE / 3));
}

/** Loads the module that 8-bit frames would need, where the options settle it, so that the first frame need not wait. */
export async function preloadEncoder(codec: Codec, options: EncodeOptions): Promise<void> {
  if (options.threads === undefined || isDeviceBuild(options) || options.build?.simd === false) return;
  await new ExportsDriver(`${codec}-enc`, options, 1).load({});
}

function createInstance(codec: Codec, format: FrameFormat, options: EncodeOptions): Promise<EncoderInstance> {
  const threads = Math.min(defaultThreads(), usefulThreads(format));
  offerBuilds(ENCODER_BUILDS);
  const driver = new ExportsDriver<EncoderExports>(`${codec}-enc`, options, threads);
  return driver.create({ deep: format.lumaDepth > 8 }, { threads: driver.threads, sifEdges: DEFAULT_SIF_EDGES });
}

/** Fills in a module's settings and policies. Unless its limits are a device's, they become the smallest that fit. */
export function prepareInstance(instance: EncoderInstance, format: FrameFormat, options: EncodeOptions): void {
  instance.write(Settings, instance.exports.thimble_settings(), settingsFor(format, options));
  instance.setLimits(policyLimits(options));
  if (instance.limits.area === 0) instance.check(instance.exports.thimble_fit());
}

export class FrameEncoder {
  readonly instance: EncoderInstance;
  /** The format of the stream's pictures, to which the frames are converted. */
  readonly format: FrameFormat;
  readonly threads: number;
  private readonly codec: Codec;
  private readonly takesRows: boolean;
  private onNotice?: (text: string) => void;
  private readonly seiSchedule: SeiSchedule = new SeiSchedule();
  private frames: number = 0;
  private masks: Rectangle[] = [];

  /** Opens an instance that the caller made, for frames of the `source` format. */
  constructor(instance: EncoderInstance, codec: Codec, source: FrameFormat, options: EncodeOptions = {}) {
    this.instance = instance;
    this.codec = codec;
    this.onNotice = options.onNotice;
    this.format = codedFormat(source);
    this.threads = Math.max(instance.limits.threads, 1);
    try {
      prepareInstance(instance, this.format, options);
      instance.open();
      this.setAreas(options);
    } catch (error) {
      instance.close();
      throw error;
    }
    this.takesRows = instance.exports.thimble_frame() === 0;
  }

  /** Loads the module that the options name, or the smallest of the library's that takes the format. */
  static async open(codec: Codec, source: FrameFormat, options: EncodeOptions = {}): Promise<FrameEncoder> {
    checkEncodeOptions(codec, options);
    return new FrameEncoder(await createInstance(codec, codedFormat(source), options), codec, source, options);
  }

  /** The frame's access unit, in Annex B, which is empty if the frame is dropped. It is good until the next call. */
  encode(frame: Frame, wantsKey: boolean = false, sei: RawSei[] = []): Uint8Array {
    const { instance, format } = this;
    if (frame.width !== format.width || frame.height !== format.height) {
      const formats = `is ${describeFormat(frame)}, and the stream is ${describeFormat(format)}`;
      throw new ThimbleError("unsupported", `frame ${this.frames + 1} ${formats}; --scale gives them one size`);
    }
    this.frames++;
    const key = this.sendSei(frame, sei) || wantsKey;
    const converted = convertFrame(frame, format, this.masks);
    const unit = this.takesRows ? encodeByRows(instance, converted, key) : this.encodeWhole(converted, key);
    this.noticeCoarsening();
    return unit;
  }

  /** Returns whether the messages need a key frame. */
  private sendSei(frame: Frame, given: RawSei[]): boolean {
    const { instance } = this;
    const messages = [...hdrSeiOf({ ...frame, colour: this.format.colour }), ...given];
    if (!instance.exports.thimble_sei_input) {
      if (given.length > 0) throw new ThimbleError("unsupported", "this module takes no SEI; build it again");
      return false;
    }
    const { forAny, forKey, needsKey } = this.seiSchedule.next(messages);
    const bytes = concatenate([forAny, forKey]);
    const offset = instance.check(instance.exports.thimble_sei_input(bytes.length, forKey.length));
    instance.bytes(instance.exports.thimble_output() + offset, bytes.length).set(bytes);
    return needsKey;
  }

  private encodeWhole(frame: Frame, key: boolean): Uint8Array {
    const { instance } = this;
    const { exports } = instance;
    copyFrame(frame, instance.bytes(exports.thimble_frame(), frameBytes(this.format)));
    return instance.bytes(exports.thimble_output(), instance.check(exports.thimble_encode(key ? 1 : 0)));
  }

  private noticeCoarsening(): void {
    const { ctus = 0, coarsenedCtus = 0 } = (this.onNotice && this.report) ?? {};
    if (coarsenedCtus * NOTICED_ONE_IN <= ctus) return;
    this.onNotice?.(
      `the slice cap costs quality: frame ${this.frames} has ${coarsenedCtus} of its ${ctus} CTUs coarsened`,
    );
    this.onNotice = undefined;
  }

  /** What became of the last frame that was not dropped. A module from before there was such a report gives none. */
  get report(): FrameReport | undefined {
    const address = this.instance.exports.thimble_report?.();
    return address === undefined ? undefined : this.instance.read(FrameReport, address);
  }

  /** The frames up to this number have arrived, but for those reported lost. */
  acknowledge(number: number): void {
    this.instance.check(this.instance.exports.thimble_acknowledge(number));
  }

  /** This frame is the first to be lost. The next one needs nothing that the far end lacks. */
  reportLoss(number: number): void {
    this.instance.check(this.instance.exports.thimble_report_loss(number));
  }

  /** The last frame as decoders will show it. It is a view of the module's memory, good until the next `encode`. */
  get reconstruction(): Picture {
    return readPicture(this.instance, this.instance.exports.thimble_picture())[0];
  }

  /** Takes effect from the next frame. */
  setAreas(areas: AreaOptions): void {
    checkAreas(areas);
    setAreas(this.instance, this.format, areas);
    this.masks = areas.masks ?? this.masks;
  }

  /** What moved in the last frame. It is a view of the module's memory, good until the next `encode`. */
  get motionMap(): MotionMap {
    return readMotionMap(this.instance, this.format);
  }

  /** Takes effect from the next frame, which need not be a key frame. */
  setRate(rate: RateOptions): void {
    checkEncodeOptions(this.codec, rate);
    const { qp, bitrate, maxBitrate, bufferSize } = rateSettings(rate);
    const { exports } = this.instance;
    if (maxBitrate > 0) this.instance.check(exports.thimble_set_capped_rate(qp, maxBitrate, bufferSize));
    else this.instance.check(exports.thimble_set_rate(qp, bitrate, bufferSize));
  }

  close(): void {
    this.instance.close();
  }
}
