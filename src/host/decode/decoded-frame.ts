import { ThimbleError } from "../errors";
import {
  type Alpha,
  type ChromaFormat,
  type Colour,
  copyFrame,
  displayWidthOf,
  type FrameFormat,
  type Plane,
  type Ratio,
} from "../frame";
import { asBytes } from "../io/byte-reader";
import { type ColorSpace, colourSpaceOf } from "../pictures/colour-space";
import { toRgba } from "../pictures/rgb";
import type { LightLevel, MasteringDisplay, SeiMessage } from "../stream/sei";
import { type CopyOptions, FrameCopy, formatName, type PlaneLayout } from "./frame-copy";
import type { Picture } from "./records";
import { type NativeVideoFrame, videoFrameOf } from "./video-frame";

/** A decoded picture, with the members of WebCodecs' `VideoFrame` that make sense for samples in memory. */
export class DecodedFrame implements Picture {
  declare readonly width: number;
  declare readonly height: number;
  declare readonly chromaFormat: ChromaFormat;
  declare readonly lumaDepth: number;
  declare readonly chromaDepth: number;
  declare readonly colour: Colour;
  declare readonly iccProfile?: Uint8Array;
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
  /** The index of its view, and its `nuh_layer_id`. Both are 0 unless other layers were asked for. */
  declare readonly view: number;
  declare readonly layer: number;
  /** With the `alpha` option. `toRgba` and the RGB formats of `copyTo` include it. */
  declare alpha?: Alpha;
  /** The SEI messages that came with it. */
  declare readonly sei: SeiMessage[];
  declare readonly masteringDisplay?: MasteringDisplay;
  declare readonly lightLevel?: LightLevel;
  declare readonly hash?: Picture["hash"];
  declare readonly overlay?: Picture["overlay"];
  /** Y, Cb and Cr; empty once the frame is closed. */
  declare planes: Plane[];

  constructor(picture: Picture) {
    Object.assign(this, { key: true, concealed: false, sei: [], view: 0, layer: 0 }, picture);
  }

  /** WebCodecs' name, such as `I420` or `I444P10`. Luma alone is `I400`, and planar RGB is `RGBP`. */
  get format(): string {
    return formatName(this);
  }

  get codedWidth(): number {
    return this.width;
  }

  get codedHeight(): number {
    return this.height;
  }

  /** The width with square pixels. */
  get displayWidth(): number {
    return displayWidthOf(this);
  }

  get displayHeight(): number {
    return this.height;
  }

  get colorSpace(): ColorSpace {
    return colourSpaceOf(this.colour);
  }

  /** The bytes that `copyTo` needs for these options. */
  allocationSize(options?: CopyOptions): number {
    return new FrameCopy(this, options).bytes;
  }

  /** Copies the samples, by default plane after plane with no gaps. The copy is done when this returns. */
  async copyTo(destination: ArrayBufferLike | ArrayBufferView, options?: CopyOptions): Promise<PlaneLayout[]> {
    const copy = new FrameCopy(this.checkOpen(), options);
    copy.writeTo(asBytes(destination));
    return copy.layout;
  }

  /** The pixels as `ImageData` takes them, by the frame's matrix and range. `sdr` tone-maps HDR and wide colour. */
  toRgba({ sdr }: { sdr?: boolean } = {}): Uint8ClampedArray<ArrayBuffer> {
    return toRgba(this.checkOpen(), sdr);
  }

  /** Browsers only: a copy for `drawImage`, WebGL or an encoder, which the caller closes. `sdr` is as for `toRgba`. */
  toVideoFrame({ sdr = false }: { sdr?: boolean } = {}): NativeVideoFrame {
    return videoFrameOf(this.checkOpen(), sdr);
  }

  /** A frame with samples of its own. */
  clone(): DecodedFrame {
    return new DecodedFrame(copyFrame(this.checkOpen()));
  }

  /** Lets go of the samples now. A frame that is never closed is simply collected. */
  close(): void {
    this.planes = [];
    this.alpha &&= undefined;
  }

  private checkOpen(): this {
    if (this.planes.length === 0) throw new ThimbleError("misuse", "the frame is closed");
    return this;
  }
}
