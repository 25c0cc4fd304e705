import { ThimbleError } from "../../errors";
import { ratio } from "../../frame";
import { Scratch } from "../../io/scratch";
import { isIdentity, type Turn } from "../../pictures/transform";
import { type Codec, MAX_UNIT_BYTES } from "../../stream/nal";
import type { Packet, Timing } from "../../stream/unit-splitter";
import { sampleToAnnexB, type Video, type Warn } from "../video";
import { type Box, damagedBox } from "./box";
import type { Configuration } from "./configuration";
import { codecOf, configurationIn, presentationIn, refuseEntry } from "./properties";
import { commonDuration, type Sample, SampleReader } from "./samples";
import type { TopLevel } from "./top-level";

const SAMPLE_TABLE = "mdia/minf/stbl";
/** The fields of a sample description box and of a visual sample entry, before their boxes. */
const DESCRIPTION_BYTES = 8;
const VISUAL_ENTRY_BYTES = 78;
const EMPTY_EDIT = -1;

function entriesOf(trak: Box): Box[] {
  return trak.find(`${SAMPLE_TABLE}/stsd`)?.children(DESCRIPTION_BYTES) ?? [];
}

function chooseTrack(moov: Box): { trak: Box; codec: Codec } {
  const handlerOf = (trak: Box): string => String.fromCharCode(...(trak.find("mdia/hdlr")?.body.subarray(8, 12) ?? []));
  const videos = moov
    .all("trak")
    .filter((trak) => ["vide", "pict"].includes(handlerOf(trak)) && entriesOf(trak).length > 0);
  for (const trak of videos) {
    const codec = codecOf(entriesOf(trak)[0].type);
    if (codec) return { trak, codec };
  }
  throw videos.length > 0
    ? refuseEntry(entriesOf(videos[0])[0].type)
    : new ThimbleError("unsupported", "the MP4 file has no video track");
}

/** The right-angled part of a track's matrix, which takes (x, y) to (ax + cy, bx + dy). */
function turnOf([a, b, , c, d]: Iterable<number>): Turn {
  const transpose = Math.abs(b) > Math.abs(a);
  return { kind: "turn", transpose, flipX: (transpose ? c : a) < 0, flipY: (transpose ? b : d) < 0 };
}

/** Places samples on the movie's timeline through the edit list. Edits that repeat or reorder samples do neither. */
function timeline(moov: Box, trak: Box, timescale: number): (sample: Sample) => Timing {
  const entries = trak.find("edts/elst")?.parse("elst").entries ?? [];
  const scale = entries.length > 0 ? timescale / moov.field("mvhd").timescale : 1;
  const isFragmented = moov.find("mvex") !== undefined;
  const edits: { from: number; to: number; shift: number }[] = [];
  let start = 0;
  for (const [index, { segment_duration, media_time }] of entries.entries()) {
    // Fragments may follow the duration that was known when the header was written.
    const isOpen = index === entries.length - 1 && (segment_duration === 0 || isFragmented);
    const length = isOpen ? Infinity : Math.round(segment_duration * scale);
    // An edit from time 0 cuts nothing from the start, though some muxers give the first pictures negative times.
    const from = media_time === 0 ? -Infinity : media_time;
    if (media_time !== EMPTY_EDIT) edits.push({ from, to: media_time + length, shift: start - media_time });
    start += length;
  }
  return ({ time, duration }: Sample): Timing => {
    const edit = edits.find(({ from, to }) => time >= from && time < to);
    const timestamp = ((time + ((edit ?? edits[0])?.shift ?? 0)) * 1e6) / timescale;
    return { timestamp, duration: (duration * 1e6) / timescale || undefined, hidden: edits.length > 0 && !edit };
  };
}

async function* samplesOf(file: TopLevel, moov: Box, trak: Box): AsyncGenerator<Sample> {
  const reader = new SampleReader(moov, trak.field("tkhd").track_id);
  yield* reader.ofTable(trak.get(SAMPLE_TABLE));
  if (!moov.find("mvex")) return;
  // A fragment's samples wait until the header of their box has been read, since a pipe cannot go back to it.
  let waiting: Iterable<Sample> = [];
  for (let header = await file.next(); header; header = await file.next()) {
    if (header.type !== "moof" && header.type !== "mdat") continue;
    const next = header.type === "moof" ? reader.ofFragment(await file.load(header), header.position) : [];
    yield* waiting;
    waiting = next;
  }
  yield* waiting;
}

async function readSample({ reader }: TopLevel, { offset, size }: Sample): Promise<Uint8Array> {
  if (size > MAX_UNIT_BYTES || offset < 0)
    throw new ThimbleError("damaged", `the index gives a sample of ${size} bytes at ${offset}`);
  if (!reader.canSeek(offset))
    throw new ThimbleError("unsupported", "the file's samples lie out of order, so it cannot come through a pipe");
  await reader.seek(offset);
  return reader.read(size);
}

export async function readMovie(file: TopLevel, moov: Box, warn: Warn): Promise<Video> {
  const { trak, codec } = chooseTrack(moov);
  const entries = entriesOf(trak).map((entry) => entry.children(VISUAL_ENTRY_BYTES));
  const { timescale } = trak.get("mdia").field("mdhd");
  if (timescale === 0) throw damagedBox("mdhd");
  const timingOf = timeline(moov, trak, timescale);
  const samples = samplesOf(file, moov, trak);
  const first = await samples.next();

  async function* packets(): AsyncGenerator<Packet> {
    const scratch = new Scratch();
    let current: (Configuration & { entry: number }) | undefined;
    for (let { value: sample } = first; sample; { value: sample } = await samples.next()) {
      if (!current || current.entry !== sample.entry) {
        current = { ...configurationIn(codec, entries[sample.entry - 1] ?? entries[0]), entry: sample.entry };
        yield { data: current.parameterSets };
      }
      const bytes = await readSample(file, sample);
      const isCut = bytes.length < sample.size;
      yield {
        data: sampleToAnnexB(bytes, current.lengthSize, isCut ? () => {} : warn, scratch),
        timing: timingOf(sample),
        ends: "unit",
      };
      if (isCut) throw new ThimbleError("damaged", "the file is cut short: its index lists more samples than it holds");
    }
  }

  const presentation = presentationIn(entries[0]);
  const turn = turnOf(trak.field("tkhd").matrix);
  if (!isIdentity(turn)) presentation.transforms.push(turn);
  const frameRate = ratio(timescale, commonDuration(trak.get(SAMPLE_TABLE)) || first.value?.duration);
  return { container: "MP4", codec, packets: packets(), frameRate, ...presentation };
}
