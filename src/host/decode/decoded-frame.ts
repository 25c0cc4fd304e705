import { ThimbleError } from "../errors";
import {
  bytesPerSample,
  type ChromaFormat,
  type Colour,
  copyFrame,
  type FrameFormat,
  frameBytes,
  type Plane,
  type Ratio,
} from "../frame";
import { asBytes } from "../io/byte-reader";
import { colourSpaceOf } from "../pictures/colour-space";
import { writeRgb } from "../pictures/rgb";
import type { Picture } from "./records";

const LAYOUT_NAMES = ["I400", "I420", "I422", "I444"];

/** A decoded picture, with the members of WebCodecs' `VideoFrame` that make sense for samples in memory. */
export class DecodedFrame implements Picture {
  declare readonly width: number;
  declare readonly height: number;
  declare readonly chromaFormat: ChromaFormat;
  declare readonly lumaDepth: number;
  declare readonly chromaDepth: number;
  declare readonly colour: Colour;
  declare readonly rgb?: boolean;
  declare readonly frameRate?: Ratio;
  declare readonly sampleAspect?: Ratio;
  declare readonly fieldOrder?: FrameFormat["fieldOrder"];
  /** In microseconds. */
  declare readonly timestamp: number;
  declare readonly duration: number;
  /** A random access picture. */
  declare readonly key: boolean;
  /** Part of it, or of a picture that it is predicted from, was lost. */
  declare readonly concealed: boolean;
  declare readonly hash?: Picture["hash"];
  declare readonly overlay?: Picture["overlay"];
  /** Y, Cb and Cr; empty once the frame is closed. */
  declare planes: Plane[];

  constructor(picture: Picture) {
    Object.assign(this, { key: true, concealed: false }, picture);
  }

  /** WebCodecs' name, such as `I420` or `I444P10`. Luma alone is `I400`, and planar RGB is `RGBP`. */
  get format(): string {
    const depth =
      bytesPerSample(this) === 2 ? `P${Math.max(this.lumaDepth, this.chromaFormat && this.chromaDepth)}` : "";
    return this.rgb ? `RGBP${depth.slice(1)}` : LAYOUT_NAMES[this.chromaFormat] + depth;
  }

  get codedWidth(): number {
    return this.width;
  }

  get codedHeight(): number {
    return this.height;
  }

  /** The width with square pixels. */
  get displayWidth(): number {
    const { numerator = 1, denominator = 1 } = this.sampleAspect ?? {};
    return Math.round((this.width * numerator) / denominator);
  }

  get displayHeight(): number {
    return this.height;
  }

  get colorSpace(): VideoColorSpaceInit {
    return colourSpaceOf(this.colour);
  }

  /** The bytes that `copyTo` writes. */
  allocationSize(): number {
    return frameBytes(this);
  }

  /** Copies the planes, one after another with no gaps. The copy is done when this returns. */
  async copyTo(destination: ArrayBufferLike | ArrayBufferView): Promise<{ offset: number; stride: number }[]> {
    const bytes = asBytes(destination);
    if (bytes.length < this.allocationSize()) {
      throw new TypeError(`destination holds ${bytes.length} bytes, and the frame has ${this.allocationSize()}`);
    }
    const { planes } = copyFrame(this.checkOpen(), bytes);
    return planes.map(({ data, stride }) => ({ offset: data.byteOffset - bytes.byteOffset, stride }));
  }

  /** The pixels as `ImageData` takes them, by the frame's matrix and range. */
  toRgba(): Uint8ClampedArray<ArrayBuffer> {
    const pixels = new Uint8ClampedArray(this.width * this.height * 4);
    writeRgb(this.checkOpen(), pixels, 4, 255);
    return pixels;
  }

  /** A frame with samples of its own. */
  clone(): DecodedFrame {
    return new DecodedFrame(copyFrame(this.checkOpen()));
  }

  /** Lets go of the samples now. A frame that is never closed is simply collected. */
  close(): void {
    this.planes = [];
  }

  private checkOpen(): Picture {
    if (this.planes.length === 0) throw new ThimbleError("misuse", "the frame is closed");
    return this;
  }
}
