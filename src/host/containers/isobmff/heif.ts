// The primary image of a HEIF file: ISO/IEC 23008-12.
import { ThimbleError } from "../../errors";
import type { ByteReader } from "../../io/byte-reader";
import { indexOfText, viewOf } from "../../io/bytes";
import type { DerivedImage, Grid, Overlay, SourceImage } from "../../pictures/derived-image";
import { checkPictureSize } from "../../pictures/raw";
import type { Packet } from "../../stream/unit-splitter";
import { chooseVideo, noticeLeftOut, ownCodec } from "../tracks";
import { ignoreFault, type Reading, sampleToAnnexB, type Track, type Video, type Warn } from "../video";
import { type Box, damagedBox } from "./box";
import { Items } from "./items";
import { codecOf, configurationIn, presentationIn } from "./properties";
import { Allowance } from "./stretches";

/** A derived image may be larger than any coded picture: phones take 200 megapixels. */
const MAX_AREA = 1 << 28;
const MAX_SIDE = 65535;
const MAX_IMAGES = 256 * 256 + 16;
const MAX_DEPTH = 8;
/** Flat grey takes a byte for about this many samples. An image above the first size must have the bytes for itself. */
const [FREE_SAMPLES, SAMPLES_A_BYTE] = [1 << 24, 1 << 13];
const BT601 = 6;
const DERIVED_TYPES = ["grid", "iden", "iovl"];
const IMAGE_TYPES = /^(hvc1|vvc1|av01|avc1|jpeg|grid|iden|iovl|tmap)$/;

function parseGrid(bytes: Uint8Array, tiles: number): Grid {
  const isWide = (bytes[1] & 1) === 1;
  const [rows, columns] = [bytes[2] + 1, bytes[3] + 1];
  if (bytes.length < (isWide ? 12 : 8) || rows * columns !== tiles) throw damagedBox("grid");
  const view = viewOf(bytes);
  const [width, height] = isWide ? [view.getUint32(4), view.getUint32(8)] : [view.getUint16(4), view.getUint16(6)];
  checkPictureSize(width, height, "the image grid", MAX_AREA, MAX_SIDE);
  return { width, height, columns, rows };
}

function parseOverlay(bytes: Uint8Array, inputs: number): Overlay {
  const [view, size] = [viewOf(bytes), bytes[1] & 1 ? 4 : 2];
  if (bytes.length < 10 + 2 * size * (1 + inputs)) throw damagedBox("iovl");
  const signedAt = (index: number): number =>
    size === 4 ? view.getInt32(10 + 4 * index) : view.getInt16(10 + 2 * index);
  const [width, height] = [0, 1].map((index) => (size === 4 ? signedAt(index) >>> 0 : signedAt(index) & 0xffff));
  checkPictureSize(width, height, "the image overlay", MAX_AREA, MAX_SIDE);
  const fill = [2, 4, 6].map((at) => view.getUint16(at) / 0xffff);
  const offsets = Array.from({ length: inputs }, (_, index: number) => ({
    x: signedAt(2 + 2 * index),
    y: signedAt(3 + 2 * index),
  }));
  return { width, height, fill, offsets };
}

/** Follows an image down to the coded pictures that it is made from. */
class Derivation {
  /** In the order in which they are decoded. */
  readonly coded: number[] = [];
  /** The first at each depth, which say what the image does not say of itself. */
  readonly line: number[] = [];
  readonly used: Set<number> = new Set();
  private readonly allowance: Allowance;
  private readonly starts: Set<string> = new Set();
  private codedBytes: number = 0;
  private count: number = 0;

  constructor(
    private readonly items: Items,
    private readonly reader: ByteReader,
  ) {
    this.allowance = new Allowance(reader);
  }

  /** The samples that the coded data could hold, counting data that is shared only once. */
  get maxSamples(): number {
    return Math.max(FREE_SAMPLES, SAMPLES_A_BYTE * Math.min(this.codedBytes, this.reader.size ?? 0));
  }

  async follow(id: number, depth: number = 0): Promise<SourceImage> {
    const { items } = this;
    if (depth > MAX_DEPTH)
      throw new ThimbleError("damaged", "the image is derived from itself, or through too many steps");
    if (++this.count > MAX_IMAGES)
      throw new ThimbleError("over-limit", `the image is made of more than ${MAX_IMAGES} others`);
    const type = items.type(id);
    const { transforms } = presentationIn(items.properties(id));
    this.used.add(id);
    if (this.coded.length === 0) this.line.push(id);
    if (type !== "iden") this.spendOn(id, !DERIVED_TYPES.includes(type));
    if (!DERIVED_TYPES.includes(type)) return { transforms, picture: this.coded.push(id) - 1 };
    const ids = items.referred("dimg", id);
    if (ids.length === 0 || (type === "iden" && ids.length > 1)) throw damagedBox("iref");
    const data = type === "iden" ? undefined : await items.data(id);
    const layout = data && (type === "grid" ? parseGrid(data, ids.length) : parseOverlay(data, ids.length));
    const inputs: SourceImage[] = [];
    for (const input of ids) inputs.push(await this.follow(input, depth + 1));
    return layout
      ? { transforms, layout, inputs }
      : { ...inputs[0], transforms: [...inputs[0].transforms, ...transforms] };
  }

