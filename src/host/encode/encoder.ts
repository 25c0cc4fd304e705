import { CodecQueue } from "../codec-queue";
import type { DecoderConfig } from "../decode/decoder-config";
import { ThimbleError } from "../errors";
import type { Frame, FrameFormat } from "../frame";
import { DEFAULT_RATE } from "../pictures/y4m";
import { type AreaOptions, copyAreas, type MotionMap } from "./areas";
import {
  checkConfig,
  codecOf,
  differsOnlyInRate,
  type EncoderConfig,
  isHonoured,
  knownMembers,
  sourceFormat,
} from "./encoder-config";
import { checkFrame, type FrameInput, takeFrame } from "./frame-input";
import { checkNumber, MAX_QP, MAX_WORD } from "./options";
import { type RawSei, type SeiInput, takeSei } from "./sei-input";
import { createSession, type EncoderStatistics, type Session } from "./sessions";
import { impliedOptions } from "./webcodecs-options";

export type { EncoderConfig } from "./encoder-config";

/** One access unit or one `.dsc` picture, in the shape of WebCodecs' `EncodedVideoChunk`. */
export class EncodedFrame {
  readonly type: "key" | "delta";
  /** The frame's own, in microseconds. */
  readonly timestamp: number;
  readonly duration: number | null;
  readonly data: Uint8Array;

  constructor(type: "key" | "delta", timestamp: number, duration: number | null, data: Uint8Array) {
    this.type = type;
    this.timestamp = timestamp;
    this.duration = duration;
    this.data = data;
  }

  get byteLength(): number {
    return this.data.length;
  }

  copyTo(destination: ArrayBuffer | ArrayBufferView): void {
    const view = ArrayBuffer.isView(destination) ? destination : new Uint8Array(destination);
    if (view.byteLength < this.byteLength) throw new TypeError(`the destination must hold ${this.byteLength} bytes`);
    new Uint8Array(view.buffer, view.byteOffset, view.byteLength).set(this.data);
  }
}

export interface EncodedMetadata {
  /** Comes with the first chunk of each stream, and whenever the parameter sets change. */
  decoderConfig?: DecoderConfig;
  /** HEVC and VVC, beside `decoderConfig`: the same in H.273's code points, with the depth and the frame rate. */
  format?: FrameFormat;
  /** HEVC and VVC: counts the stream's chunks from 0, for `acknowledge` and `reportLoss`. */
  frameNumber?: number;
  /** With more than one temporal layer. */
  svc?: { temporalLayerId: number };
  /** HEVC and VVC: copies the frame as decoders will show it. Call it before `output` is done. */
  reconstruction?(): Frame;
  /** HEVC and VVC: copies the map of what moved in the frame. Call it before `output` is done. */
  motionMap?(): MotionMap;
}

export interface EncodeFrameOptions extends AreaOptions {
  keyFrame?: boolean;
  /** Messages to send with this frame. A mastering display or a light level is repeated at each later key frame. */
  sei?: SeiInput[];
  /** Under `bitrateMode: "quantizer"`, the QP from this frame on. */
  hevc?: { quantizer?: number | null };
  vvc?: { quantizer?: number | null };
}

function quantizerOf(config: EncoderConfig, options: EncodeFrameOptions): number | undefined {
  const codec = codecOf(config);
  if (!codec || config.bitrateMode !== "quantizer") return undefined;
  const quantizer = options[codec]?.quantizer ?? undefined;
  checkNumber(`${codec}.quantizer`, quantizer, 0, MAX_QP[codec]);
  return quantizer;
}

export interface EncoderInit {
  /** Gets each frame's chunk before the next frame is looked at. Encoding waits for a promise that it returns. */
  output(chunk: EncodedFrame, metadata: EncodedMetadata): unknown;
  /** Gets a failure that closed the encoder. */
  error(error: Error): void;
}

/** An HEVC, VVC and DSC encoder in the shape of WebCodecs' `VideoEncoder`. It fires `dequeue` as its queue shrinks. */
export class Encoder extends CodecQueue {
  private readonly init: EncoderInit;
  private current?: { config: EncoderConfig; session: Session };

  constructor(init: EncoderInit) {
    super("encoder", init);
    this.init = init;
  }

