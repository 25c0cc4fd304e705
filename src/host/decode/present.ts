// From a decoder's pictures to the frames that a viewer sees.
import { type Presentation, presentedFormat } from "../containers/presentation";
import type { Ratio } from "../frame";
import { type DerivedImage, ImageAssembler } from "../pictures/derived-image";
import { transformer } from "../pictures/transform";
import { DEFAULT_RATE } from "../pictures/y4m";
import { FieldWeaver } from "./fields";
import type { Picture } from "./records";

const MICROSECONDS = 1e6;

/** Puts a still image together, and says of it what is known of its pictures. */
class StillAssembler {
  private readonly assembler: ImageAssembler;
  private traits: Pick<Picture, "concealed" | "hash"> = {};

  constructor(image: DerivedImage) {
    this.assembler = new ImageAssembler(image);
  }

  add(picture: Picture): void {
    const { concealed, hash } = this.traits;
    this.traits = { concealed: concealed || picture.concealed, hash: hash === "wrong" ? hash : picture.hash };
    // The container gives each picture its number as its timestamp.
    this.assembler.add(picture, picture.timestamp ?? 0);
  }

  *finish(): Generator<Picture> {
    const frame = this.assembler.finish();
    const concealed = this.traits.concealed || !this.assembler.isWhole;
    if (frame) yield { ...frame, ...this.traits, concealed, overlay: undefined, timestamp: 0 };
  }
}

/** Weaves fields, assembles tiles, fills in times, and applies what the container says. */
export class Presenter {
  private readonly presentation: Presentation;
  private readonly coded: boolean;
  private readonly start: number;
  private readonly weaver: FieldWeaver = new FieldWeaver();
  private readonly assembler?: StillAssembler;
  private readonly transform: (frame: Picture) => Picture;
  private nextTimestamp: number = 0;
  /** The last frame of a stream with layers. Others with its order count are of the same moment. */
  private moment?: Pick<Picture, "orderCount" | "layer" | "timestamp">;

  /** With `coded`, the edit list, rotation and cropping are ignored. Frames before `start` are not worth turning. */
  constructor(presentation: Presentation = {}, coded: boolean = false, start: number = -Infinity) {
    this.start = start;
    this.presentation = presentation;
    this.coded = coded;
    this.transform = transformer(presentation.transforms ?? []);
    this.assembler = presentation.image && new StillAssembler(presentation.image);
  }

  *add(picture: Picture): Generator<Picture> {
    if (this.assembler) this.assembler.add(this.describe(picture));
    else for (const frame of this.weaver.add(this.describe(picture))) yield* this.show(frame);
  }

  *finish(): Generator<Picture> {
    for (const frame of this.weaver.finish()) yield* this.show(frame);
    for (const frame of this.assembler?.finish() ?? []) yield* this.show(this.describe(frame));
  }

  private describe(picture: Picture): Picture {
    const { iccProfile } = this.presentation;
    return Object.assign(picture, presentedFormat(picture, this.presentation), iccProfile && { iccProfile });
  }

  private *show(frame: Picture): Generator<Picture> {
    const rate: Ratio = frame.frameRate ?? DEFAULT_RATE;
    const duration = frame.duration ?? (MICROSECONDS * rate.denominator) / rate.numerator;
    const { orderCount, layer = 0 } = frame;
    const isSameMoment = orderCount === this.moment?.orderCount && layer > (this.moment?.layer ?? layer);
    const timestamp = frame.timestamp ?? (isSameMoment ? this.moment?.timestamp : undefined) ?? this.nextTimestamp;
    if (orderCount !== undefined) this.moment = { orderCount, layer, timestamp };
    this.nextTimestamp = timestamp + duration;
    frame.timestamp = Math.round(timestamp);
    frame.duration = Math.round(duration);
    if (this.coded) yield frame;
    else if (!frame.hidden) yield frame.timestamp < this.start ? frame : this.transform(frame);
  }
}
