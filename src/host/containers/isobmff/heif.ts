// The primary image of a HEIF file: ISO/IEC 23008-12.
import { ThimbleError } from "../../errors";
import type { ByteReader } from "../../io/byte-reader";
import { checkPictureSize } from "../../pictures/raw";
import { concatenate, MAX_UNIT_BYTES } from "../../stream/nal";
import type { Packet } from "../../stream/unit-splitter";
import { type Grid, sampleToAnnexB, type Video, type Warn } from "../video";
import { Box, damagedBox, type Parsed, viewOf } from "./box";
import { codecOf, configurationIn, presentationIn, refuseEntry } from "./properties";

const FULL_BOX_BYTES = 4;
const IN_ITEM_DATA = 1;
/** A grid may be larger than any coded picture: phones take 200 megapixels. */
const MAX_GRID_AREA = 1 << 28;
const MAX_GRID_SIDE = 65535;

function contentsOf(meta: Box): Box {
  return new Box(meta.type, meta.body.subarray(FULL_BOX_BYTES));
}

export function hasImage(meta: Box): boolean {
  return contentsOf(meta).find("pitm") !== undefined;
}

/** What a `meta` box says about its items. */
class Items {
  readonly primary: number;
  private readonly reader: ByteReader;
  private readonly meta: Box;
  private readonly infos: Parsed<"infe">[];
  private readonly locations: Parsed<"iloc">["items"];
  private readonly associations: Parsed<"ipma">["associations"];
  private readonly propertyBoxes: Box[];

  constructor(reader: ByteReader, meta: Box) {
    this.reader = reader;
    this.meta = meta;
    this.primary = meta.field("pitm").item_id;
    const iinf = meta.get("iinf");
    this.infos = iinf.all("infe", FULL_BOX_BYTES + (iinf.body[0] === 0 ? 2 : 4)).map((box) => box.parse("infe"));
    this.locations = meta.field("iloc").items;
    this.associations = meta
      .get("iprp")
      .all("ipma")
      .flatMap((box) => box.parse("ipma").associations);
    this.propertyBoxes = meta.get("iprp/ipco").children();
  }

  type(id: number): string {
    const info = this.infos.find(({ item_ID }) => item_ID === id);
    if (!info) throw damagedBox("iinf");
    return info.item_type;
  }

  properties(id: number): Box[] {
    const links = this.associations.filter((entry) => entry.id === id).flatMap(({ props }) => props);
    return links.flatMap(({ property_index }) => this.propertyBoxes[property_index - 1] ?? []);
  }

  /** The images that a derived image is made from. */
  inputs(id: number): number[] {
    const iref = this.meta.get("iref");
    const idBytes = iref.body[0] === 0 ? 2 : 4;
    const idAt = (body: Uint8Array, at: number): number =>
      body.subarray(at, at + idBytes).reduce((sum, byte) => sum * 256 + byte, 0);
    const body = iref.all("dimg", FULL_BOX_BYTES).find((box) => idAt(box.body, 0) === id)?.body;
    if (!body) throw damagedBox("iref");
    return Array.from({ length: (body.length - 2) / idBytes - 1 }, (_, index) => idAt(body, 2 + (index + 1) * idBytes));
  }

  async data(id: number): Promise<Uint8Array> {
    const location = this.locations.find(({ item_ID }) => item_ID === id);
    if (!location || location.construction_method > IN_ITEM_DATA) throw damagedBox("iloc");
    const held = location.construction_method === IN_ITEM_DATA ? this.meta.get("idat").body : undefined;
    const pieces: Uint8Array[] = [];
    let total = 0;
    for (const { extent_offset, extent_length } of location.extents) {
      const start = location.base_offset + extent_offset;
      const available = (held?.length ?? this.reader.size ?? 0) - start;
      const length = extent_length || available;
      total += length;
      if (length > available || length < 0) throw new ThimbleError("damaged", "the image file is cut short");
      if (total > MAX_UNIT_BYTES || !(held || this.reader.canSeek(start))) throw damagedBox("iloc");
      pieces.push(held ? held.subarray(start, start + length) : await this.reader.readAt(start, length));
    }
    return concatenate(pieces);
  }
}

function parseGrid(bytes: Uint8Array, tiles: number): Grid {
  const isWide = (bytes[1] & 1) === 1;
  const [rows, columns] = [bytes[2] + 1, bytes[3] + 1];
  if (bytes.length < (isWide ? 12 : 8) || rows * columns !== tiles) throw damagedBox("grid");
  const view = viewOf(bytes);
  const [width, height] = isWide ? [view.getUint32(4), view.getUint32(8)] : [view.getUint16(4), view.getUint16(6)];
  checkPictureSize(width, height, "the image grid", MAX_GRID_AREA, MAX_GRID_SIDE);
  return { width, height, columns, rows };
}

export async function readImage(reader: ByteReader, meta: Box, warn: Warn): Promise<Video> {
  await reader.spool();
  const items = new Items(reader, contentsOf(meta));
  const isGrid = items.type(items.primary) === "grid";
  const tiles = isGrid ? items.inputs(items.primary) : [items.primary];
  const grid = isGrid ? parseGrid(await items.data(items.primary), tiles.length) : undefined;
  const codec = codecOf(items.type(tiles[0]));
  if (!codec) throw refuseEntry(items.type(tiles[0]));

  const packets = async function* (): AsyncGenerator<Packet> {
    for (const [index, id] of tiles.entries()) {
      const { lengthSize, parameterSets } = configurationIn(codec, items.properties(id));
      yield { data: parameterSets };
      yield {
        data: sampleToAnnexB(await items.data(id), lengthSize, warn),
        timing: { timestamp: index },
        ends: "stream",
      };
    }
  };
  const presentation = presentationIn(items.properties(items.primary));
  presentation.colour ??= presentationIn(items.properties(tiles[0])).colour;
  return { container: "HEIF", codec, packets: packets(), grid, ...presentation };
}
