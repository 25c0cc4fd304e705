import type { Timing } from "../../stream/unit-splitter";
import type { Box } from "./box";
import { type Sample, Table } from "./samples";

const EMPTY_EDIT = -1;

interface Edit {
  from: number;
  to: number;
  shift: number;
}

/** Each entry's `segment_duration` and `media_time`. */
function* entriesOf(elst?: Box): Generator<[duration: number, time: number]> {
  const isWide = elst?.body[0] === 1;
  const table = new Table(elst, isWide ? 5 : 3);
  const wide = (row: number, column: number): number =>
    (table.at(row, column) | 0) * 2 ** 32 + table.at(row, column + 1);
  for (let row = 0; row < table.rows; row++)
    yield isWide ? [wide(row, 0), wide(row, 2)] : [table.at(row), table.at(row, 1) | 0];
}

function editsOf(moov: Box, trak: Box, timescale: number): Edit[] {
  const entries = [...entriesOf(trak.find("edts/elst"))];
  const scale = entries.length > 0 ? timescale / moov.field("mvhd").timescale : 1;
  const isFragmented = moov.find("mvex") !== undefined;
  const edits: Edit[] = [];
  let start = 0;
  for (const [index, [segment_duration, media_time]] of entries.entries()) {
    // Fragments may follow the duration that was known when the header was written.
    const isOpen = index === entries.length - 1 && (segment_duration === 0 || isFragmented);
    const length = isOpen ? Infinity : Math.round(segment_duration * scale);
    // An edit from time 0 cuts nothing from the start, though some muxers give the first pictures negative times.
    const from = media_time === 0 ? -Infinity : media_time;
    if (media_time !== EMPTY_EDIT) edits.push({ from, to: media_time + length, shift: start - media_time });
    start += length;
  }
  return edits;
}

/** Those that add something to the ones before, so that both their ends rise. */
function inMediaOrder(edits: Edit[]): Edit[] {
  const ordered: Edit[] = [];
  for (const edit of edits.toSorted((a, b) => Number(a.from > b.from) - Number(a.from < b.from)))
    if (edit.to > (ordered.at(-1)?.to ?? -Infinity)) ordered.push(edit);
  return ordered;
}

function editAt(ordered: Edit[], time: number): Edit | undefined {
  let [low, high] = [0, ordered.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ordered[middle].to > time) high = middle;
    else low = middle + 1;
  }
  return ordered[low]?.from <= time ? ordered[low] : undefined;
}

/** Places samples on the movie's timeline through the edit list. Edits that repeat or reorder samples do neither. */
export function timeline(moov: Box, trak: Box, timescale: number): (sample: Sample) => Timing {
  const edits = editsOf(moov, trak, timescale);
  const ordered = inMediaOrder(edits);
  return ({ time, duration }: Sample): Timing => {
    const edit = editAt(ordered, time);
    const timestamp = ((time + ((edit ?? edits[0])?.shift ?? 0)) * 1e6) / timescale;
    return { timestamp, duration: (duration * 1e6) / timescale || undefined, hidden: edits.length > 0 && !edit };
  };
}
