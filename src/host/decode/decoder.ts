import { messageOf, ThimbleError } from "../errors";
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

interface Job {
  run(): Promise<void>;
  /** Told when the job will never finish. */
  cancel?(reason: Error): void;
}

/** `ready` waits while this many chunks are queued. */
const HIGH_WATER_MARK = 4;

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
export class Decoder extends EventTarget {
  state: "unconfigured" | "configured" | "closed" = "unconfigured";
  /** The chunks that wait to be decoded. */
  decodeQueueSize: number = 0;
  ondequeue: ((event: Event) => void) | null = null;
  private readonly init: DecoderInit;
  private session?: DecoderSession;
  /** The first is the one that runs. */
  private jobs: Job[] = [];
  private waiters: (() => void)[] = [];
  private failure?: Error;

  constructor(init: DecoderInit) {
    super();
    if (typeof init?.output !== "function") throw new TypeError("init.output must be a function");
    if (typeof init.error !== "function") throw new TypeError("init.error must be a function");
    this.init = init;
    this.addEventListener("dequeue", (event) => this.ondequeue?.(event));
  }

  static async isConfigSupported(config: DecoderConfig): Promise<{ supported: boolean; config: DecoderConfig }> {
    checkConfig(config);
    return { supported: codecOf(config) !== undefined, config: { ...config } };
  }

  /** Resolves when the queue is short enough for another chunk. Awaiting it before each keeps memory level. */
  get ready(): Promise<void> {
    if (this.decodeQueueSize < HIGH_WATER_MARK) return Promise.resolve();
    return new Promise((resolve) => this.waiters.push(resolve));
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
    const session = this.require("decode", "configured");
    const packet = packetOf(chunk);
    this.decodeQueueSize++;
    const run = async (): Promise<void> => {
      this.setQueueSize(this.decodeQueueSize - 1);
      await session?.decode(packet);
    };
    this.enqueue({ run });
  }

  /** Changes which pictures are decoded, from the next one on. Chunks that are queued count too. */
  select(selection: Selection): void {
    checkOptions(selection);
    this.require("select", "configured")?.select(selection);
  }

  /** Resolves when every frame so far has been given. Decoding starts again at the next random access picture. */
  flush(): Promise<void> {
    return new Promise((resolve, cancel) => {
      const session = this.require("flush", "configured");
      this.enqueue({ run: async () => resolve(await session?.flush()), cancel });
    });
  }

  /** Drops all queued work and the configuration. A pending `flush` rejects with an `AbortError`. */
  reset(): void {
    this.require("reset", "unconfigured", "configured");
    this.stop("unconfigured", new DOMException("the decoder was reset", "AbortError"));
  }

  /** As `reset`, for good. */
  close(): void {
    this.stop("closed", new DOMException("the decoder was closed", "AbortError"));
  }

  private require(action: string, ...states: Decoder["state"][]): DecoderSession | undefined {
    if (states.includes(this.state)) return this.session;
    const cause = this.failure ? `: ${this.failure.message}` : "";
    throw new DOMException(`cannot ${action}: the decoder is ${this.state}${cause}`, "InvalidStateError");
  }

  private stop(state: Decoder["state"], reason: Error): void {
    const { jobs, session } = this;
    [this.state, this.jobs, this.session] = [state, [], undefined];
    session?.close();
    for (const job of jobs) job.cancel?.(reason);
    if (this.decodeQueueSize > 0) this.setQueueSize(0);
  }

  private setQueueSize(size: number): void {
    this.decodeQueueSize = size;
    if (size < HIGH_WATER_MARK) for (const resolve of this.waiters.splice(0)) resolve();
    this.dispatchEvent(new Event("dequeue"));
  }

  private enqueue(job: Job): void {
    const { jobs } = this;
    if (jobs.push(job) === 1) queueMicrotask(() => void this.work(jobs));
  }

  /** Runs the jobs of one list, until `stop` replaces it. */
  private async work(jobs: Job[]): Promise<void> {
    try {
      for (; jobs === this.jobs && jobs.length > 0; jobs.shift()) await jobs[0].run();
    } catch (error) {
      if (jobs !== this.jobs) return;
      this.failure = error instanceof Error ? error : new ThimbleError("misuse", messageOf(error));
      this.stop("closed", this.failure);
      this.init.error(this.failure);
    }
  }
}
