import { DecodedFrame } from "../host/decode/decoded-frame";
import { describeFormat, type Ratio } from "../host/frame";
import { compose } from "./draw";
import type { Shown, View } from "./messages";
import type { Patch } from "./overlay";
import type { Device, NumberedFrame, Reel } from "./reel";

/** A frame in the screen's colours. */
interface Kept extends Shown, Pick<NumberedFrame, "overlay"> {
  aspect?: Ratio;
  patches?: Patch[];
}

/** The last frames are kept, so that most steps back need no decoding. */
const KEPT_FRAMES = 8;
const KEPT_PIXELS = 1 << 25;
const HDR_NAMES: Record<number, string> = { 16: "PQ", 18: "HLG" };

/** Gives any frame of a reel, by going on from the last or by starting again nearer to it. */
export class Projector {
  private readonly reel: Reel;
  private readonly device: Device;
  private frames?: AsyncGenerator<NumberedFrame>;
  /** That of the last frame that was decoded. */
  private number: number = 0;
  private shown: number = 0;
  private readonly kept: Kept[] = [];
  /** For a frame that follows refused ones, the frame before those. */
  private readonly beforeGap: Map<number, number> = new Map();

  constructor(reel: Reel, device: Device) {
    this.reel = reel;
    this.device = device;
  }

  /** The first frame from this number on that the device gives, or on the way back the last one up to it. */
  async show(asked: number, view: View): Promise<Shown | undefined> {
    const number = asked < this.shown ? Math.min(asked, this.beforeGap.get(this.shown) ?? asked) : asked;
    const frame = this.kept.find((kept) => kept.number === number) ?? (await this.decode(number));
    if (!frame) return undefined;
    this.shown = frame.number;
    if (view.layers.length > 0) frame.patches ??= await frame.overlay();
    const { image, aspect, patches = [], overlay: _, ...facts } = frame;
    return {
      ...facts,
      image: compose(image, this.reel.transforms, aspect, view, view.layers.length > 0 ? patches : []),
    };
  }

  private async decode(wanted: number): Promise<Kept | undefined> {
    const { reel } = this;
    const isAhead = this.frames !== undefined && wanted > this.number;
    const goesOn =
      isAhead && (wanted === this.number + 1 || (await reel.startFor(wanted)) === (await reel.startFor(this.number)));
    if (!goesOn) await this.frames?.return(undefined);
    const frames = goesOn && this.frames ? this.frames : reel.frames(this.device, await reel.startFor(wanted));
    this.frames = frames;
    if (!goesOn) this.number = 0;
    for (let { value } = await frames.next(); value; { value } = await frames.next()) {
      if (this.number > 0 && value.number > this.number + 1) this.beforeGap.set(value.number, this.number);
      this.number = value.number;
      const kept = value.number > wanted - KEPT_FRAMES ? await this.keep(value) : undefined;
      if (value.number >= wanted) return kept;
    }
    return undefined;
  }

  private async keep({ picture, number, overlay }: NumberedFrame): Promise<Kept> {
    const { width, height, frameRate, colour, concealed, duration = 0, sampleAspect: aspect } = picture;
    const image = await createImageBitmap(
      new ImageData(new DecodedFrame(picture).toRgba({ sdr: true }), width, height),
    );
    const hdr = HDR_NAMES[colour.transfer] && `${HDR_NAMES[colour.transfer]}, tone-mapped`;
    const format = [this.reel.name, describeFormat(picture), hdr, concealed && "concealed"].filter(Boolean).join(", ");
    const rate = frameRate && frameRate.numerator / frameRate.denominator;
    const frame: Kept = { image, number, duration, format, rate, aspect, overlay };
    const room = Math.max(1, Math.min(KEPT_FRAMES, Math.floor(KEPT_PIXELS / (width * height))));
    this.kept.push(frame);
    for (const old of this.kept.splice(0, this.kept.length - room)) old.image.close();
    return frame;
  }
}
