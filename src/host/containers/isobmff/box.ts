// mp4box.js parses the boxes that describe a track. Its file reader is not used, since it builds an object for every
// sample of every track; the tree is walked here, and the sample tables are read where they lie.
import { BoxParser, DataStream, Endianness, type MultiBufferStream } from "mp4box";
import { ThimbleError } from "../../errors";
import { viewOf } from "../../io/bytes";

type Parsers = typeof BoxParser.box;
export type Parsed<Type extends keyof Parsers> = InstanceType<Parsers[Type]>;

export const MAX_HEADER_BYTES = 16;
/** Twice the tiles of the largest grid. */
const MAX_CHILDREN = 1 << 17;
/** The boxes that mp4box.js parses have a few fields, or parameter sets. */
const MAX_PARSED_BYTES = 1 << 18;

export function damagedBox(type: string, cause?: unknown): ThimbleError {
  return new ThimbleError("damaged", `the file's ${JSON.stringify(type)} box is damaged or missing`, { cause });
}

/** A box's type and its sizes; a box that runs to the end has the size Infinity. Undefined where no box starts. */
export function parseHeader(bytes: Uint8Array): { type: string; headerBytes: number; size: number } | undefined {
  if (bytes.length < 8) return undefined;
  const view = viewOf(bytes);
  const headerBytes = view.getUint32(0) === 1 ? 16 : 8;
  if (bytes.length < headerBytes) return undefined;
  const size = headerBytes === 16 ? Number(view.getBigUint64(8)) : view.getUint32(0) || Infinity;
  return size < headerBytes ? undefined : { type: String.fromCharCode(...bytes.subarray(4, 8)), headerBytes, size };
}

export class Box {
  readonly type: string;
  /** What follows the header. */
  readonly body: Uint8Array;

  constructor(type: string, body: Uint8Array) {
    this.type = type;
    this.body = body;
  }

  /** The boxes within, after `skip` bytes of this one's own fields. */
  children(skip: number = 0): Box[] {
    const boxes: Box[] = [];
    for (let rest = this.body.subarray(skip), header = parseHeader(rest); header; header = parseHeader(rest)) {
      boxes.push(new Box(header.type, rest.subarray(header.headerBytes, header.size)));
      rest = rest.subarray(header.size);
      if (boxes.length > MAX_CHILDREN)
        throw new ThimbleError(
          "over-limit",
          `the file's ${JSON.stringify(this.type)} box holds more than ${MAX_CHILDREN} others`,
        );
    }
    return boxes;
  }

  all(type: string, skip: number = 0): Box[] {
    return this.children(skip).filter((box) => box.type === type);
  }

  /** The first box at a path such as `mdia/hdlr`. */
  find(path: string): Box | undefined {
    return path.split("/").reduce((box: Box | undefined, type) => box?.all(type)[0], this);
  }

  get(path: string): Box {
    const box = this.find(path);
    if (!box) throw damagedBox(path);
    return box;
  }

  /** This box's fields, read as a box of the given type. */
  parse<Type extends keyof Parsers>(type: Type): Parsed<Type> {
    try {
      const box = new BoxParser.box[type](this.body.length);
      Object.assign(box, { start: 0, hdr_size: 0 });
      box.parse(
        new DataStream(this.body.slice(0, MAX_PARSED_BYTES).buffer, 0, Endianness.BIG_ENDIAN) as MultiBufferStream,
      );
      return box as Parsed<Type>;
    } catch (cause) {
      throw damagedBox(type, cause);
    }
  }

  /** The fields of the box of this type within, which must be there. */
  field<Type extends keyof Parsers>(type: Type): Parsed<Type> {
    return this.get(type).parse(type);
  }
}
