import { ThimbleError } from "../errors";
import { asBytes } from "../io/byte-reader";
import { aspectFor } from "../pictures/aspect";
import { colourOf } from "../pictures/colour-space";
import { isIdentity, rotation } from "../pictures/transform";
import { type Codec, concatenate, MAX_UNIT_BYTES, splitPrefixed, startsWithStartCode, toAnnexB } from "../stream/nal";
import type { Packet } from "../stream/unit-splitter";
import { DecodedFrame } from "./decoded-frame";
import { codecOf, type DecoderConfig } from "./decoder-config";
import { DscChunkDecoder } from "./dsc-chunks";
import { Presenter } from "./present";
import type { Picture } from "./records";
import { type ModuleStatistics, type Selection, StreamDecoder } from "./stream-decoder";

/** Turns chunks into Annex B, and names the wrong framing. */
class Framing {
  /** 0 for Annex B. */
  lengthSize: number = 0;
  /** The start of a length-prefixed unit whose end has not come. */
  private rest: Uint8Array = new Uint8Array();

  toAnnexB({ data, ends }: Packet): Uint8Array {
    const isWhole = ends !== "pause";
    if (this.lengthSize === 0) {
      if (!isWhole || data.length === 0 || startsWithStartCode(data)) return data;
      throw new ThimbleError("damaged", "the chunk has no start code; length-prefixed data needs config.description");
    }
    const bytes = this.rest.length > 0 ? concatenate([this.rest, data]) : data;
    const { units, rest } = splitPrefixed(bytes, this.lengthSize);
    // No NAL unit is one byte long.
    const isAnnexB = startsWithStartCode(bytes) && (units[0]?.length === 1 || (isWhole && rest.length > 0));
    const isCut = isWhole ? rest.some((byte) => byte !== 0) : rest.length > MAX_UNIT_BYTES;
    this.rest = isWhole || isAnnexB || isCut ? new Uint8Array() : rest;
    if (isAnnexB) throw new ThimbleError("damaged", "the chunk has Annex B start codes; leave out config.description");
    if (isCut) throw new ThimbleError("damaged", "a NAL unit's length runs past the end of its chunk");
    return toAnnexB(units);
  }
}

/** The work of a `Decoder` under one configuration. */
export class DecoderSession {
  private readonly config: DecoderConfig;
  private readonly output: (frame: DecodedFrame) => unknown;
  private readonly warn: (warning: ThimbleError) => void;
  private readonly framing: Framing = new Framing();
  private readonly presenter: Presenter;
  private readonly codec?: Codec | "dsc";
  private readonly decoder: StreamDecoder | DscChunkDecoder;
  private isBusy: boolean = false;
  private isClosed: boolean = false;

  constructor(config: DecoderConfig, output: (frame: DecodedFrame) => unknown, warn: (warning: ThimbleError) => void) {
    this.config = { ...config, description: config.description && asBytes(config.description).slice() };
    this.output = output;
    this.warn = (warning: ThimbleError): void => void (this.isClosed || warn(warning));
    const turns = [rotation(90 * Math.round((config.rotation ?? 0) / 90)), { ...rotation(0), flipX: !!config.flip }];
    const transforms = turns.filter((turn) => !isIdentity(turn));
    this.presenter = new Presenter({ colour: config.colorSpace && colourOf(config.colorSpace), transforms });
    this.codec = codecOf(config);
    const options = { ...config, onWarning: this.warn };
    this.decoder =
      this.codec === "dsc" ? new DscChunkDecoder(options) : new StreamDecoder(this.codec ?? "hevc", options);
  }

  open(): Promise<void> {
    return this.whileOpen(async () => {
      const { codec, config } = this;
      if (!codec) throw new DOMException(`cannot decode ${config.codec} with this configuration`, "NotSupportedError");
      await this.decoder.open();
      if (!config.description || codec === "dsc") return;
      const { parseConfiguration } = await import("../containers/isobmff/configuration");
      const { lengthSize, parameterSets } = parseConfiguration(codec, asBytes(config.description));
      this.framing.lengthSize = lengthSize;
      await this.deliver(this.decoder.decode({ data: parameterSets }));
    });
  }

  /** `isFollowed` says that another packet waits already. */
  decode(packet: Packet, isFollowed: boolean = false): Promise<void> {
    return this.whileOpen(() =>
      this.deliver(this.decoder.decode({ ...packet, data: this.reframe(packet) }, isFollowed)),
    );
  }

  async flush(): Promise<void> {
    await this.decode({ data: new Uint8Array(), ends: "stream" });
    for (const frame of this.presenter.finish()) await this.give(frame);
  }

  select(selection: Selection): void {
    this.decoder.select(selection);
  }

  statistics(): Partial<ModuleStatistics> | undefined {
    return this.decoder.statistics();
  }

  /** Work under way stops at its next frame, and then frees the module. */
  close(): void {
    this.isClosed = true;
    if (!this.isBusy) this.decoder.close();
  }

  private async whileOpen(work: () => Promise<void>): Promise<void> {
    if (this.isClosed) return;
    this.isBusy = true;
    try {
      await work();
    } finally {
      this.isBusy = false;
      if (this.isClosed) this.decoder.close();
    }
  }

  private reframe(packet: Packet): Uint8Array {
    try {
      return this.codec === "dsc" ? packet.data : this.framing.toAnnexB(packet);
    } catch (error) {
      this.warn(error as ThimbleError);
      return new Uint8Array();
    }
  }

  private async deliver(pictures: AsyncIterable<Picture>): Promise<void> {
    for await (const picture of pictures) {
      picture.sampleAspect = aspectFor(picture, this.config.displayAspectWidth, this.config.displayAspectHeight);
      for (const frame of this.presenter.add(picture)) await this.give(frame);
      if (this.isClosed) return;
    }
  }

  private async give(picture: Picture): Promise<void> {
    if (this.isClosed) return;
    const borrowed = new DecodedFrame(picture);
    // The module rests while the caller has the frame, and the caller's promise may never settle.
    const wasBusy = this.isBusy;
    this.isBusy = false;
    await this.output(this.config.borrow ? borrowed : borrowed.clone());
    this.isBusy = wasBusy;
    borrowed.close();
  }
}
