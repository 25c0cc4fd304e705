import { ThimbleError } from "../../errors";
import type { ByteReader } from "../../io/byte-reader";
import { ignoreFault, type Reading, type Video } from "../video";
import { readImage } from "./heif";
import { hasImage } from "./items";
import { readMovie } from "./movie";
import { TopLevel } from "./top-level";

async function holdsMovie(file: TopLevel): Promise<boolean> {
  for (let header = await file.next(); header; header = await file.next()) if (header.type === "moov") return true;
  return false;
}

/** MP4, MOV and HEIF. A file with both a still image and a movie gives whichever comes first. */
export async function readIsobmff(reader: ByteReader, reading: Reading): Promise<Video> {
  if (reader.position > 0) {
    const cause = `the input is an MP4 file behind ${reader.position} bytes of something else; remove those`;
    throw new ThimbleError("unsupported", cause);
  }
  const file = new TopLevel(reader, 0);
  for (let header = await file.next(); header; header = await file.next()) {
    if (header.type === "moov")
      return readMovie(reader, await file.load(header), header.position + header.size, reading);
    // The data comes before its index, so a pipe has to be kept.
    if (header.type === "mdat") await reader.spool();
    if (header.type !== "meta") continue;
    const meta = await file.load(header);
    if (!hasImage(meta)) continue;
    const image = await readImage(reader, meta, reading);
    if (await holdsMovie(file).catch(ignoreFault))
      reading.notice("the file also holds a sequence of images, which is left out");
    return image;
  }
  throw new ThimbleError(
    "damaged",
    "the MP4 file has no index (moov box): it was cut short, or is a segment without its header",
  );
}
