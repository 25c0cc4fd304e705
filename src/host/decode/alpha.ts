// Gives pictures their alpha, which is coded as the luma of other pictures.
import { ThimbleError } from "../errors";
import { type Alpha, copyFrame, createFrame, type Frame, type FrameFormat, UNKNOWN_COLOUR } from "../frame";
import { Reformatter } from "../pictures/reformat";
import type { Picture } from "./records";

const ALPHA_CHANNEL_INFO = 165;
const PREMULTIPLIED_USE = 1;
/** A module gives a picture's alpha straight after it, unless it is short of room. */
const MOST_WAITING = 4;

function alphaFormat({ width, height }: FrameFormat, depth: number): FrameFormat {
  const colour = { ...UNKNOWN_COLOUR, fullRange: true };
  return { width, height, chromaFormat: 0, lumaDepth: depth, chromaDepth: depth, colour };
}

/** The luma of `coded`, at the size of `picture`. */
export function alphaFor(picture: FrameFormat, coded: Frame, premultiplied: boolean): Alpha {
  return { ...new Reformatter().resample(coded, alphaFormat(picture, coded.lumaDepth)), premultiplied };
}

/** What stands in for an alpha that was lost. */
export function opaque(picture: FrameFormat, depth: number): Alpha {
  const alpha = createFrame(alphaFormat(picture, depth));
  const { data } = alpha.planes[0];
  (depth > 8 ? new Uint16Array(data.buffer) : data).fill(2 ** depth - 1);
  return { ...alpha, premultiplied: false };
}

/** Takes a stream's pictures in output order, and gives those of the view, each with its alpha. */
export class AlphaPairer {
  private readonly warn: (warning: ThimbleError) => void;
  private readonly waiting: Picture[] = [];
  private premultiplied: boolean = false;
  private depth?: number;

  constructor(warn: (warning: ThimbleError) => void) {
    this.warn = warn;
  }

  *add(picture: Picture): Generator<Picture> {
    const info = picture.sei?.find(({ type }) => type === ALPHA_CHANNEL_INFO);
    // alpha_channel_cancel_flag, then alpha_channel_use_idc.
    if (info) this.premultiplied = info.payload[0] >> 4 === PREMULTIPLIED_USE;
    if (!picture.isAlpha) {
      this.waiting.push(copyFrame(picture));
      return yield* this.giveUp(this.waiting.length - MOST_WAITING);
    }
    const index = this.waiting.findLastIndex(({ orderCount }) => orderCount === picture.orderCount);
    if (index < 0) return;
    yield* this.giveUp(index);
    const [owner] = this.waiting.splice(0, 1);
    this.depth = picture.lumaDepth;
    const [concealed, hash] = [owner.concealed || picture.concealed, picture.hash === "wrong" ? "wrong" : owner.hash];
    yield Object.assign(owner, { alpha: alphaFor(owner, picture, this.premultiplied), concealed, hash });
  }

  finish(): Generator<Picture> {
    return this.giveUp(this.waiting.length);
  }

  private *giveUp(count: number): Generator<Picture> {
    for (const picture of this.waiting.splice(0, count)) {
      this.warn(
        new ThimbleError("damaged", `the alpha of the picture with order count ${picture.orderCount} is missing`),
      );
      yield Object.assign(picture, { alpha: opaque(picture, this.depth ?? picture.lumaDepth), concealed: true });
    }
  }
}
