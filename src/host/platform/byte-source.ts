/** Where bytes come from. */
export interface ByteSource {
  /** Undefined for a pipe, which can only be read in order. */
  readonly size?: number;
  /** Fills some of `target` from `position` on. Returns the count, which is 0 only at the end. */
  read(target: Uint8Array, position: number): Promise<number>;
  close(): void;
}

export function memorySource(bytes: Uint8Array): ByteSource {
  return {
    size: bytes.length,
    async read(target: Uint8Array, position: number): Promise<number> {
      const part = bytes.subarray(position, position + target.length);
      target.set(part);
      return part.length;
    },
    close(): void {},
  };
}

export function blobSource(blob: Blob): ByteSource {
  return {
    size: blob.size,
    async read(target: Uint8Array, position: number): Promise<number> {
      const part = new Uint8Array(await blob.slice(position, position + target.length).arrayBuffer());
      target.set(part);
      return part.length;
    },
    close(): void {},
  };
}

function iterate(stream: ReadableStream<Uint8Array> | AsyncIterable<Uint8Array>): AsyncIterator<Uint8Array> {
  if (!("getReader" in stream)) return stream[Symbol.asyncIterator]();
  const reader = stream.getReader();
  return {
    next: () => reader.read() as Promise<IteratorResult<Uint8Array>>,
    return: () => reader.cancel().then(() => ({ done: true, value: undefined })),
  };
}

export function streamSource(stream: ReadableStream<Uint8Array> | AsyncIterable<Uint8Array>): ByteSource {
  const chunks = iterate(stream);
  let rest: Uint8Array = new Uint8Array();
  return {
    async read(target: Uint8Array): Promise<number> {
      while (rest.length === 0) {
        const { done, value } = await chunks.next();
        if (done) return 0;
        if (!ArrayBuffer.isView(value)) throw new TypeError("source must give bytes: each chunk a Uint8Array");
        rest = new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
      }
      const count = Math.min(rest.length, target.length);
      target.set(rest.subarray(0, count));
      rest = rest.subarray(count);
      return count;
    },
    close(): void {
      chunks.return?.().catch(() => {});
    },
  };
}
