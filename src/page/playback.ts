import { readVideo, type Video } from "../host/containers";
import { Presenter } from "../host/decode/present";
import type { Picture } from "../host/decode/records";
import { StreamDecoder, type StreamOptions } from "../host/decode/stream-decoder";
import { ByteReader } from "../host/io/byte-reader";
import { accessUnits } from "../host/stream/unit-splitter";

export async function openVideo(file: File, { onWarning }: Pick<StreamOptions, "onWarning">): Promise<Video> {
  return readVideo(await ByteReader.open(file), onWarning);
}

/** A video's frames, not yet cropped or turned: the canvas does that, to the overlay too. */
export async function* framesOf(video: Video, decoder: StreamDecoder, afterUnit?: () => void): AsyncGenerator<Picture> {
  const presenter = new Presenter({ ...video, transforms: [] });
  for await (const unit of accessUnits(video.codec, video.packets)) {
    for await (const picture of decoder.decode({ ...unit, ends: video.image ? "stream" : "unit" }))
      yield* presenter.add(picture);
    afterUnit?.();
  }
  for await (const picture of decoder.flush()) yield* presenter.add(picture);
  yield* presenter.finish();
}

/** A device's build keeps no blocks, so a second decoder follows it while an overlay is shown. */
export class OverlaySource {
  private readonly file: File;
  private frames?: AsyncGenerator<Picture>;
  private number: number = 0;
  private overlay: Picture["overlay"];

  constructor(file: File) {
    this.file = file;
  }

  /** The blocks of the frame of this number, which is never lower than the last. */
  async at(number: number): Promise<Picture["overlay"]> {
    if (!this.frames) {
      const options = { threads: 1, build: { overlay: true, deep: true, fullChroma: true }, onWarning: (): void => {} };
      const video = await openVideo(this.file, options);
      this.frames = framesOf(video, new StreamDecoder(video.codec, options));
    }
    for (; this.number < number; this.number++) this.overlay = (await this.frames.next()).value?.overlay;
    return this.overlay;
  }
}
