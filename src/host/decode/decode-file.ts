import { type ReadOptions, readVideo, type Video } from "../containers";
import type { ModuleOptions } from "../driver/options";
import type { DecodeDscOptions } from "../dsc/file";
import { isDsc } from "../dsc/records";
import { ThimbleError } from "../errors";
import { copyFrame } from "../frame";
import { ByteReader, type Source } from "../io/byte-reader";
import { type Adjustments, adjuster, checkAdjustments } from "../pictures/adjust";
import { transformer } from "../pictures/transform";
import type { Codec } from "../stream/nal";
import type { Packet } from "../stream/unit-splitter";
import { alphaFor, opaque } from "./alpha";
import { DecodedFrame } from "./decoded-frame";
import { checkLayersOf, type LayerSelection } from "./layers";
import { checkOptions } from "./options";
import { Presenter } from "./present";
import type { Picture } from "./records";
import { checkSpan, emptySpan, type Span, startOf, within } from "./span";
import { type ModuleStatistics, type Selection, StreamDecoder, type StreamOptions } from "./stream-decoder";

const MAGIC_BYTES = 16;

/** What a run took. A DSC picture has only the sizes. */
export interface DecodeStatistics extends Partial<ModuleStatistics> {
  codec: Codec | "dsc";
  container: string;
}

export interface DecodeFileOptions extends ModuleOptions, Selection, LayerSelection, ReadOptions, Span, Adjustments {
  /** Ignores the container's edit list, rotation and cropping. */
  coded?: boolean;
  /** Checks the stream's own picture hashes. */
  verify?: boolean;
  /** Gives frames whose samples stay in the module, with no copy. Each is closed when the next is asked for. */
  borrow?: boolean;
  signal?: AbortSignal;
  /** Told of each loss and of input that was skipped. Without it, the first is thrown after the last frame. */
  onWarning?(warning: ThimbleError): void;
  /** Called once, when decoding has ended for whatever reason. */
  onEnd?(statistics: DecodeStatistics): void;
}

/** What decodes a video's packets, of which the last ends the stream: the module on this engine, or one under another runtime. */
export type Engine = (
  video: Video,
  options: StreamOptions & Pick<DecodeFileOptions & Internals, "onEnd" | "isInputAtHand">,
) => AsyncIterable<Picture>;

/** The pictures before a fault in the container are still good, so the stream is ended before the fault is told. */
export async function* endedPackets(video: Video, warn: StreamOptions["onWarning"]): AsyncGenerator<Packet> {
  let fault: ThimbleError | undefined;
  try {
    yield* video.packets;
  } catch (error) {
    if (!(error instanceof ThimbleError)) throw error;
    fault = error;
  }
  yield { data: new Uint8Array(), ends: "stream" };
  if (fault?.kind === "damaged") warn(fault);
  else if (fault) throw fault;
}

const moduleEngine: Engine = async function* (video, options) {
  const decoder = new StreamDecoder(video.codec, options);
  try {
    for await (const packet of video.packets) yield* decoder.decode(packet, options.isInputAtHand);
  } finally {
    decoder.close();
    options.onEnd?.({ codec: video.codec, container: video.container, ...decoder.statistics() });
  }
};

/** For the command line and the tools. */
export interface Internals {
  engine?: Engine;
  createDscDecoder?: DecodeDscOptions["createDecoder"];
  onVideo?(video: Video): void;
  /** Decides `coded` once the container is known. */
  isCoded?(video: Video): boolean;
  /** The frames go to a file of pixels, so `sdr` makes them sRGB. */
  wantsRgb?: boolean;
  /** No packet keeps the decoder waiting, as one from a pipe may. */
  isInputAtHand?: boolean;
}

export async function holdsDsc(reader: ByteReader): Promise<boolean> {
  return isDsc(await reader.peek(MAGIC_BYTES));
}

async function* dscPictures(
  reader: ByteReader,
  options: DecodeFileOptions & Internals & StreamOptions,
): AsyncGenerator<Picture> {
  if (options.track !== undefined || options.programme !== undefined)
    throw new ThimbleError("unsupported", "a track or programme was named, and the input is DSC");
  checkLayersOf("dsc", options);
  const { decodeDsc } = await import("../dsc/file");
  const presenter = new Presenter();
  const pictures = decodeDsc(reader, {
    ...options,
    createDecoder: options.createDscDecoder,
    onModule: (statistics) => options.onEnd?.({ codec: "dsc", container: "DSC", ...statistics }),
  });
  for await (const picture of pictures) yield* presenter.add(picture);
}

