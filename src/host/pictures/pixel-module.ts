// Drives the `pixels` module, which takes and gives a few rows at a time.
import { PixelFormat, PixelLayout, PixelRows, type PixelsExports, Status } from "../abi";
import { readRecord } from "../abi/record";
import { copyRows, type Frame, type FrameFormat, type Plane } from "../frame";
import { ModuleInstance } from "../module/instance";
import { engineHasSimd } from "../module/load";
import type { HdrMetadata } from "../stream/sei-log";
import { pixelBinary } from "./pixel-binary";

/** Planes as a frame has them, or one plane of packed pixels. */
export interface Surface extends Frame {
  layout?: number;
}

/** The brightest sample if that is known, and no more than the mastering display could show. 0 for unknown. */
function peakLuminance({ lightLevel, masteringDisplay }: HdrMetadata): number {
  const stated = [lightLevel?.maxCll ?? 0, masteringDisplay?.maxLuminance ?? 0].filter((peak) => peak >= 1);
  return stated.length > 0 ? Math.round(Math.min(...stated)) : 0;
}

function pixelFormat(format: FrameFormat & HdrMetadata & { layout?: number }): PixelFormat {
  const { width, height, chromaFormat, lumaDepth, chromaDepth, colour } = format;
  return {
    ...{ width, height, chromaFormat, lumaDepth, chromaDepth },
    layout: format.layout ?? (format.rgb ? PixelLayout.RgbPlanes : PixelLayout.Planes),
    colourPrimaries: colour.primaries,
    transfer: colour.transfer,
    matrix: colour.matrix,
    fullRange: Number(colour.fullRange),
    chromaLocation: colour.chromaLocation,
    peakLuminance: peakLuminance(format),
  };
}

export class PixelModule {
  private readonly instance: ModuleInstance<PixelsExports>;
  private width: number = 0;

  constructor(wasm: Uint8Array<ArrayBuffer>) {
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(wasm));
    this.instance = new ModuleInstance(exports as never, wasm.length);
    this.instance.open();
  }

  /** The target is 4:4:4 or RGB, of the source's size. Where its primaries or transfer differ, this tone-maps. */
  convert(source: Frame, target: Surface): void {
    this.describe(source, target);
    this.instance.check(this.instance.exports.thimble_convert());
    this.run(source.planes, target.planes);
  }

  /** Brings one plane to the target's size, chroma format, chroma location and depth. */
  scale(source: Frame, target: Frame, plane: number): void {
    this.describe(source, target);
    this.instance.check(this.instance.exports.thimble_scale(plane));
    this.run(source.planes, target.planes);
  }

  private describe(source: Frame, target: Surface): void {
    const { instance } = this;
    instance.write(PixelFormat, instance.exports.thimble_source(), pixelFormat(source));
    instance.write(PixelFormat, instance.exports.thimble_target(), pixelFormat(target));
    const width = instance.exports.thimble_needed_width();
    if (width <= this.width) return;
    instance.open({ width });
    this.width = width;
  }

  private run(from: Plane[], to: Plane[]): void {
    const { exports } = this.instance;
    const memory = this.instance.bytes(0, this.instance.memoryBytes);
    const rows = new DataView(memory.buffer, exports.thimble_rows());
    for (let status = exports.thimble_continue(); status !== Status.Ended; status = exports.thimble_continue()) {
      const { plane, first, count, address, rowBytes } = readRecord(PixelRows, rows);
      if (status === Status.NeedInput) {
        const { data, stride } = from[plane];
        copyRows(data, first * stride, stride, memory, address, rowBytes, rowBytes, count);
      } else {
        const { data, stride } = to[plane];
        copyRows(memory, address, rowBytes, data, first * stride, stride, rowBytes, count);
      }
    }
  }
}

let shared: PixelModule | undefined;

/** One instance serves every frame, since each job runs to its end at once. */
export function pixelModule(): PixelModule {
  shared ??= new PixelModule(Uint8Array.from(atob(pixelBinary(engineHasSimd())), (byte) => byte.charCodeAt(0)));
  return shared;
}
