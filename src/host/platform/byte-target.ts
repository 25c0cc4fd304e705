/** A Node stream, as far as it is used. */
interface NodeWritable {
  write(bytes: Uint8Array, done: (error?: Error | null) => void): unknown;
  end(done: () => void): unknown;
  on(event: "error", listener: () => void): unknown;
}

/** A path (Node), a browser's `FileSystemWritableFileStream`, or a web or Node stream, which cannot go back. */
export type Target = string | WritableStream | NodeWritable;

/** Where bytes go. */
export interface ByteTarget {
  /** Whether `write` takes a position. */
  readonly isSeekable: boolean;
  /** Appends, unless it is given a position. */
  write(bytes: Uint8Array, position?: number): Promise<void>;
  /** A path gets its file only when it is whole. */
  close(isWhole: boolean): Promise<void>;
}

export class MemoryTarget implements ByteTarget {
  readonly isSeekable: boolean = true;
  isClosed: boolean = false;
  bytes: Uint8Array<ArrayBuffer> = new Uint8Array();
  private size: number = 0;

  async write(bytes: Uint8Array, position: number = this.size): Promise<void> {
    this.size = Math.max(this.size, position + bytes.length);
    if (this.size > this.bytes.length) {
      const larger = new Uint8Array(2 * this.size);
      larger.set(this.bytes);
      this.bytes = larger;
    }
    this.bytes.set(bytes, position);
  }

  async close(): Promise<void> {
    this.bytes = this.bytes.slice(0, this.size);
    this.isClosed = true;
  }
}

export function webTarget(stream: WritableStream): ByteTarget {
  const writer = stream.getWriter();
  return {
    isSeekable: "seek" in stream,
    write: (data: Uint8Array, position?: number): Promise<void> =>
      writer.write(position === undefined ? data : { type: "write", position, data }),
    close: (): Promise<void> => writer.close(),
  };
}

export function nodeTarget(stream: NodeWritable): ByteTarget {
  // A failure also comes to the write's callback; unheard here, it would end the process.
  stream.on("error", () => {});
  return {
    isSeekable: false,
    write: (bytes: Uint8Array): Promise<void> =>
      new Promise((resolve, reject) => stream.write(bytes, (error) => (error ? reject(error) : resolve()))),
    close: (): Promise<void> => new Promise((resolve) => stream.end(() => resolve())),
  };
}
