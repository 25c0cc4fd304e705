// From a decoder's pictures to the frames that a viewer sees.
import type { Grid, Presentation } from "../containers/video";
import { ThimbleError } from "../errors";
import { type Colour, createFrame, describeFormat, type Ratio } from "../frame";
import { paste, transformer } from "../pictures/transform";
import { DEFAULT_RATE } from "../pictures/y4m";
import { FieldWeaver } from "./fields";
import type { Picture } from "./records";

const UNSPECIFIED = 2;
const MICROSECONDS = 1e6;

/** The container's word stands above the stream's, where it has one. */
export function mergeColour(stream: Colour, container: Partial<Colour> = {}): Colour {
  const stated = Object.entries(container).filter(([, value]) => value !== undefined && value !== UNSPECIFIED);
  return { ...stream, ...Object.fromEntries(stated) };
}

class GridAssembler {
  private readonly grid: Grid;
  private frame?: Picture;
  private tileFormat: string = "";
  private count: number = 0;

  constructor(grid: Grid) {
    this.grid = grid;
  }

  add(tile: Picture): void {
    const { width, height, columns, rows } = this.grid;
    this.tileFormat ||= describeFormat(tile);
    if (describeFormat(tile) !== this.tileFormat || tile.width * columns < width || tile.height * rows < height) {
      throw new ThimbleError(
        "damaged",
        `the image's tiles differ in format or do not cover its ${width}x${height} samples`,
      );
    }
    this.frame ??= createFrame({ ...tile, width, height });
    this.frame.overlay = undefined;
    this.frame.concealed ||= tile.concealed;
    if (tile.hash === "wrong") this.frame.hash = tile.hash;
    // Each tile's timestamp is its index, so that one that is lost leaves its own place empty.
    const index = tile.timestamp ?? 0;
    paste(tile, this.frame, (index % columns) * tile.width, Math.floor(index / columns) * tile.height);
    this.count++;
  }

  *finish(): Generator<Picture> {
    const isWhole = this.count >= this.grid.columns * this.grid.rows;
    if (this.frame) yield { ...this.frame, timestamp: 0, concealed: this.frame.concealed || !isWhole };
  }
}

/** Weaves fields, assembles tiles, fills in times, and applies what the container says. */
export class Presenter {
  private readonly presentation: Presentation;
  private readonly coded: boolean;
  private readonly weaver: FieldWeaver = new FieldWeaver();
  private readonly assembler?: GridAssembler;
  private readonly transform: (frame: Picture) => Picture;
  private nextTimestamp: number = 0;

  /** With `coded`, the edit list, rotation and cropping are ignored. */
  constructor(presentation: Presentation = {}, coded: boolean = false) {
    this.presentation = presentation;
    this.coded = coded;
    this.transform = transformer(presentation.transforms ?? []);
    this.assembler = presentation.grid && new GridAssembler(presentation.grid);
  }

  *add(picture: Picture): Generator<Picture> {
    if (this.assembler) this.assembler.add(picture);
    else for (const frame of this.weaver.add(this.describe(picture))) yield* this.show(frame);
  }

  *finish(): Generator<Picture> {
    for (const frame of this.weaver.finish()) yield* this.show(frame);
    for (const frame of this.assembler?.finish() ?? []) yield* this.show(this.describe(frame));
  }

  private describe(picture: Picture): Picture {
    const { colour, frameRate, estimatedRate, sampleAspect } = this.presentation;
    if (colour) picture.colour = mergeColour(picture.colour, colour);
    picture.frameRate = frameRate ?? picture.frameRate ?? estimatedRate;
    picture.sampleAspect = sampleAspect ?? picture.sampleAspect;
    return picture;
  }

  private *show(frame: Picture): Generator<Picture> {
    const rate: Ratio = frame.frameRate ?? DEFAULT_RATE;
    const duration = frame.duration ?? (MICROSECONDS * rate.denominator) / rate.numerator;
    const timestamp = frame.timestamp ?? this.nextTimestamp;
    this.nextTimestamp = timestamp + duration;
    frame.timestamp = Math.round(timestamp);
    frame.duration = Math.round(duration);
    if (this.coded) yield frame;
    else if (!frame.hidden) yield this.transform(frame);
  }
}