async function* presented(
  video: Video,
  options: DecodeFileOptions & Internals & StreamOptions,
  start?: number,
): AsyncGenerator<Picture> {
  const packets = endedPackets(video, options.onWarning);
  const presenter = new Presenter(video, options.coded, start);
  for await (const picture of (options.engine ?? moduleEngine)({ ...video, packets }, options))
    yield* presenter.add(picture);
  yield* presenter.finish();
}

/** A still image's alpha is another image. If that cannot be decoded, the first is still given, opaque. */
async function* withAlphaImage(
  image: Video,
  alphaImage: Video,
  options: DecodeFileOptions & Internals & StreamOptions,
): AsyncGenerator<Picture> {
  const plain = { ...options, alpha: false };
  let coded: Picture | undefined;
  try {
    for await (const picture of presented(alphaImage, { ...plain, onEnd: undefined })) coded = copyFrame(picture);
  } catch (error) {
    if (!(error instanceof ThimbleError)) throw error;
  }
  if (!coded) options.onWarning(new ThimbleError("damaged", "the image's transparency cannot be decoded"));
  // An alpha image that states no cropping or turn of its own gets the image's, once the two have one size.
  const shared = alphaImage.transforms?.length || options.coded ? [] : (image.transforms ?? []);
  for await (const picture of presented(shared.length > 0 ? { ...image, transforms: [] } : image, plain)) {
    const alpha = coded ? alphaFor(picture, coded, image.isPremultiplied ?? false) : opaque(picture, picture.lumaDepth);
    const concealed = picture.concealed || !coded || coded.concealed;
    yield transformer(shared)({ ...picture, alpha, concealed, hash: coded?.hash === "wrong" ? "wrong" : picture.hash });
  }
}

async function* videoPictures(
  reader: ByteReader,
  options: DecodeFileOptions & Internals & StreamOptions,
): AsyncGenerator<Picture> {
  const video = await readVideo(reader, options.onWarning, options);
  const start = startOf(options);
  if (start > 0) await video.seek?.(start);
  options.onVideo?.(video);
  const coded = options.isCoded?.(video) ?? options.coded;
  if (video.alpha && options.alpha) return yield* withAlphaImage(video, video.alpha, { ...options, coded });
  if (video.alpha) options.onNotice?.("the image's transparency is left out");
  yield* presented(video, { ...options, coded, isInputAtHand: reader.size !== undefined }, start);
}

/** As `decodeFile`, for an open reader. Each picture is good until the next is asked for. */
export async function* decodePictures(
  reader: ByteReader,
  options: DecodeFileOptions & Internals = {},
): AsyncGenerator<Picture> {
  let firstWarning: ThimbleError | undefined;
  const onWarning = (warning: ThimbleError): void => {
    firstWarning ??= warning;
    options.onWarning?.(warning);
  };
  let count = 0;
  const pictures = (await holdsDsc(reader)) ? dscPictures : videoPictures;
  const adjust = adjuster(options, options.wantsRgb);
  for await (const picture of within(options, pictures(reader, { ...options, onWarning }))) {
    count++;
    yield adjust(picture);
  }
  if (firstWarning && !options.onWarning) throw firstWarning;
  if (count === 0 && options.layer !== undefined && !firstWarning)
    throw new ThimbleError("unsupported", `layer ${options.layer} is not one that the layer set outputs`);
  if (count === 0 && options.start && !firstWarning) throw emptySpan(options);
  if (count === 0) {
    throw new ThimbleError(firstWarning?.kind ?? "damaged", "the input holds no picture that can be decoded", {
      cause: firstWarning,
    });
  }
}

/**
 * The frames of a file or stream in display order. Its format is known by content. Input is read only as frames are
 * asked for, and leaving the loop frees everything.
 */
export async function* decodeFile(
  source: Source | ByteReader,
  options: DecodeFileOptions = {},
): AsyncGenerator<DecodedFrame> {
  checkOptions(options);
  checkSpan(options);
  checkAdjustments(options);
  options.signal?.throwIfAborted();
  const reader = await ByteReader.open(source);
  if (options.signal) reader.abortOn(options.signal);
  try {
    for await (const picture of decodePictures(reader, options)) {
      const borrowed = new DecodedFrame(picture);
      try {
        options.signal?.throwIfAborted();
        yield options.borrow ? borrowed : borrowed.clone();
      } finally {
        borrowed.close();
      }
    }
  } finally {
    reader.close();
  }
}