  private spendOn(id: number, isCoded: boolean): void {
    for (const { held, start, length } of this.items.extents(id)) {
      const isNew = this.starts.size < this.starts.add(`${held ? "held" : "file"} ${start}`).size;
      if (isNew && isCoded) this.codedBytes += length;
      // A small grid may repeat one tile all over.
      this.allowance.spend(length / 16, held ? 0 : start + length);
    }
  }
}

/** The images that a viewer could show in their own right, and those that only go with another. */
function listImages(items: Items): { own: Track[]; auxiliary: Track[] } {
  const images = [...items.all.values()].filter(({ type }) => IMAGE_TYPES.test(type));
  const inputs = new Set(images.filter(({ type }) => type !== "tmap").flatMap(({ id }) => items.referred("dimg", id)));
  const isAuxiliary = (id: number): boolean =>
    items.type(id) === "tmap" || ["thmb", "auxl"].some((type) => items.referred(type, id).length > 0);
  const tracks = images
    .filter(({ id, isHidden }) => id === items.primary || (!inputs.has(id) && (!isHidden || isAuxiliary(id))))
    .map(({ id }): Track => ({ id, kind: "image", codec: codecOf(items.type(items.referred("dimg", id)[0] ?? id)) }));
  return { own: tracks.filter(({ id }) => !isAuxiliary(id)), auxiliary: tracks.filter(({ id }) => isAuxiliary(id)) };
}

function alphaOf(items: Items, auxiliary: Track[], ids: Set<number>): Track | undefined {
  const isAlpha = ({ type, body }: Box): boolean =>
    type === "auxC" && ["auxid:1", ":alpha"].some((name) => indexOfText(body, name, 0) >= 0);
  return auxiliary.find(
    ({ id }) => items.referred("auxl", id).some((target) => ids.has(target)) && items.properties(id).some(isAlpha),
  );
}

/** An image, and the items that it is made from. */
async function openImage(
  reader: ByteReader,
  items: Items,
  id: number,
  warn: Warn,
): Promise<[Video, used: Set<number>]> {
  const derivation = new Derivation(items, reader);
  const source = await derivation.follow(id);
  const { coded, line, used } = derivation;
  const codec = ownCodec(codecOf(items.type(coded[0])));
  if (coded.some((tile) => codecOf(items.type(tile)) !== codec))
    throw new ThimbleError("unsupported", "the image is put together from pictures of different codecs");

  async function* packets(): AsyncGenerator<Packet> {
    for (const [index, tile] of coded.entries()) {
      const { lengthSize, parameterSets } = configurationIn(codec, items.properties(tile), warn);
      yield { data: parameterSets };
      const data = sampleToAnnexB(await items.data(tile), lengthSize, warn);
      yield { data, timing: { timestamp: index }, ends: "stream" };
    }
  }
  const said = line.map((item) => presentationIn(items.properties(item)));
  const image: DerivedImage | undefined =
    "layout" in source ? { ...source, maxSamples: derivation.maxSamples } : undefined;
  const video: Video = {
    container: "HEIF",
    codec,
    packets: packets(),
    otherTracks: [],
    image,
    grid: image && "rows" in image.layout ? image.layout : undefined,
    transforms: source.transforms,
    sampleAspect: said[0].sampleAspect,
    colour: said.find(({ colour }) => colour)?.colour,
    iccProfile: said.find(({ iccProfile }) => iccProfile)?.iccProfile,
    // ISO/IEC 23000-22, 7.3.6.4, whatever the size.
    defaultMatrix: BT601,
  };
  return [video, used];
}

export async function readImage(reader: ByteReader, meta: Box, reading: Reading): Promise<Video> {
  await reader.spool();
  const items = new Items(reader, meta);
  const { own, auxiliary } = listImages(items);
  const listed = [...own, ...auxiliary];
  const id = reading.track ?? items.primary;
  if (!items.all.has(id) && reading.track !== undefined) chooseVideo(listed, reading, "the image file");
  const [video, used] = await openImage(reader, items, id, reading.warn);
  const isLeftOut = (other: Track): boolean => !used.has(other.id);
  noticeLeftOut(own.filter(isLeftOut), reading, "images");
  const alphaId = alphaOf(items, auxiliary, new Set([id]))?.id;
  const [alpha] =
    (alphaId !== undefined && (await openImage(reader, items, alphaId, reading.warn).catch(ignoreFault))) || [];
  if (!alpha && alphaOf(items, auxiliary, used)) reading.notice("the image's transparency is left out");
  return {
    ...video,
    otherTracks: listed.filter(isLeftOut),
    alpha,
    isPremultiplied: items.referred("prem", id).length > 0,
  };
}
