// What `stream_type` says of a stream: H.222.0, table 2-34, and the private types of broadcasters and recorders.
import type { Track } from "../video";

export type Listing = Pick<Track, "kind" | "codec">;

const VIDEO: Record<number, string> = {
  1: "MPEG-1",
  2: "MPEG-2",
  16: "MPEG-4 part 2",
  27: "H.264 (AVC)",
  36: "hevc",
  51: "vvc",
  234: "VC-1",
};
const AUDIO: Record<number, string> = {
  3: "MPEG audio",
  4: "MPEG audio",
  15: "AAC",
  17: "AAC",
  129: "AC-3",
  135: "E-AC-3",
};
/** DVB lists these as private data, and names them by a descriptor's tag. */
const BY_DESCRIPTOR: Record<number, Listing> = {
  86: { kind: "subtitles", codec: "Teletext" },
  89: { kind: "subtitles", codec: "DVB subtitles" },
  106: { kind: "audio", codec: "AC-3" },
  122: { kind: "audio", codec: "E-AC-3" },
  123: { kind: "audio", codec: "DTS" },
};
const REGISTRATION_TAG = 5;

export function listingOf(type: number, descriptors: Uint8Array): Listing {
  if (VIDEO[type]) return { kind: "video", codec: VIDEO[type] };
  if (AUDIO[type]) return { kind: "audio", codec: AUDIO[type] };
  for (let at = 0; at + 2 <= descriptors.length; at += 2 + descriptors[at + 1]) {
    if (BY_DESCRIPTOR[descriptors[at]]) return BY_DESCRIPTOR[descriptors[at]];
    const name = descriptors[at] === REGISTRATION_TAG && String.fromCharCode(...descriptors.subarray(at + 2, at + 6));
    if (name === "Opus") return { kind: "audio", codec: name };
  }
  return { kind: "data", codec: `stream type ${type}` };
}
