import type { Footprint } from "../driver/options";
import type { DscDecoder, DscDecoderOptions } from "../dsc/picture-decoder";
import { ThimbleError } from "../errors";
import { ByteReader } from "../io/byte-reader";
import type { Packet } from "../stream/unit-splitter";
import type { Picture } from "./records";

/** Gives DSC the shape of `StreamDecoder`, for packets that each hold whole pictures. */
export class DscChunkDecoder {
  private readonly options: DscDecoderOptions;
  private decoder?: DscDecoder;

  constructor(options: DscDecoderOptions) {
    this.options = options;
  }

  async open(): Promise<DscDecoder> {
    this.decoder ??= new (await import("../dsc/picture-decoder")).DscDecoder(this.options);
    return this.decoder;
  }

  async *decode({ data, timing }: Packet): AsyncGenerator<Picture> {
    try {
      for await (const picture of (await this.open()).decode(await ByteReader.open(data)))
        yield { ...picture, ...timing };
    } catch (error) {
      if (!(error instanceof ThimbleError) || error.kind === "io") throw error;
      this.options.onWarning(error);
    }
  }

  /** Every DSC picture is a key frame of the lowest layer. */
  select(): void {}

  statistics(): Footprint | undefined {
    return this.decoder?.statistics;
  }

  close(): void {
    this.decoder?.close();
  }
}
