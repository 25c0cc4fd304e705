// WebCodecs' `copyTo` and `allocationSize`: which samples go where.
import { PixelLayout } from "../abi";
import {
  bytesPerSample,
  type ChromaFormat,
  copyPlane,
  type Frame,
  type FrameFormat,
  type Plane,
  planeShifts,
  planeSizes,
} from "../frame";
import { isRgb } from "../pictures/colour-space";
import { Reformatter } from "../pictures/reformat";
import { writePixels } from "../pictures/rgb";
import { subframe } from "../pictures/transform";

export interface PlaneLayout {
  offset: number;
  stride: number;
}

export interface CopyOptions {
  /** The frame's own; `RGBA`, `RGBX`, `BGRA` or `BGRX`; or, from YCbCr, `NV12` and the likes of `I420` and `I444P10`. */
  format?: string;
  /** The part to copy. Its corner lies on a chroma sample. */
  rect?: { x?: number; y?: number; width?: number; height?: number };
  /** Where each plane goes. The default leaves no gaps. */
  layout?: PlaneLayout[];
  /** For RGB formats, `srgb` tone-maps HDR and wide colour. */
  colorSpace?: string;
}

const LAYOUT_NAMES = ["I400", "I420", "I422", "I444"];
const PIXEL_BYTES = 4;
const RGB_FORMAT = /^(RGB|BGR)[AX]$/;

/** WebCodecs' name, such as `I420` or `I444P10`. Luma alone is `I400`, and planar RGB is `RGBP`. */
export function formatName(format: FrameFormat): string {
  const { rgb, chromaFormat, lumaDepth, chromaDepth } = format;
  const depth = bytesPerSample(format) === 2 ? `P${Math.max(lumaDepth, chromaFormat && chromaDepth)}` : "";
  return rgb ? `RGBP${depth.slice(1)}` : LAYOUT_NAMES[chromaFormat] + depth;
}

function notSupported(what: string): DOMException {
  return new DOMException(what, "NotSupportedError");
}

/** The planes that a format's samples are taken from. */
function planarFormat(frame: FrameFormat, name: string): FrameFormat {
  if (name === formatName(frame) || RGB_FORMAT.test(name)) return frame;
  const [, layout, bits = "8"] = /^(I4(?:00|20|22|44))(?:P(10|12))?$/.exec(name === "NV12" ? "I420" : name) ?? [];
  if (!layout || isRgb(frame))
    throw notSupported(`cannot copy a frame of ${isRgb(frame) ? "RGB planes" : formatName(frame)} as ${name}`);
  const chromaFormat = LAYOUT_NAMES.indexOf(layout) as ChromaFormat;
  return { ...frame, chromaFormat, lumaDepth: Number(bits), chromaDepth: Number(bits) };
}

function isCount(value: number): boolean {
  return Number.isSafeInteger(value) && value >= 0;
}

type Rect = Required<NonNullable<CopyOptions["rect"]>>;

function checkedRect(format: FrameFormat, rect: CopyOptions["rect"] = format): Rect {
  const { x = 0, y = 0, width = 0, height = 0 } = rect;
  if (![x, y, width - 1, height - 1].every(isCount) || x + width > format.width || y + height > format.height) {
    throw new TypeError(`rect must be whole samples within the frame's ${format.width}x${format.height}`);
  }
  const [shiftX, shiftY] = planeShifts(format.chromaFormat, Math.min(format.chromaFormat, 1));
  if (x & shiftX || y & shiftY) throw new TypeError("rect must start on a chroma sample");
  return { x, y, width, height };
}

/** One copy: its options are checked when it is made. */
export class FrameCopy {
  readonly layout: PlaneLayout[];
  /** The least size of a destination. */
  readonly bytes: number;
  private readonly frame: Frame;
  private readonly name: string;
  private readonly isSdr: boolean;
  private readonly format: FrameFormat;
  private readonly rect: Rect;
  /** Of each plane in the destination, with widths in bytes. */
  private readonly sizes: { width: number; height: number }[];

