// Gathers the module's lines into frames.

import { DscDescription, Status } from "../abi";
import { type DriverOptions, pushSome } from "../driver/exports";
import type { Footprint } from "../driver/options";
import { ThimbleError } from "../errors";
import { createFrame, frameBytes } from "../frame";
import type { ByteReader } from "../io/byte-reader";
import { Room } from "../io/room";
import { checkPictureSize } from "../pictures/raw";
import { breathe } from "../platform/breathe";
import { DscModule } from "./module";
import type { DscPicture } from "./records";
import { type DscInstance, frameFormatOf, isWrapped, LineCopier, LONGEST_HEADER_BYTES, WRAPPER_BYTES } from "./records";

export interface DscDecoderOptions extends DriverOptions {
  /** Gives a packed picture's container as it was coded. */
  coded?: boolean;
  /** Each picture is good only until the next is asked for. */
  reusesFrame?: boolean;
  /** Told of each damaged slice. */
  onWarning(warning: ThimbleError): void;
}

/** The module holds no picture and takes any size. The host holds one, so a header alone must not claim gigabytes. */
const LARGEST_AREA = 1 << 27;
const LONGEST_SIDE = 65535;
/** A picture that is cut short is concealed, but beyond 2160p only as far as its data can account for. */
const [FREE_SAMPLES, SAMPLES_A_BYTE] = [1 << 23, 256];

/** Starts the module on the picture at the front of `head`. A short `head` is all that there is. */
export function readHeader(instance: DscInstance, head: Uint8Array): number {
  instance.exports.thimble_reset();
  pushSome(instance, head);
  if (head.length < LONGEST_HEADER_BYTES) instance.exports.thimble_flush();
  return instance.exports.thimble_decode();
}

/** Decodes DSC pictures. It keeps its module from one input to the next. */
export class DscDecoder {
  private readonly options: DscDecoderOptions;
  private readonly module: DscModule;
  private readonly room: Room = new Room();

  constructor(options: DscDecoderOptions) {
    this.options = options;
    this.module = new DscModule(options);
  }

  get statistics(): Footprint | undefined {
    return this.module.statistics;
  }

  /** The pictures of one or more `.dsc` files that follow each other. A header that is refused ends them with an error. */
  async *decode(reader: ByteReader): AsyncGenerator<DscPicture> {
    while ((await reader.peek(1)).length > 0) {
      yield await this.decodePicture(reader);
      await breathe();
    }
  }

  close(): void {
    this.module.close();
  }

  private async decodePicture(reader: ByteReader): Promise<DscPicture> {
    if (this.options.coded && isWrapped(await reader.peek(WRAPPER_BYTES))) reader.take(WRAPPER_BYTES);
    const head = await reader.peek(LONGEST_HEADER_BYTES);
    const [instance, status] = await this.module.begin((module) => readHeader(module, head));
    instance.check(status);
    const description = instance.read(DscDescription, instance.exports.thimble_sequence());
    checkPictureSize(description.width, description.height, "the DSC header", LARGEST_AREA, LONGEST_SIDE);
    const format = frameFormatOf(description);
    const bytes = this.options.reusesFrame ? this.room.take(frameBytes(format)) : undefined;
    const picture: DscPicture = { ...createFrame(format, bytes), key: true };
    await this.decodeLines(instance, reader, picture, head.length);
    instance.checkGuards();
    return picture;
  }

  /** The reader stays behind the last `offered` bytes, some of which may belong to the next picture. */
  private async decodeLines(
    instance: DscInstance,
    reader: ByteReader,
    picture: DscPicture,
    offered: number,
  ): Promise<void> {
    const { exports } = instance;
    const start = reader.position;
    const lines = new LineCopier(instance, picture);
    let samples = 0;
    for (let status = exports.thimble_decode(); status !== Status.Ended; status = exports.thimble_decode()) {
      if (status === Status.Output) {
        lines.toFrame();
        samples += picture.width;
        if (samples > FREE_SAMPLES + SAMPLES_A_BYTE * (reader.position - start + offered))
          throw new ThimbleError(
            "damaged",
            `the DSC file has far too little data for ${picture.width}x${picture.height}`,
          );
      } else if (status === Status.NeedInput) {
        reader.take(offered);
        if (reader.buffered.length === 0 && !(await reader.readMore())) exports.thimble_flush();
        offered = pushSome(instance, reader.buffered);
      } else {
        picture.concealed = true;
        this.options.onWarning(instance.error(status));
      }
    }
    const room = exports.thimble_input_room();
    exports.thimble_reset();
    reader.take(offered - (exports.thimble_input_room() - room));
  }
}
