import { platform } from "../platform";
import { type ByteSource, blobSource, memorySource, streamSource } from "../platform/byte-source";

/** A path (Node; `-` is standard input), a URL to fetch (browsers), bytes, a `File`, or a stream of bytes. */
export type Source =
  string | URL | ArrayBuffer | ArrayBufferView | Blob | ReadableStream<Uint8Array> | AsyncIterable<Uint8Array>;

const CHUNK_BYTES = 1 << 16;
/** The first read after a leap, which is often only for a header. */
const GLANCE_BYTES = 1 << 12;

export function asBytes(data: ArrayBufferLike | ArrayBufferView): Uint8Array {
  return ArrayBuffer.isView(data)
    ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
    : new Uint8Array(data);
}

async function openSource(source: Source): Promise<ByteSource> {
  if (typeof source === "string" || source instanceof URL) return platform.open(source);
  if (ArrayBuffer.isView(source) || source instanceof ArrayBuffer) return memorySource(asBytes(source));
  if (source instanceof Blob) return blobSource(source);
  if (source instanceof Object && ("getReader" in source || Symbol.asyncIterator in source))
    return streamSource(source);
  throw new TypeError("source must be a path, a URL, bytes, a Blob or a stream of bytes");
}

/** Reads a file or a pipe through one window. What its methods return is a view, good until the next call. */
export class ByteReader {
  /** Where the next byte lies in the input. */
  position: number = 0;
  private source: ByteSource;
  /** Where the source's first byte lies in the input. */
  private origin: number = 0;
  private window: Uint8Array = new Uint8Array(2 * CHUNK_BYTES);
  private start: number = 0;
  private end: number = 0;
  private signal?: AbortSignal;
  private isClosed: boolean = false;
  private hasLeapt: boolean = false;

  constructor(source: ByteSource) {
    this.source = source;
  }

  static async open(source: Source | ByteReader): Promise<ByteReader> {
    return source instanceof ByteReader ? source : new ByteReader(await openSource(source));
  }

  /** Undefined for a pipe. */
  get size(): number | undefined {
    return this.source.size === undefined ? undefined : this.origin + this.source.size;
  }

  /** The bytes that were read ahead. */
  get buffered(): Uint8Array {
    return this.window.subarray(this.start, this.end);
  }

  /** Reads ahead once more. Returns `false` at the end of the input. */
  async readMore(): Promise<boolean> {
    const held = this.end - this.start;
    if (this.window.length - this.end < CHUNK_BYTES) {
      // Moving a nearly full window for every chunk would make a long look ahead slow.
      if (2 * held > this.window.length) {
        const larger = new Uint8Array(2 * this.window.length);
        larger.set(this.buffered);
        this.window = larger;
      } else this.window.copyWithin(0, this.start, this.end);
      [this.start, this.end] = [0, held];
    }
    const room = this.window.subarray(this.end, this.hasLeapt ? this.end + GLANCE_BYTES : undefined);
    this.hasLeapt = false;
    const count = await this.readSource(room, this.position + held);
    this.end += count;
    return count > 0;
  }

  /** The next `count` bytes, fewer only at the end, without moving past them. */
  async peek(count: number): Promise<Uint8Array> {
    while (this.end - this.start < count && (await this.readMore()));
    return this.window.subarray(this.start, Math.min(this.end, this.start + count));
  }

  /** Moves past bytes that were read ahead, and returns them. */
  take(count: number): Uint8Array {
    const taken = this.window.subarray(this.start, Math.min(this.end, this.start + count));
    this.start += taken.length;
    this.position += taken.length;
    return taken;
  }

  /** The next `count` bytes, fewer only at the end. */
  async read(count: number): Promise<Uint8Array> {
    await this.peek(count);
    return this.take(count);
  }

  /** Fills `target`, less only at the end. Returns the count. */
  async readInto(target: Uint8Array): Promise<number> {
    const buffered = this.take(target.length);
    target.set(buffered);
    let filled = buffered.length;
    while (filled < target.length) {
      const count = await this.readSource(target.subarray(filled), this.position);
      if (count === 0) break;
      filled += count;
      this.position += count;
    }
    return filled;
  }

  /** A copy of up to `count` bytes of a file. The reader does not move. */
  async readAt(position: number, count: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(count);
    let filled = 0;
    for (let last = -1; last !== 0 && filled < count; filled += last) {
      last = await this.readSource(bytes.subarray(filled), position + filled);
    }
    return bytes.subarray(0, filled);
  }

  /** The rest of the input in pieces, each as soon as it arrives. */
  async *chunks(): AsyncGenerator<Uint8Array> {
    while (this.end > this.start || (await this.readMore())) yield this.take(this.end - this.start);
  }

  /** Whether `seek` can reach this position. A pipe only goes forward. */
  canSeek(position: number): boolean {
    return position >= (this.source.size === undefined ? this.position : this.origin);
  }

  async seek(position: number): Promise<void> {
    if (!this.canSeek(position)) throw new RangeError("cannot go back in a pipe");
    const isNear = position >= this.position && position - this.position <= this.end - this.start;
    if (this.source.size !== undefined && !isNear) {
      [this.start, this.end, this.position, this.hasLeapt] = [0, 0, position, true];
      return;
    }
    do this.take(position - this.position);
    while (this.position < position && (await this.readMore()));
  }

  /** Another reader of the same file, at the same position. Of a pipe it has only what has been read ahead. */
  fork(): ByteReader {
    const { size } = this;
    if (size === undefined) return this.derived(memorySource(this.buffered.slice()), this.position);
    return this.derived({ size, read: (target, position) => this.readSource(target, position), close(): void {} }, 0);
  }

  /** Another reader of the next `limit` bytes, which this one keeps for later. */
  lookAhead(limit: number): ByteReader {
    const read = async (target: Uint8Array, at: number): Promise<number> => {
      if (at >= limit) return 0;
      await this.peek(at + 1);
      const part = this.buffered.subarray(at, at + target.length);
      target.set(part);
      return part.length;
    };
    return this.derived({ read, close(): void {} }, this.position);
  }

  /** Makes the rest of a pipe readable in any order. */
  async spool(): Promise<void> {
    if (this.source.size !== undefined) return;
    const origin = this.position;
    const spooled = await platform.spool(this.chunks());
    this.source.close();
    [this.source, this.origin, this.position] = [spooled, origin, origin];
  }

  close(): void {
    if (!this.isClosed) this.source.close();
    this.isClosed = true;
  }

  /** Makes reads fail with the signal's reason, one that waits on a silent pipe too. */
  abortOn(signal: AbortSignal): void {
    this.signal = signal;
  }

  private derived(source: ByteSource, origin: number): ByteReader {
    return Object.assign(new ByteReader(source), { origin, position: this.position });
  }

  private readSource(target: Uint8Array, position: number): Promise<number> {
    const { signal } = this;
    signal?.throwIfAborted();
    const reading = this.source.read(target, position - this.origin);
    if (!signal) return reading;
    return new Promise((resolve, reject) => {
      const abort = (): void => reject(signal.reason);
      signal.addEventListener("abort", abort);
      reading.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
    });
  }
}
