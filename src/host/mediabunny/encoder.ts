import { CustomVideoEncoder, EncodedPacket, type VideoCodec, type VideoSample } from "mediabunny";
import { type EncodeFrameOptions, Encoder } from "../encode/encoder";
import { codecOf, type EncoderConfig } from "../encode/encoder-config";
import type { FrameInput } from "../encode/frame-input";
import type { EncodeOptions } from "../encode/options";
import { unmetDemand } from "../encode/webcodecs-options";
import { type ChromaFormat, createFrame, UNKNOWN_COLOUR } from "../frame";
import { colourOf, recoloured } from "../pictures/colour-space";
import { fitsHighestLevel } from "../pictures/raw";

const MICROSECONDS = 1e6;
const CHROMA_FORMATS: Record<string, ChromaFormat> = { 420: 1, 422: 2, 444: 3 };
/** For a live source, whose frames have no duration. */
const LIVE_RATE = 30;

/** A sample that the browser keeps in a format of its own is read as RGB. Alpha, which comes last, is dropped. */
async function frameOf(sample: VideoSample): Promise<FrameInput> {
  const options = sample.format ? {} : ({ format: "RGBA" } as const);
  const data = new Uint8Array(sample.allocationSize(options));
  await sample.copyTo(data, options);
  const [, chroma, depth = 8] = /^I(4\d\d)A?(?:P(\d+))?$/.exec(sample.format ?? "") ?? [];
  const { colorSpace } = sample;
  if (!chroma) return sample.format ? { format: sample.format, data, colorSpace } : { format: "RGBA", data };
  const { width, height } = sample.visibleRect;
  const depths = { lumaDepth: Number(depth), chromaDepth: Number(depth) };
  const frame = createFrame(
    { width, height, chromaFormat: CHROMA_FORMATS[chroma], ...depths, colour: UNKNOWN_COLOUR },
    data,
  );
  return { ...frame, ...recoloured(frame, colourOf(colorSpace)) };
}

/** Give this class to Mediabunny's `registerEncoder`. Mediabunny knows HEVC, and not VVC. */
export class ThimbleEncoder extends CustomVideoEncoder {
  protected readonly options: EncodeOptions = {};
  /** Those of the samples in the encoder, in seconds, which microseconds would round. */
  private readonly times: [timestamp: number, duration: number][] = [];
  private readonly encoder: Encoder = new Encoder({
    output: ({ data, type, timestamp: microseconds }, { decoderConfig }) => {
      // The frames before this one may have been dropped.
      this.times.splice(
        0,
        this.times.findIndex(([seconds]) => seconds * MICROSECONDS === microseconds),
      );
      const [timestamp, duration] = this.times.shift() as [number, number];
      const metadata = decoderConfig && { decoderConfig: decoderConfig as VideoDecoderConfig };
      this.onPacket(new EncodedPacket(data, type, timestamp, duration), metadata);
    },
    error: (error) => this.onError(error),
  });

  /** A class to register in place of this one, which encodes with these options, such as a preset. */
  static with(options: EncodeOptions): typeof ThimbleEncoder {
    return class extends ThimbleEncoder {
      protected override readonly options: EncodeOptions = options;
    };
  }

  static override supports(codec: VideoCodec, config: VideoEncoderConfig): boolean {
    const { width, height, hardwareAcceleration } = config;
    const fits = width % 2 === 0 && height % 2 === 0 && fitsHighestLevel(width, height);
    const isOurs = codec === "hevc" && codecOf(config) === "hevc" && hardwareAcceleration !== "prefer-hardware";
    return isOurs && fits && unmetDemand(config) === undefined;
  }

  /** The encoder is configured by the first sample, which has the frame rate when the track does not. */
  init(): void {}

  async encode(sample: VideoSample, options: VideoEncoderEncodeOptions): Promise<void> {
    if (this.encoder.state === "unconfigured") this.encoder.configure(this.configFor(sample));
    const frame = await frameOf(sample);
    this.times.push([sample.timestamp, sample.duration]);
    this.encoder.encode({ ...frame, timestamp: sample.timestamp * MICROSECONDS }, options as EncodeFrameOptions);
    await this.encoder.ready;
  }

  async flush(): Promise<void> {
    if (this.encoder.state !== "unconfigured") await this.encoder.flush();
  }

  close(): void {
    this.encoder.close();
  }

  private configFor({ duration }: VideoSample): EncoderConfig {
    return {
      ...this.config,
      framerate: this.config.framerate ?? (duration > 0 ? 1 / duration : LIVE_RATE),
      preset: this.config.latencyMode === "realtime" ? "fast" : undefined,
      ...this.options,
    };
  }
}
