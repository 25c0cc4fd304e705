import { CodecQueue } from "../codec-queue";
import type { ThimbleError } from "../errors";
import { asBytes } from "../io/byte-reader";
import type { Packet } from "../stream/unit-splitter";
import type { DecodedFrame } from "./decoded-frame";
import { checkConfig, codecOf, type DecoderConfig } from "./decoder-config";
import { DecoderSession } from "./decoder-session";
import { checkOptions } from "./options";
import type { ModuleStatistics, Selection } from "./stream-decoder";

export type { DecoderConfig } from "./decoder-config";

export interface DecoderInit {
  /** Gets each frame in display order. Decoding waits for a promise that it returns. */
  output(frame: DecodedFrame): unknown;
  /** Gets a failure that closed the decoder. */
  error(error: Error): void;
  /** Gets each loss that was concealed, and input that was skipped. Decoding goes on. The default is `error`. */
  warning?(warning: ThimbleError): void;
}

/** One access unit: WebCodecs' `EncodedVideoChunk`, or an object like the one that makes it. */
export type EncodedChunk = { type?: "key" | "delta"; timestamp?: number; duration?: number | null } & (
  | { data: ArrayBuffer | ArrayBufferView }
  | { byteLength: number; copyTo(destination: Uint8Array<ArrayBuffer>): void }
);

/** A copy, since the caller may reuse its buffer at once. */
function packetOf(chunk: EncodedChunk | ArrayBuffer | ArrayBufferView): Packet {
  if (ArrayBuffer.isView(chunk) || chunk instanceof ArrayBuffer) return { data: asBytes(chunk).slice(), ends: "pause" };
  const { timestamp, duration } = chunk ?? {};
  if (timestamp !== undefined && !Number.isFinite(timestamp)) throw new TypeError("chunk.timestamp must be a number");
  const timing = timestamp === undefined ? undefined : { timestamp, duration: duration || undefined };
  const source = Object(chunk);
  if (ArrayBuffer.isView(source.data) || source.data instanceof ArrayBuffer) {
    return { data: asBytes(source.data).slice(), timing, ends: "unit" };
  }
  if (typeof source.copyTo !== "function") throw new TypeError("chunk must be bytes, or have data or copyTo");
  const data = new Uint8Array(source.byteLength);
  source.copyTo(data);
  return { data, timing, ends: "unit" };
}

/** An HEVC, VVC and DSC decoder in the shape of WebCodecs' `VideoDecoder`. It fires `dequeue` as its queue shrinks. */
export class Decoder extends CodecQueue {
  private readonly init: DecoderInit;
  private session?: DecoderSession;

  constructor(init: DecoderInit) {
    super("decoder", init);
    this.init = init;
  }

  static async isConfigSupported(config: DecoderConfig): Promise<{ supported: boolean; config: DecoderConfig }> {
    checkConfig(config);
    return { supported: codecOf(config) !== undefined, config: { ...config } };
  }

  /** The chunks that wait to be decoded. */
  get decodeQueueSize(): number {
    return this.queueSize;
  }

  /** The module's memory, size and counters, once it has been loaded. */
  get statistics(): Partial<ModuleStatistics> | undefined {
    return this.session?.statistics();
  }

  /** Called again, it first gives the frames that are left of the old configuration. */
  configure(config: DecoderConfig): void {
    checkConfig(config);
    this.require("configure", "unconfigured", "configured");
    const { output, error, warning = error } = this.init;
    const [old, session] = [this.session, new DecoderSession(config, output, warning)];
    this.session = session;
    this.state = "configured";
    if (old) this.enqueue({ run: () => old.flush().finally(() => old.close()), cancel: () => old.close() });
    this.enqueue({ run: () => session.open() });
  }

  /** Takes an access unit; or bare bytes, which are a piece of a stream and may be cut anywhere. */
  decode(chunk: EncodedChunk | ArrayBuffer | ArrayBufferView): void {
    const session = this.sessionFor("decode");
    const packet = packetOf(chunk);
    this.enqueueInput(() => session.decode(packet, this.queueSize > 0));
  }

  /** Changes which pictures are decoded, from the next one on. Chunks that are queued count too. */
  select(selection: Selection): void {
    checkOptions(selection);
    this.sessionFor("select").select(selection);
  }

  /** Resolves when every frame so far has been given. Decoding starts again at the next random access picture. */
  flush(): Promise<void> {
    return new Promise((resolve, cancel) => {
      const session = this.sessionFor("flush");
      this.enqueue({ run: async () => resolve(await session.flush()), cancel });
    });
  }

  protected release(): void {
    this.session?.close();
    this.session = undefined;
  }

  private sessionFor(action: string): DecoderSession {
    this.require(action, "configured");
    return this.session as DecoderSession;
  }
}
