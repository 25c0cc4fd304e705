// A track's blocks, read in place one at a time. Mediabunny would hold each cluster whole, and leave it as garbage.
import { ThimbleError } from "../../errors";
import { Scratch } from "../../io/scratch";
import { concatenate, MAX_UNIT_BYTES } from "../../stream/nal";
import type { Packet } from "../../stream/unit-splitter";
import type { Configuration } from "../isobmff/configuration";
import { sampleToAnnexB, type Warn } from "../video";
import { type Element, type Elements, Id, parseVint, unsigned } from "./elements";

export interface Track {
  number: number;
  configuration: Configuration;
  microsecondsPerTick: number;
  /** What header stripping took off the front of each frame. */
  strippedHeader: Uint8Array;
}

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
function parseBlock(block: Uint8Array, track: Track): { ticks: number; frames: Uint8Array } | undefined {
  const number = parseVint(block, 0);
  if (number?.value !== track.number) return undefined;
  const [high, low, flags] = block.subarray(number.length);
  const start = skipLacing(block, number.length + 3, (flags >> 1) & 3);
  return { ticks: ((high << 24) >> 16) | low, frames: block.subarray(start) };
}

export async function* packets(
  elements: Elements,
  first: Element | undefined,
  track: Track,
  warn: Warn,
): AsyncGenerator<Packet> {
  const { configuration, strippedHeader } = track;
  const [restored, converted] = [new Scratch(), new Scratch()];
  const contentOf = async (element: Element): Promise<Uint8Array> =>
    (await elements.load(element, MAX_UNIT_BYTES)).subarray(element.headerBytes);
  let clusterTicks = 0;
  yield { data: configuration.parameterSets };
  for (let element = first; element; element = await elements.next()) {
    if (element.id === Id.Segment) {
      throw new ThimbleError("unsupported", "the Matroska file has a second segment; only the first was decoded");
    }
    if (element.id === Id.Timestamp) clusterTicks = unsigned((await contentOf(element)).subarray(0, 8));
    if (element.id !== Id.SimpleBlock && element.id !== Id.Block) continue;
    const block = parseBlock(await contentOf(element), track);
    if (!block) continue;
    const sample = strippedHeader.length > 0 ? concatenate([strippedHeader, block.frames], restored) : block.frames;
    const timing = { timestamp: (clusterTicks + block.ticks) * track.microsecondsPerTick };
    yield { data: sampleToAnnexB(sample, configuration.lengthSize, warn, converted), timing, ends: "unit" };
  }
}
