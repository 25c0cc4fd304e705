import type { ModuleName } from "../host/compile/features";
import type { Video } from "../host/containers";
import { Presenter } from "../host/decode/present";
import { type Picture, readCounters } from "../host/decode/records";
import { StreamDecoder } from "../host/decode/stream-decoder";
import type { ThimbleError } from "../host/errors";
import type { Transform } from "../host/pictures/transform";
import { LoadGauge } from "./load-gauge";
import { OverlaySource, type Patch } from "./overlay";
import type { Device, Listener, NumberedFrame, Reel } from "./reel";
import { Contents, decodeUnit, openVideo, type Placed, unitsFrom } from "./units";

/** HEVC or VVC. */
export class VideoReel implements Reel {
  readonly module: ModuleName;
  readonly name: string;
  readonly transforms: Transform[];
  private readonly file: File;
  private readonly listener: Listener;
  private readonly contents: Contents;
  private readonly overlays: OverlaySource;
  private readonly isTiled: boolean;
  /** The places of the pictures that the device refused. */
  private readonly refused: Set<number> = new Set();
  /** 2 for fields. The first frame tells. */
  private picturesPerFrame?: number;

  constructor(file: File, video: Video, listener: Listener) {
    this.module = `${video.codec}-dec`;
    this.name = `${video.codec.toUpperCase()} in ${video.container}`;
    this.transforms = video.transforms ?? [];
    this.file = file;
    this.listener = listener;
    this.contents = new Contents(file);
    this.overlays = new OverlaySource(file);
    this.isTiled = video.image !== undefined;
  }

  async startFor(number: number): Promise<number> {
    return number === 1 ? 0 : this.contents.placeFor((number - 1) * (this.picturesPerFrame ?? 1));
  }

  async *frames(device: Device, start: number): AsyncGenerator<NumberedFrame> {
    let [number, lastPlace] = [0, start];
    for await (const picture of this.pictures(device, start)) {
      this.picturesPerFrame ??= this.countFrames(picture);
      const shownBefore = this.isTiled ? 0 : this.contents.shownBefore(picture.place);
      // Pictures that lead the one where decoding started belong to the stretch before it.
      if (start > 0 && number === 0 && shownBefore === undefined) continue;
      for (number++; lastPlace < picture.place; lastPlace++) if (this.refused.has(lastPlace)) number++;
      if (shownBefore !== undefined) number = Math.floor(shownBefore / this.picturesPerFrame) + 1;
      const [{ place, fieldOrder }, own] = [picture, number];
      const overlay = async (): Promise<Patch[]> => this.overlays.at(place, await this.startFor(own), !!fieldOrder);
      yield { picture, number, overlay };
    }
  }

  private countFrames({ fieldOrder }: Picture): number {
    const pictures = fieldOrder ? 2 : 1;
    void this.contents.total.then((total) => this.listener.total(this.isTiled ? 1 : Math.ceil(total / pictures)));
    return pictures;
  }

  private async *pictures({ profile, wasm }: Device, start: number): AsyncGenerator<Placed<Picture>> {
    const { listener, refused } = this;
    let isRefusing = false;
    const onWarning = (warning: ThimbleError): void => {
      isRefusing ||= warning.kind === "over-limit";
      listener.warn(warning);
    };
    const video = await openVideo(this.file, onWarning);
    const presenter = new Presenter({ ...video, transforms: [] });
    const present = (picture: Picture): Iterable<Placed<Picture>> =>
      presenter.add(picture) as Iterable<Placed<Picture>>;
    const decoder = new StreamDecoder(video.codec, { wasm, onWarning });
    const instance = await decoder.open();
    const gauge = new LoadGauge(instance, profile);
    let decoded = 0;
    for await (const unit of unitsFrom(video, start, onWarning)) {
      for await (const picture of decodeUnit(video, decoder, unit)) yield* present(picture);
      const before = decoded;
      decoded = readCounters(instance).codedPictures;
      // The module tells of a refused sequence once, and then skips its pictures in silence.
      isRefusing &&= decoded === before;
      if (isRefusing) listener.refused(Math.ceil(refused.add(unit.place).size / (this.picturesPerFrame ?? 1)));
      if (decoded > before) listener.load(gauge.read());
    }
    for await (const picture of decoder.flush()) yield* present(picture);
    yield* presenter.finish() as Iterable<Placed<Picture>>;
  }
}
