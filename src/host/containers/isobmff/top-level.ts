import { ThimbleError } from "../../errors";
import type { ByteReader } from "../../io/byte-reader";
import { Box, MAX_HEADER_BYTES, parseHeader } from "./box";

/** The index of a day of video is about half of this. */
const MAX_INDEX_BYTES = 256 << 20;

export interface Header {
  type: string;
  position: number;
  headerBytes: number;
  size: number;
}

/** Steps through a file's outermost boxes. */
export class TopLevel {
  readonly reader: ByteReader;
  private nextPosition: number;

  constructor(reader: ByteReader, position: number) {
    this.reader = reader;
    this.nextPosition = position;
  }

  /** Moves to the next box's start. Undefined at the end of the file. */
  async next(): Promise<Header | undefined> {
    const position = this.nextPosition;
    if (position === Infinity || !this.reader.canSeek(position)) return undefined;
    await this.reader.seek(position);
    const header = parseHeader(await this.reader.peek(MAX_HEADER_BYTES));
    this.nextPosition += header?.size ?? Infinity;
    return header && { ...header, position };
  }

  /** Reads the box that `next` just gave. */
  async load({ type, headerBytes, size }: Header): Promise<Box> {
    if (size > MAX_INDEX_BYTES && size !== Infinity) {
      throw new ThimbleError("over-limit", `the file's ${type} box has ${size} bytes; the limit is ${MAX_INDEX_BYTES}`);
    }
    const bytes = await this.reader.read(Math.min(size, MAX_INDEX_BYTES));
    if (bytes.length < size && size !== Infinity)
      throw new ThimbleError("damaged", `the file is cut short in its ${type} box`);
    return new Box(type, bytes.slice(headerBytes));
  }
}
