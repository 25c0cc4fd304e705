// One configuration's stream, for each kind of codec.
import type { FrameReport } from "../abi";
import { DscEncoder } from "../dsc/picture-encoder";
import { ThimbleError } from "../errors";
import { copyFrame, type Frame, type FrameFormat } from "../frame";
import type { AreaOptions, MotionMap } from "./areas";
import { ChunkFraming, type Framed } from "./chunk-framing";
import { codecOf, type EncoderConfig, sourceFormat } from "./encoder-config";
import { FrameEncoder } from "./frame-encoder";
import type { RateOptions } from "./options";
import { rawFormat } from "./raw-formats";
import type { RawSei } from "./sei-input";
import { impliedOptions, unmetDemand } from "./webcodecs-options";

export interface EncoderStatistics {
  memoryBytes: number;
  moduleBytes: number;
}

interface Coded extends Framed {
  /** The frame's place in the stream, from 0. */
  index: number;
  isKey: boolean;
  format?: FrameFormat;
  report?: FrameReport;
  reconstruction?(): Frame;
  motionMap?(): MotionMap;
}

export interface Session {
  readonly statistics: EncoderStatistics | undefined;
  /** Throws if the configuration cannot work, as far as that is known before the first frame. */
  check(): Promise<void>;
  setRate(rate: RateOptions): void;
  /** What takes the far end's word on which frames arrived, once one has been coded. */
  readonly feedback?: Pick<FrameEncoder, "acknowledge" | "reportLoss">;
  /** Undefined if the frame is dropped, or the session was closed meanwhile. */
  encode(frame: Frame, key: boolean, areas: AreaOptions, sei: RawSei[]): Promise<Coded | undefined>;
  close(): void;
}

/** Its module opens at the first frame, which gives the bit depth and the colour. */
class VideoSession implements Session {
  private readonly config: EncoderConfig;
  private readonly framing: ChunkFraming;
  private encoder?: FrameEncoder;
  private isClosed: boolean = false;
  private frames: number = 0;

  constructor(config: EncoderConfig) {
    const codec = codecOf(config) ?? "hevc";
    this.config = { ...config, ...impliedOptions(config) };
    this.framing = new ChunkFraming(codec, config[codec]?.format !== codec);
  }

  get statistics(): EncoderStatistics | undefined {
    const instance = this.encoder?.instance;
    return instance && { memoryBytes: instance.memoryBytes, moduleBytes: instance.moduleBytes };
  }

  get feedback(): FrameEncoder | undefined {
    return this.encoder;
  }

  async check(): Promise<void> {
    const { width, height, target, threads } = this.config;
    (await this.open(rawFormat("i420", width, height), target === undefined ? 1 : threads)).close();
  }

  setRate({ qp, bitrate, maxBitrate, bufferSize }: RateOptions): void {
    const rate = { qp, bitrate, maxBitrate, bufferSize, ...impliedOptions(this.config) };
    Object.assign(this.config, rate);
    this.encoder?.setRate(rate);
  }

  async encode(frame: Frame, key: boolean, areas: AreaOptions, sei: RawSei[]): Promise<Coded | undefined> {
    this.encoder ??= await this.open(frame, this.config.threads);
    if (this.isClosed) return void this.encoder.close();
    const { encoder } = this;
    encoder.setAreas(areas);
    const [index, unit] = [this.frames++, encoder.encode(frame, key, sei)];
    if (unit.length === 0) return undefined;
    const { format, report } = this.encoder;
    const framed = this.framing.frame(unit, format);
    const picture = this.encoder.reconstruction;
    const checkCurrent = (name: string): void => {
      if (this.frames === index + 1) return;
      throw new ThimbleError("misuse", `${name}() came after the next frame; call it before output is done`);
    };
    return {
      index,
      report,
      isKey: picture.key === true,
      ...framed,
      format,
      reconstruction(): Frame {
        checkCurrent("reconstruction");
        return copyFrame(picture);
      },
      motionMap(): MotionMap {
        checkCurrent("motionMap");
        return { ...encoder.motionMap, data: encoder.motionMap.data.slice() };
      },
    };
  }

  close(): void {
    this.isClosed = true;
    this.encoder?.close();
  }

  private open(first: FrameFormat, threads: number | undefined): Promise<FrameEncoder> {
    const { config } = this;
    const codec = codecOf(config);
    if (!codec) throw new ThimbleError("unsupported", `there is no encoder for the codec "${config.codec}"`);
    const unmet = unmetDemand(config);
    if (unmet) throw new ThimbleError("unsupported", unmet);
    return FrameEncoder.open(codec, sourceFormat(config, first), { ...config, threads });
  }
}

class DscSession implements Session {
  private readonly encoder: DscEncoder;
  private isClosed: boolean = false;
  private frames: number = 0;

  constructor({ dsc, target, wasm, threads, build }: EncoderConfig) {
    this.encoder = new DscEncoder({ ...dsc, target, wasm, threads, build });
  }

  get statistics(): EncoderStatistics | undefined {
    return this.encoder.statistics;
  }

  /** What DSC can code depends on the frames' format. */
  async check(): Promise<void> {}

  /** The rate is that of `dsc.bitsPerPixel`. */
  setRate(): void {}

  async encode(frame: Frame): Promise<Coded | undefined> {
    const data = await this.encoder.encode(frame);
    if (this.isClosed) return void this.encoder.close();
    const decoderConfig = { codec: "dsc", codedWidth: frame.width, codedHeight: frame.height };
    return { index: this.frames++, isKey: true, data, ...(this.frames === 1 && { decoderConfig }) };
  }

  close(): void {
    this.isClosed = true;
    this.encoder.close();
  }
}

export function createSession(config: EncoderConfig): Session {
  return config.codec === "dsc" ? new DscSession(config) : new VideoSession(config);
}
