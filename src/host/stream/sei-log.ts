// Follows a stream's SEI, and says what belongs to each picture.
import { type Codec, NAL_SYNTAX, nalUnits } from "./nal";
import { type LightLevel, type MasteringDisplay, type SeiMessage, seiMessages } from "./sei";

/** What holds from the picture that brings it to the end of the coded video sequence. */
export interface HdrMetadata {
  masteringDisplay?: MasteringDisplay;
  lightLevel?: LightLevel;
}

export interface PictureSei extends HdrMetadata {
  /** The messages that came with the picture, in order. */
  sei: SeiMessage[];
}

const TYPES: Record<Codec, { prefix: number; suffix: number; newSequence: number[] }> = {
  hevc: { prefix: 39, suffix: 40, newSequence: [16, 17, 18, 19, 20] },
  vvc: { prefix: 23, suffix: 24, newSequence: [7, 8] },
};
/** Far more than any real picture has. Each costs an object, and a few bytes of input. */
const MOST_MESSAGES = 1024;

export class SeiLog {
  /** As of the last picture. */
  hdr: HdrMetadata = {};
  private readonly codec: Codec;
  private last: SeiMessage[] = [];
  private waiting: SeiMessage[] = [];

  constructor(codec: Codec) {
    this.codec = codec;
  }

  /** Takes whole NAL units, in which at most one picture starts, and gives what that picture has. */
  note(data: Uint8Array): PictureSei {
    const [syntax, { prefix, suffix, newSequence }] = [NAL_SYNTAX[this.codec], TYPES[this.codec]];
    let hasPictureHeader = false;
    for (const unit of nalUnits(data)) {
      const type = syntax.type(unit, 0);
      if (syntax.layer(unit, 0) !== 0) continue;
      if (type === prefix || type === suffix) addMessages(type === prefix ? this.waiting : this.last, unit);
      else if (type === syntax.pictureHeaderType) hasPictureHeader = true;
      else if (type <= syntax.lastSliceType) {
        // The top bit is first_slice_segment_in_pic_flag, or sh_picture_header_in_slice_header_flag.
        if (unit[2] >= 128 || hasPictureHeader) this.startPicture(newSequence.includes(type));
        hasPictureHeader = false;
      }
    }
    return { sei: this.last, ...this.hdr };
  }

  private startPicture(startsSequence: boolean): void {
    [this.last, this.waiting] = [this.waiting, []];
    if (startsSequence) this.hdr = {};
    for (const message of this.last) {
      if (message.kind === "masteringDisplay") this.hdr.masteringDisplay = message.masteringDisplay;
      if (message.kind === "lightLevel") this.hdr.lightLevel = message.lightLevel;
    }
  }
}

function addMessages(messages: SeiMessage[], unit: Uint8Array): void {
  for (const message of seiMessages(unit)) {
    if (messages.length === MOST_MESSAGES) return;
    messages.push(message);
  }
}