  static async isConfigSupported(config: EncoderConfig): Promise<{ supported: boolean; config: EncoderConfig }> {
    checkConfig(config);
    try {
      await createSession(config).check();
      return { supported: isHonoured(config), config: knownMembers(config) };
    } catch (error) {
      if (!(error instanceof ThimbleError)) throw error;
      return { supported: false, config: knownMembers(config) };
    }
  }

  /** The frames that wait to be encoded. */
  get encodeQueueSize(): number {
    return this.queueSize;
  }

  /** The module's memory and size, once the first frame has been encoded. */
  get statistics(): EncoderStatistics | undefined {
    return this.current?.session.statistics;
  }

  /** Called again with only `qp`, a rate or `bufferSize` changed, the stream goes on. Otherwise a new one starts. */
  configure(given: EncoderConfig): void {
    checkConfig(given);
    this.require("configure", "unconfigured", "configured");
    const [config, old] = [{ ...given }, this.current];
    this.state = "configured";
    if (old && differsOnlyInRate(old.config, config)) {
      this.enqueue({ run: async () => old.session.setRate(config) });
      return;
    }
    const session = createSession(config);
    this.current = { config, session };
    if (old) this.enqueue({ run: async () => old.session.close(), cancel: () => old.session.close() });
    this.enqueue({ run: () => session.check() });
  }

  /** The frame is copied, so the caller may reuse or close it at once. */
  encode(input: FrameInput, options: EncodeFrameOptions = {}): void {
    this.require("encode", "configured");
    const { config, session } = this.current as { config: EncoderConfig; session: Session };
    checkFrame(input, config);
    const [qp, keyFrame] = [quantizerOf(config, options), options.keyFrame ?? false];
    const [areas, sei] = [copyAreas(options), takeSei(codecOf(config), options.sei)];
    if (config.codec === "dsc" && (areas.masks ?? areas.regions ?? areas.qpMap))
      throw new TypeError("regions and masks are not for dsc");
    if (qp !== undefined) this.enqueue({ run: async () => session.setRate({ qp }) });
    const frame = takeFrame(input, config);
    frame.catch(() => {});
    this.enqueueInput(async () => this.deliver(await frame, keyFrame, areas, sei, config, session));
  }

  /** Says that the chunks up to this `frameNumber` have arrived, but for those reported lost. */
  acknowledge(frameNumber: number): void {
    this.feedbackOn("acknowledge", frameNumber).acknowledge(frameNumber);
  }

  /** Says that this chunk is the first to be lost. The next frame to be coded, even one that waits, recovers from it. */
  reportLoss(frameNumber: number): void {
    this.feedbackOn("reportLoss", frameNumber).reportLoss(frameNumber);
  }

  private feedbackOn(method: string, frameNumber: number): NonNullable<Session["feedback"]> {
    this.require(method, "configured");
    checkNumber("frameNumber", frameNumber ?? -1, 0, MAX_WORD);
    const feedback = this.current?.session.feedback;
    if (!feedback) throw new ThimbleError("misuse", `${method} needs a chunk of HEVC or VVC to speak of`);
    return feedback;
  }

  /** Resolves when every frame so far has been given to `output`. The stream goes on. */
  flush(): Promise<void> {
    return new Promise((resolve, cancel) => {
      this.require("flush", "configured");
      this.enqueue({ run: async () => resolve(), cancel });
    });
  }

  private async deliver(
    frame: Frame,
    keyFrame: boolean,
    areas: AreaOptions,
    sei: RawSei[],
    config: EncoderConfig,
    session: Session,
  ): Promise<void> {
    const coded = await session.encode(frame, keyFrame, areas, sei);
    if (!coded) return;
    const { numerator, denominator } = sourceFormat(config, frame).frameRate ?? DEFAULT_RATE;
    const timestamp = frame.timestamp ?? Math.round((coded.index * 1e6 * denominator) / numerator);
    const { decoderConfig, format, report } = coded;
    const { temporalLayers = 1 } = { ...config, ...impliedOptions(config) };
    const chunk = new EncodedFrame(coded.isKey ? "key" : "delta", timestamp, frame.duration ?? null, coded.data);
    await this.init.output(chunk, {
      ...(decoderConfig && { decoderConfig, format }),
      ...(report && { frameNumber: report.number }),
      ...(report && temporalLayers > 1 && { svc: { temporalLayerId: report.temporalLayer } }),
      reconstruction: coded.reconstruction,
      motionMap: coded.motionMap,
    });
  }

  protected release(): void {
    this.current?.session.close();
    this.current = undefined;
  }
}
