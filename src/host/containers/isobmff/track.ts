// The tracks of a movie box.
import { textAt, viewOf } from "../../io/bytes";
import { isIdentity, type Turn } from "../../pictures/transform";
import type { Codec } from "../../stream/nal";
import type { Timing } from "../../stream/unit-splitter";
import { aspectOf, type Presentation, type Rounded } from "../presentation";
import { UNKNOWN_CODEC } from "../tracks";
import type { Track, Warn } from "../video";
import { type Box, damagedBox } from "./box";
import type { Configuration } from "./configuration";
import { timeline } from "./edit-list";
import { codecOf, configurationIn, presentationIn } from "./properties";
import type { Sample } from "./samples";

const SAMPLE_TABLE = "mdia/minf/stbl";
/** The fields of a sample description box and of a visual sample entry, before their boxes. */
const DESCRIPTION_BYTES = 8;
const VISUAL_ENTRY_BYTES = 78;
const KINDS: Map<string, Track["kind"]> = new Map([
  ["vide", "video"],
  ["pict", "video"],
  ["auxv", "video"],
  ["soun", "audio"],
  ["sbtl", "subtitles"],
  ["subt", "subtitles"],
  ["text", "subtitles"],
  ["clcp", "subtitles"],
]);
/** A header's size that differs by less from the picture's, as 1080 from 1088, is no aspect. */
const LEAST_STRETCH = 0.015;

export type ListedTrack = Track & { trak: Box };

function entriesOf(trak: Box): Box[] {
  return trak.find(`${SAMPLE_TABLE}/stsd`)?.children(DESCRIPTION_BYTES) ?? [];
}

export function listTracks(moov: Box): ListedTrack[] {
  return moov.all("trak").map((trak) => {
    const [handler, header, [entry]] = [trak.find("mdia/hdlr"), trak.find("tkhd")?.body, entriesOf(trak)];
    const idAt = header?.[0] === 1 ? 20 : 12;
    const id = header && header.length >= idAt + 4 ? viewOf(header).getUint32(idAt) : 0;
    const kind = (handler && entry && KINDS.get(textAt(handler.body, 8, 4))) ?? "data";
    return { id, kind, codec: entry ? codecOf(entry.type) : UNKNOWN_CODEC, trak };
  });
}

/** The right-angled part of a track's matrix, which takes (x, y) to (ax + cy, bx + dy). */
function turnOf([a, b, , c, d]: Iterable<number>): Turn {
  const transpose = Math.abs(b) > Math.abs(a);
  return { kind: "turn", transpose, flipX: (transpose ? c : a) < 0, flipY: (transpose ? b : d) < 0 };
}

/** One that is decoded. */
export class VideoTrack {
  readonly id: number;
  readonly timescale: number;
  readonly table: Box;
  readonly timingOf: (sample: Sample) => Timing;
  private readonly trak: Box;
  private readonly entries: Box[];
  private readonly codec: Codec;

  constructor(moov: Box, { id, trak }: ListedTrack, codec: Codec) {
    [this.id, this.trak, this.codec, this.entries] = [id, trak, codec, entriesOf(trak)];
    this.table = trak.get(SAMPLE_TABLE);
    this.timescale = trak.get("mdia").field("mdhd").timescale;
    if (this.timescale === 0) throw damagedBox("mdhd");
    this.timingOf = timeline(moov, trak, this.timescale);
  }

  entry(number: number): Box {
    return this.entries[number - 1] ?? this.entries[0];
  }

  configuration(entry: number, warn: Warn): Configuration {
    return configurationIn(this.codec, this.entry(entry).children(VISUAL_ENTRY_BYTES), warn);
  }

  get presentation(): Presentation {
    const presentation = presentationIn(this.entries[0].children(VISUAL_ENTRY_BYTES));
    if (presentation.transforms.length === 0) presentation.sampleAspect ??= this.aspectByHeader();
    const turn = turnOf(this.trak.field("tkhd").matrix);
    if (!isIdentity(turn)) presentation.transforms.push(turn);
    return presentation;
  }

  /** With no `pasp` box, the track's header may stretch one side of the picture. */
  private aspectByHeader(): Rounded | undefined {
    const [header, { body }] = [this.trak.field("tkhd"), this.entries[0]];
    if (body.length < VISUAL_ENTRY_BYTES) return undefined;
    const [width, height] = [viewOf(body).getUint16(24), viewOf(body).getUint16(26)];
    const [shownWidth, shownHeight] = [Math.round(header.width / 65536), Math.round(header.height / 65536)];
    const stretch = Math.abs((shownWidth * height) / (shownHeight * width) - 1);
    const isStretched = (shownWidth === width || shownHeight === height) && stretch > LEAST_STRETCH;
    return isStretched ? aspectOf(width, height, shownWidth, shownHeight) : undefined;
  }
}
