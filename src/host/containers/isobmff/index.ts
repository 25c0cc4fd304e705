import { ThimbleError } from "../../errors";
import type { ByteReader } from "../../io/byte-reader";
import type { Video, Warn } from "../video";
import { hasImage, readImage } from "./heif";
import { readMovie } from "./movie";
import { TopLevel } from "./top-level";

/** MP4, MOV and HEIF. A file with both a still image and a movie gives whichever comes first. */
export async function readIsobmff(reader: ByteReader, warn: Warn): Promise<Video> {
  const file = new TopLevel(reader);
  for (let header = await file.next(); header; header = await file.next()) {
    if (header.type === "moov") return readMovie(file, await file.load(header), warn);
    // The data comes before its index, so a pipe has to be kept.
    if (header.type === "mdat") await reader.spool();
    if (header.type !== "meta") continue;
    const meta = await file.load(header);
    if (hasImage(meta)) return readImage(reader, meta, warn);
  }
  throw new ThimbleError(
    "damaged",
    "the MP4 file has no index (moov box): it was cut short, or is a segment without its header",
  );
}