  constructor(frame: Frame, { format = formatName(frame), rect, layout, colorSpace }: CopyOptions = {}) {
    if (colorSpace !== undefined && colorSpace !== "srgb") throw notSupported(`cannot convert to ${colorSpace}`);
    [this.frame, this.name, this.isSdr] = [frame, format, colorSpace === "srgb"];
    this.format = planarFormat(frame, format);
    this.rect = checkedRect(this.format, rect);
    this.sizes = this.planeSizes();
    this.layout = layout ? this.checkedLayout(layout) : this.tightLayout();
    this.bytes = Math.max(
      ...this.layout.map(({ offset, stride }, index) => offset + stride * this.sizes[index].height),
    );
  }

  writeTo(destination: Uint8Array): void {
    if (destination.length < this.bytes) {
      throw new TypeError(`destination holds ${destination.length} bytes, and the frame has ${this.bytes}`);
    }
    const targets = this.layout.map(
      ({ offset, stride }, index): Plane => ({ ...this.sizes[index], stride, data: destination.subarray(offset) }),
    );
    if (RGB_FORMAT.test(this.name)) this.writeRgb(targets[0]);
    else this.writePlanes(targets);
  }

  private writePlanes(targets: Plane[]): void {
    const { x, y, width, height } = this.rect;
    const { planes } = subframe(new Reformatter().resample(this.frame, this.format), x, y, width, height);
    for (const [index, target] of targets.entries()) {
      if (this.name === "NV12" && index === 1) interleave(planes[1], planes[2], target);
      else copyPlane({ ...planes[index], width: target.width }, target, 1);
    }
  }

  /** A part is cut from the whole, so that its edges are the same as there. */
  private writeRgb(target: Plane): void {
    const { frame, rect } = this;
    const stride = PIXEL_BYTES * frame.width;
    const isWhole = rect.width === frame.width && rect.height === frame.height;
    const whole = isWhole ? target : { ...target, stride, data: new Uint8Array(stride * frame.height) };
    writePixels(frame, whole, this.name.startsWith("BGR") ? PixelLayout.Bgra : PixelLayout.Rgba, 8, this.isSdr);
    if (!isWhole) copyPlane({ ...whole, data: whole.data.subarray(rect.y * stride + PIXEL_BYTES * rect.x) }, target, 1);
  }

  private planeSizes(): { width: number; height: number }[] {
    const { format, rect, name } = this;
    if (RGB_FORMAT.test(name)) return [{ width: PIXEL_BYTES * rect.width, height: rect.height }];
    const sizes = planeSizes({ ...format, ...rect }).map((size) => ({
      ...size,
      width: size.width * bytesPerSample(format),
    }));
    return name === "NV12" ? [sizes[0], { ...sizes[1], width: 2 * sizes[1].width }] : sizes;
  }

  private tightLayout(): PlaneLayout[] {
    let end = 0;
    return this.sizes.map(({ width, height }) => {
      end += width * height;
      return { offset: end - width * height, stride: width };
    });
  }

  private checkedLayout(given: PlaneLayout[]): PlaneLayout[] {
    const { sizes, name } = this;
    if (given.length !== sizes.length) throw new TypeError(`layout must have ${sizes.length} entries for ${name}`);
    const layout = given.map(({ offset, stride }) => ({ offset, stride }));
    const ends = layout.map(({ offset, stride }, index) => offset + stride * sizes[index].height);
    for (const [index, { offset, stride }] of layout.entries()) {
      const least = sizes[index].width;
      if (!isCount(offset) || !isCount(stride - least)) {
        throw new TypeError(`layout[${index}] must have an offset, and a stride of at least ${least}`);
      }
      const other = layout.findIndex((plane, at) => at < index && plane.offset < ends[index] && offset < ends[at]);
      if (other >= 0) throw new TypeError(`layout[${index}] overlaps layout[${other}]`);
    }
    return layout;
  }
}

function interleave(cb: Plane, cr: Plane, to: Plane): void {
  for (let y = 0; y < cb.height; y++) {
    for (let x = 0, at = y * to.stride; x < cb.width; x++, at += 2) {
      to.data[at] = cb.data[y * cb.stride + x];
      to.data[at + 1] = cr.data[y * cr.stride + x];
    }
  }
}
