// What the user may have meant by a word that we do not know.
import { closest, distance } from "fastest-levenshtein";

/** FFmpeg's and x265's flags, by the one of ours that does their job. */
const FOREIGN_FLAGS: Record<string, string[]> = {
  start: ["ss", "seek"],
  duration: ["t", "to"],
  scale: ["s", "vf", "filter:v", "resize"],
  qp: ["crf", "q", "q:v", "qscale", "cq", "quality"],
  bitrate: ["b", "b:v", "vb"],
  "max-bitrate": ["maxrate", "vbv-maxrate"],
  buffer: ["bufsize", "vbv-bufsize"],
  keyint: ["g", "gop"],
  fps: ["r", "framerate"],
  frames: ["frames:v", "vframes"],
  codec: ["c", "c:v", "vcodec"],
  format: ["f"],
  "input-format": ["pix_fmt", "pixel_format"],
  size: ["video_size", "input-res"],
  colour: ["color", "colorspace", "color_primaries", "color_trc"],
  range: ["color_range"],
  keyframes: ["skip_frame"],
  sdr: ["tonemap"],
};

/** The flags that need no counterpart. */
const NEEDLESS_FLAGS: Map<string, string> = new Map([
  ["i", "give the input with no flag"],
  ["input", "give the input with no flag"],
  ["y", "an output is replaced without asking"],
  ["bf", "the encoders never reorder frames"],
]);

/** The known word that this one is the start of, or a slip away from. */
export function nearestWord(word: string, known: string[]): string | undefined {
  if (word.length < 2) return undefined;
  const longer = known.filter((name) => name.startsWith(word));
  const nearest = closest(word, longer.length > 0 ? longer : known);
  return longer.length > 0 || distance(word, nearest) <= Math.min(2, word.length / 2) ? nearest : undefined;
}

/** Advice on an unknown flag, written as the user did, for a command whose options have these names. */
export function adviceOnFlag(flag: string, known: string[]): string | undefined {
  const name = flag.replace(/^-+/, "").toLowerCase();
  const counterpart = known.find((ours) => FOREIGN_FLAGS[ours]?.includes(name));
  const meant = counterpart ?? nearestWord(name, known);
  return NEEDLESS_FLAGS.get(name) ?? (meant && `did you mean --${meant}?`);
}
