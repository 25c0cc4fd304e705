// What a `meta` box says about its items: ISO/IEC 14496-12, 8.11. Its tables are read here, since a count in one need
// not be backed by any bytes.
import { ThimbleError } from "../../errors";
import type { ByteReader } from "../../io/byte-reader";
import { textAt, unsigned } from "../../io/bytes";
import { concatenate, MAX_UNIT_BYTES } from "../../stream/nal";
import { Box, damagedBox } from "./box";

const FULL_BOX_BYTES = 4;
const IN_ITEM_DATA = 1;
/** Of extents, properties' links and references, each: several for every tile of the largest grid. */
const MAX_ENTRIES = 1 << 18;

/** Reads a box's fields in order. */
class Fields {
  readonly version: number;
  at: number;

  constructor(
    private readonly box: Box,
    start: number = FULL_BOX_BYTES,
  ) {
    [this.version, this.at] = [box.body[0], start];
  }

  next(bytes: number): number {
    this.at += bytes;
    if (this.at > this.box.body.length) throw damagedBox(this.box.type);
    return unsigned(this.box.body.subarray(this.at - bytes, this.at));
  }
}

function checkEntries(type: string, count: number): void {
  if (count > MAX_ENTRIES)
    throw new ThimbleError("over-limit", `the file's ${type} box lists more than ${MAX_ENTRIES} entries`);
}

interface Extent {
  start: number;
  /** 0 stands for all the rest. */
  length: number;
}

interface Location {
  method: number;
  extents(): Extent[];
}

function locationsIn(iloc: Box): Map<number, Location> {
  const fields = new Fields(iloc);
  const [sizes, idBytes] = [fields.next(2), fields.version < 2 ? 2 : 4];
  const [offsetBytes, lengthBytes, baseBytes] = [sizes >> 12, (sizes >> 8) & 15, (sizes >> 4) & 15];
  const indexBytes = fields.version > 0 ? sizes & 15 : 0;
  const locations = new Map<number, Location>();
  for (let left = fields.next(idBytes), total = left; left > 0; left--) {
    const [id, method] = [fields.next(idBytes), fields.next(fields.version > 0 ? 2 : 0) & 15];
    const [, base, count] = [fields.next(2), fields.next(baseBytes), fields.next(2)];
    total += count;
    checkEntries("iloc", total);
    const first = fields.at;
    fields.at += count * (indexBytes + offsetBytes + lengthBytes);
    const extents = (): Extent[] => {
      const own = new Fields(iloc, first);
      return Array.from({ length: count }, () => {
        own.at += indexBytes;
        return { start: base + own.next(offsetBytes), length: own.next(lengthBytes) };
      });
    };
    locations.set(id, { method, extents });
  }
  return locations;
}

function propertiesIn(iprp: Box): Map<number, Box[]> {
  const [boxes, properties] = [iprp.get("ipco").children(), new Map<number, Box[]>()];
  let total = 0;
  for (const ipma of iprp.all("ipma")) {
    const fields = new Fields(ipma);
    const [indexBytes, indexMask] = ipma.body[3] & 1 ? [2, 0x7fff] : [1, 0x7f];
    for (let left = fields.next(4); left > 0; left--) {
      const [id, count] = [fields.next(fields.version === 0 ? 2 : 4), fields.next(1)];
      total += 1 + count;
      checkEntries("ipma", total);
      const linked = properties.get(id) ?? [];
      properties.set(id, linked);
      for (let link = 0; link < count; link++) {
        const box = boxes[(fields.next(indexBytes) & indexMask) - 1];
        if (box && linked.length < 255) linked.push(box);
      }
    }
  }
  return properties;
}

/** By their type and the item that they lead from, as in `dimg 1`. */
function referencesIn(iref?: Box): Map<string, number[]> {
  const [references, idBytes] = [new Map<string, number[]>(), iref?.body[0] === 0 ? 2 : 4];
  let total = 0;
  for (const box of iref?.children(FULL_BOX_BYTES) ?? []) {
    const fields = new Fields(box, 0);
    // The count has 16 bits, which a grid of 256 by 256 overflows.
    const [from, , length] = [fields.next(idBytes), fields.next(2), Math.floor((box.body.length - 2) / idBytes) - 1];
    total += length;
    checkEntries("iref", total);
    references.set(
      `${box.type} ${from}`,
      Array.from({ length }, () => fields.next(idBytes)),
    );
  }
  return references;
}

export interface Item {
  id: number;
  type: string;
  isHidden: boolean;
}

function itemOf(infe: Box): Item {
  const fields = new Fields(infe);
  const idBytes = fields.version < 3 ? 2 : 4;
  const type = fields.version < 2 ? "" : textAt(infe.body, FULL_BOX_BYTES + idBytes + 2, 4);
  return { id: fields.next(idBytes), type, isHidden: (infe.body[3] & 1) === 1 };
}

function contentsOf(meta: Box): Box {
  return new Box(meta.type, meta.body.subarray(FULL_BOX_BYTES));
}

export function hasImage(meta: Box): boolean {
  return contentsOf(meta).find("pitm") !== undefined;
}

export class Items {
  readonly primary: number;
  readonly all: Map<number, Item>;
  private readonly locations: Map<number, Location>;
  private readonly linked: Map<number, Box[]>;
  private readonly references: Map<string, number[]>;
  private readonly itemData?: Uint8Array;

  constructor(
    private readonly reader: ByteReader,
    box: Box,
  ) {
    const meta = contentsOf(box);
    const iinf = meta.get("iinf");
    const items = iinf.all("infe", FULL_BOX_BYTES + (iinf.body[0] === 0 ? 2 : 4)).map(itemOf);
    this.primary = meta.field("pitm").item_id;
    this.all = new Map(items.map((item) => [item.id, item]));
    this.locations = locationsIn(meta.get("iloc"));
    this.linked = propertiesIn(meta.get("iprp"));
    this.references = referencesIn(meta.find("iref"));
    this.itemData = meta.find("idat")?.body;
  }

  type(id: number): string {
    const item = this.all.get(id);
    if (!item) throw damagedBox("iinf");
    return item.type;
  }

  properties(id: number): Box[] {
    return this.linked.get(id) ?? [];
  }

  /** The items to which an item has a reference of this type. */
  referred(type: string, id: number): number[] {
    return this.references.get(`${type} ${id}`) ?? [];
  }

  /** Where an item's data lies: in the file, or in `held`. */
  extents(id: number): (Extent & { held?: Uint8Array })[] {
    const location = this.locations.get(id);
    if (!location || location.method > IN_ITEM_DATA) throw damagedBox("iloc");
    const held = location.method === IN_ITEM_DATA ? this.itemData : undefined;
    if (location.method === IN_ITEM_DATA && !held) throw damagedBox("idat");
    const size = held?.length ?? this.reader.size ?? 0;
    return location
      .extents()
      .map(({ start, length }) => ({ held, start, length: length || Math.max(0, size - start) }));
  }

  async data(id: number): Promise<Uint8Array> {
    const pieces: Uint8Array[] = [];
    let total = 0;
    for (const { held, start, length } of this.extents(id)) {
      total += length;
      const size = held?.length ?? this.reader.size ?? 0;
      if (start + length > size) throw new ThimbleError("damaged", "the image file is cut short");
      if (total > Math.min(size, MAX_UNIT_BYTES) || !(held || this.reader.canSeek(start))) throw damagedBox("iloc");
      pieces.push(held ? held.subarray(start, start + length) : await this.reader.readAt(start, length));
    }
    return concatenate(pieces);
  }
}
