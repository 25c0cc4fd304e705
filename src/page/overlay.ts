// The blocks of a frame, as shapes to draw.
import { BLOCK_WORDS, type Picture } from "../host/decode/records";
import { StreamDecoder } from "../host/decode/stream-decoder";
import type { DerivedImage } from "../host/pictures/derived-image";
import { decodeUnit, openVideo, type Placed, unitsFrom } from "./units";

/** The blocks of one coded picture: a frame, a field, or a tile of a photograph. */
export interface Patch extends NonNullable<Picture["overlay"]> {
  width: number;
  height: number;
  /** Takes its samples to the frame's. */
  matrix: DOMMatrix;
}

/** The outline of the blocks that have all of these flags. */
export function blocksWith({ blocks }: Patch, flags: number): Path2D {
  const path = new Path2D();
  for (let at = 0; at < blocks.length; at += BLOCK_WORDS) {
    if ((blocks[at + 4] & flags) === flags) path.rect(blocks[at], blocks[at + 1], blocks[at + 2], blocks[at + 3]);
  }
  return path;
}

export function ctuGrid({ ctuSize, width, height }: Patch): Path2D {
  const path = new Path2D();
  for (let y = 0; y < height; y += ctuSize) path.addPath(new Path2D(`M0 ${y}H${width}`));
  for (let x = 0; x < width; x += ctuSize) path.addPath(new Path2D(`M${x} 0V${height}`));
  return path;
}

function patchOf({ overlay, width, height }: Picture, matrix: DOMMatrix): Patch[] {
  return overlay ? [{ ...overlay, width, height, matrix }] : [];
}

/** A picture that is turned or nested within its image gets no overlay. */
function tilePatches(tile: Picture, { layout, inputs }: DerivedImage): Patch[] {
  return inputs.flatMap((input, index) => {
    if (!("picture" in input) || input.picture !== tile.timestamp || input.transforms.length > 0) return [];
    const { x, y } =
      "rows" in layout
        ? { x: (index % layout.columns) * tile.width, y: Math.floor(index / layout.columns) * tile.height }
        : layout.offsets[index];
    return patchOf(tile, new DOMMatrix().translate(x, y));
  });
}

/** A device's build keeps no blocks, so a second decoder follows it while an overlay is shown. */
export class OverlaySource {
  private readonly file: File;
  private running?: {
    pictures: AsyncGenerator<Placed<Picture>>;
    start: number;
    given: Set<number>;
    image?: DerivedImage;
  };

  constructor(file: File) {
    this.file = file;
  }

  /** The blocks of the picture at this place, which can be decoded from `start`; or of every tile. */
  async at(place: number, start: number, isField: boolean): Promise<Patch[]> {
    const { running } = this;
    const isNear = running && (running.start === start || running.given.has(start) || running.given.has(place - 1));
    const canGoOn = isNear && !running.given.has(place);
    if (!canGoOn) await running?.pictures.return(undefined);
    const { pictures, given, image } = canGoOn ? running : await this.open(start);
    const tiles: Patch[] = [];
    for (let { value } = await pictures.next(); value; { value } = await pictures.next()) {
      given.add(value.place);
      if (image) tiles.push(...tilePatches(value, image));
      else if (value.place === place) return patchOf(value, new DOMMatrix().scale(1, isField ? 2 : 1));
    }
    return tiles;
  }

  private async open(start: number): Promise<NonNullable<OverlaySource["running"]>> {
    const video = await openVideo(this.file);
    const build = { overlay: true, deep: true, fullChroma: true };
    const decoder = new StreamDecoder(video.codec, { threads: 1, build, onWarning: (): void => {} });
    async function* pictures(): AsyncGenerator<Placed<Picture>> {
      for await (const unit of unitsFrom(video, start)) yield* decodeUnit(video, decoder, unit);
      yield* decoder.flush() as AsyncGenerator<Placed<Picture>>;
    }
    this.running = { pictures: pictures(), start, given: new Set(), image: video.image };
    return this.running;
  }
}
