import type { Frame } from "../frame";
import type { ByteReader } from "../io/byte-reader";
import { readPpm } from "./ppm";
import { readY4m, Y4M_MAGIC } from "./y4m";

/**
 * The frames of a Y4M, PNG or PPM file, known by content. Each is good until the next is asked for. For any other
 * content it gives undefined, and the reader has not moved.
 */
export async function readPictures(
  reader: ByteReader,
  notice: (text: string) => void = () => {},
): Promise<AsyncGenerator<Frame> | undefined> {
  const head = String.fromCharCode(...(await reader.peek(Y4M_MAGIC.length)));
  if (head === Y4M_MAGIC) return readY4m(reader);
  if (head.startsWith("\x89PNG")) return (await import("./png-reader")).readPng(reader, notice);
  if (/^P[1-6]\s/.test(head)) return readPpm(reader);
  return undefined;
}
