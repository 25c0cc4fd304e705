// A library that builds an object for each sample must not be given an index that lists more than its file holds.
import type { ByteReader } from "../../io/byte-reader";
import type { Box } from "./box";
import { Table } from "./samples";
import { overfullIndex } from "./stretches";
import { TopLevel } from "./top-level";

function sumOfRuns(box?: Box): number {
  const table = new Table(box, 2);
  let sum = 0;
  for (let row = 0; row < table.rows; row++) sum += table.at(row);
  return sum;
}

function listedInTrack(trak: Box): number {
  const stbl = trak.find("mdia/minf/stbl");
  const sizes = new Table(stbl?.find("stsz") ?? stbl?.find("stz2"), 0, 8);
  return Math.max(sizes.rows, sumOfRuns(stbl?.find("stts")), sumOfRuns(stbl?.find("ctts")));
}

/** Throws if the tracks of an MP4 file list more samples than it has bytes. Any other file passes. */
export async function checkSampleCount(reader: ByteReader): Promise<void> {
  const file = new TopLevel(reader, 0);
  let count = 0;
  for (let header = await file.next(); header; header = await file.next()) {
    if ((header.type !== "moov" && header.type !== "moof") || header.position + header.size > (reader.size ?? 0))
      continue;
    const box = await file.load(header);
    for (const trak of box.all("trak")) count += listedInTrack(trak);
    for (const run of box.all("traf").flatMap((traf) => traf.all("trun"))) count += new Table(run, 0).rows;
    if (count > (reader.size ?? 0)) throw overfullIndex();
  }
}
