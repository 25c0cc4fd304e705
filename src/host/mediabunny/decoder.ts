import {
  CustomVideoDecoder,
  type EncodedPacket,
  VIDEO_SAMPLE_PIXEL_FORMATS,
  type VideoCodec,
  VideoSample,
  type VideoSamplePixelFormat,
} from "mediabunny";
import type { DecodedFrame } from "../decode/decoded-frame";
import { Decoder } from "../decode/decoder";
import { codecOf } from "../decode/decoder-config";

const MICROSECONDS = 1e6;

/** Mediabunny has no name for luma alone or for unusual depths, so those go as RGBA. */
function toSample(frame: DecodedFrame): VideoSample {
  const { width: codedWidth, height: codedHeight, displayWidth, displayHeight } = frame;
  const timing = { timestamp: frame.timestamp / MICROSECONDS, duration: frame.duration / MICROSECONDS };
  const init = { codedWidth, codedHeight, displayWidth, displayHeight, ...timing };
  const format = frame.format as VideoSamplePixelFormat;
  if (!VIDEO_SAMPLE_PIXEL_FORMATS.includes(format) || frame.lumaDepth !== frame.chromaDepth) {
    return new VideoSample(frame.toRgba(), { ...init, format: "RGBA" });
  }
  const bytes = new Uint8Array(frame.allocationSize());
  void frame.copyTo(bytes);
  return new VideoSample(bytes, { ...init, format, colorSpace: frame.colorSpace });
}

/** Give this class to Mediabunny's `registerDecoder`. Mediabunny knows HEVC, and not VVC. */
export class ThimbleDecoder extends CustomVideoDecoder {
  private readonly decoder: Decoder = new Decoder({
    output: (frame) => this.onSample(toSample(frame)),
    error: (error) => this.onError(error),
    // Mediabunny stops at an error, and a concealed frame is still worth showing.
    warning: () => {},
  });

  static override supports(codec: VideoCodec, config: VideoDecoderConfig): boolean {
    return codec === "hevc" && codecOf(config) === "hevc";
  }

  init(): void {
    this.decoder.configure({ ...this.config, borrow: true });
  }

  decode(packet: EncodedPacket): Promise<void> {
    this.decoder.decode({
      data: packet.data,
      timestamp: packet.microsecondTimestamp,
      duration: packet.microsecondDuration,
    });
    return this.decoder.ready;
  }

  flush(): Promise<void> {
    return this.decoder.flush();
  }

  close(): void {
    this.decoder.close();
  }
}
