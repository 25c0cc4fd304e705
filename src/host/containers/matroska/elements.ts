// Steps through a Matroska file's EBML elements in order, going into those that hold blocks.
import { ThimbleError } from "../../errors";
import type { ByteReader } from "../../io/byte-reader";
import { unsigned, viewOf } from "../../io/bytes";
import type { Warn } from "../video";

export const Id = {
  Segment: 0x18538067,
  SeekHead: 0x114d9b74,
  Cues: 0x1c53bb6b,
  Info: 0x1549a966,
  Tracks: 0x1654ae6b,
  TrackEntry: 0xae,
  Cluster: 0x1f43b675,
  Timestamp: 0xe7,
  BlockGroup: 0xa0,
  Block: 0xa1,
  SimpleBlock: 0xa3,
} as const;

const ENTERED: number[] = [Id.Segment, Id.Cluster, Id.BlockGroup];
const MAX_ID_BYTES = 4;
const MAX_HEADER_BYTES = MAX_ID_BYTES + 8;
/** The cues of three days, at one a second. */
const MAX_CHILDREN = 1 << 18;

export interface Element {
  id: number;
  position: number;
  headerBytes: number;
  /** Of its content. Infinity when a live muxer left it unknown. */
  size: number;
}

/** A variable-length integer, whose leading zeros give its length. All ones stand for Infinity. */
export function parseVint(bytes: Uint8Array, at: number): { value: number; length: number } | undefined {
  const length = Math.clz32(bytes[at]) - 23;
  if (length > 8 || at + length > bytes.length) return undefined;
  const [mask, rest] = [0xff >> length, bytes.subarray(at + 1, at + length)];
  const isUnknown = (bytes[at] & mask) === mask && rest.every((byte) => byte === 0xff);
  return { value: isUnknown ? Infinity : (bytes[at] & mask) * 256 ** rest.length + unsigned(rest), length };
}

function parseHeader(bytes: Uint8Array, position: number): Element | undefined {
  const idBytes = parseVint(bytes, 0)?.length ?? Infinity;
  const size = idBytes <= MAX_ID_BYTES ? parseVint(bytes, idBytes) : undefined;
  return (
    size && { id: unsigned(bytes.subarray(0, idBytes)), position, headerBytes: idBytes + size.length, size: size.value }
  );
}

/** The contents of the elements with this identifier that lie directly in `parent`, up to any damage. */
export function childrenOf(parent: Uint8Array | undefined, id: number): Uint8Array[] {
  const contents: Uint8Array[] = [];
  for (let at = 0, count = 0; parent && at < parent.length; count++) {
    if (count === MAX_CHILDREN)
      throw new ThimbleError("over-limit", `a Matroska element holds more than ${MAX_CHILDREN} others`);
    const child = parseHeader(parent.subarray(at), at);
    if (!child) break;
    const start = at + child.headerBytes;
    at = start + child.size;
    if (child.id === id) contents.push(parent.subarray(start, at));
  }
  return contents;
}

export function childOf(parent: Uint8Array | undefined, id: number): Uint8Array | undefined {
  return childrenOf(parent, id)[0];
}

/** An empty element has its default, like a missing one. */
export function numberAt(parent: Uint8Array | undefined, id: number): number | undefined {
  const content = childOf(parent, id);
  return content?.length ? unsigned(content.subarray(0, 8)) : undefined;
}

export function floatAt(parent: Uint8Array | undefined, id: number): number | undefined {
  const content = childOf(parent, id);
  if (content?.length === 4) return viewOf(content).getFloat32(0);
  return content?.length === 8 ? viewOf(content).getFloat64(0) : undefined;
}

function cutShort(): ThimbleError {
  return new ThimbleError("damaged", "the Matroska file is cut short");
}

export class Elements {
  private nextPosition: number;
  /** Where the segment and the cluster at hand end, as far as they say. */
  private segmentEnd: number = 0;
  private clusterEnd: number = 0;

  constructor(
    readonly reader: ByteReader,
    private readonly warn: Warn,
  ) {
    this.nextPosition = reader.position;
  }

  /** Moves to the next element's start. Undefined at the end of the file. */
  async next(): Promise<Element | undefined> {
    const { reader } = this;
    await reader.seek(this.nextPosition);
    const isOwed = this.nextPosition < Math.max(this.segmentEnd, this.clusterEnd);
    const bytes = await reader.peek(MAX_HEADER_BYTES);
    const element = parseHeader(bytes, this.nextPosition);
    if (element && this.fits(element)) return this.enter(element);
    if (bytes.length > 0 && (await this.findCluster())) {
      this.warn(new ThimbleError("damaged", "part of the Matroska file is damaged, and was skipped"));
      return this.goTo(reader.position);
    }
    if (isOwed) throw cutShort();
    return undefined;
  }

  /** As `next`, for the element at a position outside any cluster. */
  goTo(position: number): Promise<Element | undefined> {
    [this.nextPosition, this.clusterEnd] = [position, 0];
    return this.next();
  }

  /** The element that `next` just gave, header and all. */
  async load({ headerBytes, size }: Element, maxBytes: number): Promise<Uint8Array> {
    if (size > maxBytes)
      throw new ThimbleError("over-limit", `a Matroska element has ${size} bytes; the limit is ${maxBytes}`);
    const bytes = await this.reader.read(headerBytes + size);
    if (bytes.length < headerBytes + size) throw cutShort();
    return bytes;
  }

  private fits({ id, position, headerBytes, size }: Element): boolean {
    if (id === Id.Segment || id === Id.Cluster) return true;
    return size !== Infinity && (position >= this.clusterEnd || position + headerBytes + size <= this.clusterEnd);
  }

  private enter(element: Element): Element {
    const start = element.position + element.headerBytes;
    const end = element.size === Infinity ? 0 : start + element.size;
    if (element.id === Id.Segment) this.segmentEnd = end;
    if (element.id === Id.Cluster) this.clusterEnd = end;
    this.nextPosition = ENTERED.includes(element.id) ? start : end;
    return element;
  }

  /** Moves to the next cluster's identifier after the byte at hand, if there is one. */
  private async findCluster(): Promise<boolean> {
    const { reader } = this;
    reader.take(1);
    do {
      const bytes = reader.buffered;
      for (let at = bytes.indexOf(Id.Cluster >>> 24); at >= 0; at = bytes.indexOf(Id.Cluster >>> 24, at + 1)) {
        if (unsigned(bytes.subarray(at, at + MAX_ID_BYTES)) !== Id.Cluster) continue;
        reader.take(at);
        return true;
      }
      reader.take(Math.max(0, bytes.length - (MAX_ID_BYTES - 1)));
    } while (await reader.readMore());
    return false;
  }
}
