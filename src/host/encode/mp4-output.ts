// An `Encoder`'s chunks as an MP4 file.
import { Mp4Writer } from "../containers/mp4-writer";
import { codecOf } from "../decode/decoder-config";
import { ThimbleError } from "../errors";
import { asBytes } from "../io/byte-reader";
import { platform } from "../platform";
import { type ByteTarget, MemoryTarget, nodeTarget, type Target, webTarget } from "../platform/byte-target";
import { concatenate, splitPrefixed, toAnnexB } from "../stream/nal";
import type { EncodedFrame, EncodedMetadata } from "./encoder";

const LENGTH_BYTES = 4;

/** A wrong argument throws at once. */
function openTarget(target: Target): Promise<ByteTarget> {
  if (typeof target === "string") return platform.create(target);
  if (target instanceof Object && "getWriter" in target) return Promise.resolve(webTarget(target));
  if (target instanceof Object && "end" in target) return Promise.resolve(nodeTarget(target));
  throw new TypeError("target must be a path or a writable stream");
}

/** Writes an MP4 as the chunks come. Give it to an encoder as `output: (chunk, metadata) => mp4.add(chunk, metadata)`. */
export class Mp4Output {
  private readonly memory?: MemoryTarget;
  private readonly target: Promise<ByteTarget>;
  /** Each call's work waits for the last one's, and fails if that did. */
  private queue: Promise<unknown>;
  /** What the writer has made and the target has yet to take. */
  private readonly pieces: [bytes: Uint8Array, position?: number][] = [];
  private writer?: Mp4Writer;
  /** From the description, when the chunks have length prefixes. */
  private parameterSets?: Uint8Array;
  private isFinished: boolean = false;

  /** Without a target, the file is kept in `bytes`. */
  constructor(target?: Target) {
    this.memory = target === undefined ? new MemoryTarget() : undefined;
    this.target = target === undefined ? Promise.resolve(this.memory as ByteTarget) : openTarget(target);
    this.queue = this.target;
    this.queue.catch(() => {});
  }

  /** The finished file, when there is no target. */
  get bytes(): Uint8Array<ArrayBuffer> {
    if (!this.memory) throw new ThimbleError("misuse", "the MP4 went to its target, and is not kept");
    if (!this.memory.isClosed) throw new ThimbleError("misuse", "the MP4 is not finished; await finish() first");
    return this.memory.bytes;
  }

  /** Resolves when the target has taken what it was given, so an encoder that gets the promise waits for a slow one. */
  add(chunk: EncodedFrame, metadata: EncodedMetadata = {}): Promise<void> {
    return this.enqueue(async ({ isSeekable }) => {
      const writer = metadata.decoderConfig ? await this.describe(metadata, isSeekable) : this.writer;
      if (!writer) throw new TypeError("the first chunk needs its metadata, as Encoder gives it");
      const { parameterSets } = this;
      const units = parameterSets ? toAnnexB(splitPrefixed(chunk.data, LENGTH_BYTES).units) : chunk.data;
      const accessUnit = parameterSets && chunk.type === "key" ? concatenate([parameterSets, units]) : units;
      writer.write(accessUnit, { timestamp: chunk.timestamp, duration: chunk.duration ?? undefined });
    });
  }

  /** Call it after the encoder's `flush`. It ends the file and closes the target. */
  async finish(): Promise<void> {
    const ended = this.enqueue(async () => {
      if (!this.writer) throw new ThimbleError("misuse", "the MP4 has no frames; await the encoder's flush() first");
      this.writer.finish();
    });
    this.isFinished = true;
    const target = await this.target;
    await ended.catch(async (error) => {
      await target.close(false).catch(() => {});
      throw error;
    });
    await target.close(true);
  }

  private async describe({ decoderConfig, format }: EncodedMetadata, isSeekable: boolean): Promise<Mp4Writer> {
    const codec = decoderConfig && codecOf(decoderConfig);
    if (!codec || codec === "dsc" || !format) throw new TypeError("an MP4 takes the HEVC or VVC of Thimble's Encoder");
    this.parameterSets = undefined;
    if (decoderConfig.description) {
      const { parseConfiguration } = await import("../containers/isobmff/configuration");
      this.parameterSets = parseConfiguration(codec, asBytes(decoderConfig.description)).parameterSets;
    }
    const write = (bytes: Uint8Array, position?: number): void => void this.pieces.push([bytes, position]);
    this.writer ??= new Mp4Writer({ isSeekable, write }, codec, format);
    if (this.writer.codec !== codec) throw new ThimbleError("unsupported", "the codec of an MP4 track cannot change");
    this.writer.format = format;
    return this.writer;
  }

  private enqueue(work: (target: ByteTarget) => Promise<void>): Promise<void> {
    if (this.isFinished) return Promise.reject(new ThimbleError("misuse", "the MP4 is finished"));
    const done = this.queue.then(async () => {
      const target = await this.target;
      await work(target);
      for (const piece of this.pieces.splice(0)) await target.write(...piece);
    });
    // A caller may leave `add` unawaited, and hear of its failure from `finish`.
    done.catch(() => {});
    this.queue = done;
    return done;
  }
}
