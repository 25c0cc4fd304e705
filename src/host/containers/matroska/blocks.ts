// A track's blocks, read in place one at a time.
import { ThimbleError } from "../../errors";
import { unsigned } from "../../io/bytes";
import { Scratch } from "../../io/scratch";
import { type Codec, concatenate, MAX_UNIT_BYTES } from "../../stream/nal";
import type { Packet } from "../../stream/unit-splitter";
import type { Configuration } from "../isobmff/configuration";
import { sampleToAnnexB, type Warn } from "../video";
import { type Element, type Elements, Id, parseVint } from "./elements";

export interface BlockTrack {
  number: number;
  codec: Codec;
  configuration: Configuration;
  microsecondsPerTick: number;
  /** What header stripping took off the front of each frame. */
  strippedHeader: Uint8Array;
}

/** The positions of a block and of its cluster. */
export interface BlockPlace {
  cluster: number;
  block: number;
}

/** Good until the next is asked for. */
export interface Block {
  place: BlockPlace;
  timestamp: number;
  /** Only a simple block says of itself that it is no key frame. */
  mayBeKey: boolean;
  toAnnexB(warn: Warn): Uint8Array;
}

const IS_KEY = 0x80;
const Lacing = { None: 0, Xiph: 1, Fixed: 2, Ebml: 3 } as const;

/** Where the frames start, given where the lace header would. Their NAL units say where each of them ends. */
function skipLacing(block: Uint8Array, at: number, lacing: number): number {
  if (lacing === Lacing.None) return at;
  let sizes = block[at++];
  for (; sizes > 0 && lacing !== Lacing.Fixed && at < block.length; sizes--) {
    if (lacing === Lacing.Ebml) at += parseVint(block, at)?.length ?? 1;
    else while (block[at++] === 0xff);
  }
  return at;
}

/** Undefined for another track's block. */
function parseBlock(
  block: Uint8Array,
  track: BlockTrack,
): { ticks: number; flags: number; frames: Uint8Array } | undefined {
  const number = parseVint(block, 0);
  if (number?.value !== track.number) return undefined;
  const [high, low, flags] = block.subarray(number.length);
  const start = skipLacing(block, number.length + 3, (flags >> 1) & 3);
  return { ticks: ((high << 24) >> 16) | low, flags, frames: block.subarray(start) };
}

export async function* blocks(elements: Elements, start: BlockPlace, track: BlockTrack): AsyncGenerator<Block> {
  const { configuration, strippedHeader } = track;
  const [restored, converted] = [new Scratch(), new Scratch()];
  const contentOf = async (element: Element): Promise<Uint8Array> =>
    (await elements.load(element, MAX_UNIT_BYTES)).subarray(element.headerBytes);
  let [cluster, clusterTicks] = [start.cluster, 0];
  for (let element = await elements.goTo(cluster); element; element = await elements.next()) {
    const { id, position } = element;
    if (id === Id.Segment) {
      throw new ThimbleError("unsupported", "the Matroska file has a second segment; only the first was decoded");
    }
    if (id === Id.Cluster) cluster = position;
    if (id === Id.Timestamp) clusterTicks = unsigned((await contentOf(element)).subarray(0, 8));
    if ((id !== Id.SimpleBlock && id !== Id.Block) || position < start.block) continue;
    const block = parseBlock(await contentOf(element), track);
    if (!block) continue;
    yield {
      place: { cluster, block: position },
      timestamp: (clusterTicks + block.ticks) * track.microsecondsPerTick,
      mayBeKey: id === Id.Block || (block.flags & IS_KEY) !== 0,
      toAnnexB(warn: Warn): Uint8Array {
        const sample = strippedHeader.length > 0 ? concatenate([strippedHeader, block.frames], restored) : block.frames;
        return sampleToAnnexB(sample, configuration.lengthSize, warn, converted);
      },
    };
  }
}

export async function* packets(
  elements: Elements,
  start: BlockPlace,
  track: BlockTrack,
  warn: Warn,
): AsyncGenerator<Packet> {
  yield { data: track.configuration.parameterSets };
  for await (const { timestamp, toAnnexB } of blocks(elements, start, track))
    yield { data: toAnnexB(warn), timing: { timestamp }, ends: "unit" };
}
