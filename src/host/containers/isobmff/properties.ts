// The boxes that a video track's sample entry and an image's properties share.
import { ThimbleError } from "../../errors";
import { type Colour, ratio } from "../../frame";
import { textAt, viewOf } from "../../io/bytes";
import { isIdentity, rotation, type Transform } from "../../pictures/transform";
import type { Codec } from "../../stream/nal";
import type { Presentation } from "../presentation";
import type { Warn } from "../video";
import type { Box } from "./box";
import { type Configuration, configurationOrDefault, withUpperLayers } from "./configuration";

/** Each takes a copy of the picture. The standard allows one of each of three kinds. */
const MAX_TRANSFORMS = 4;

const CODECS: [RegExp, string][] = [
  [/^(hvc1|hev1|dvh1|dvhe)$/, "hevc"],
  [/^(vvc1|vvi1)$/, "vvc"],
  [/^enc[va]$/, "encrypted"],
  [/^(avc.|dva.)$/, "H.264 (AVC)"],
  [/^av01$/, "AV1"],
  [/^vp09$/, "VP9"],
  [/^vp08$/, "VP8"],
  [/^mp4v$/, "MPEG-4 part 2"],
  [/^ap(c.|4.)$/, "ProRes"],
  [/^(jpeg|mjp.)$/, "JPEG"],
  [/^mp4a$/, "AAC"],
  [/^ac-3$/, "AC-3"],
  [/^ec-3$/, "E-AC-3"],
  [/^Opus$/, "Opus"],
  [/^fLaC$/, "FLAC"],
  [/^(alaw|ulaw)$/, "G.711"],
  [/^(sowt|twos|lpcm|ipcm)$/, "PCM"],
];

/** By the type of a sample entry or of an item: `hevc`, `vvc`, or another's name. */
export function codecOf(type: string): string {
  return CODECS.find(([pattern]) => pattern.test(type))?.[1] ?? `of type ${JSON.stringify(type)}`;
}

export function configurationIn(codec: Codec, boxes: Box[], warn: Warn): Configuration {
  const type = codec === "hevc" ? "hvcC" : "vvcC";
  const base = configurationOrDefault(codec, boxes.find((box) => box.type === type)?.body, warn);
  const layers = boxes.find((box) => box.type === "lhvC");
  return layers ? withUpperLayers(base, layers) : base;
}

function colourBox(boxes: Box[], kinds: RegExp): Box | undefined {
  return boxes.find(({ type, body }) => type === "colr" && kinds.test(textAt(body, 0, 4)) && body.length >= 10);
}

/** QuickTime's `nclc` is `nclx` without the range. */
function colourIn(boxes: Box[]): Partial<Colour> | undefined {
  const box = colourBox(boxes, /^ncl[cx]$/);
  if (!box) return undefined;
  const [primaries, transfer, matrix] = [4, 6, 8].map((at) => viewOf(box.body).getUint16(at));
  return {
    primaries,
    transfer,
    matrix,
    fullRange: textAt(box.body, 0, 4) === "nclx" ? box.body[10] >= 128 : undefined,
  };
}

function transformOf(box: Box): Transform[] {
  if (box.type === "irot") return [rotation(-90 * box.parse("irot").angle)];
  if (box.type === "imir") return [{ ...rotation(0), [box.parse("imir").axis === 0 ? "flipY" : "flipX"]: true }];
  if (box.type !== "clap") return [];
  const clap = box.parse("clap");
  const width = Math.round(clap.cleanApertureWidthN / clap.cleanApertureWidthD);
  const height = Math.round(clap.cleanApertureHeightN / clap.cleanApertureHeightD);
  return [
    {
      kind: "crop",
      width,
      height,
      offsetX: (clap.horizOffN | 0) / clap.horizOffD,
      offsetY: (clap.vertOffN | 0) / clap.vertOffD,
    },
  ];
}

export function presentationIn(boxes: Box[]): Presentation & { transforms: Transform[] } {
  const transforms = boxes.flatMap(transformOf).filter((step) => !isIdentity(step));
  if (transforms.length > MAX_TRANSFORMS)
    throw new ThimbleError("over-limit", `the picture is cropped or turned more than ${MAX_TRANSFORMS} times`);
  const aspect = boxes.find((box) => box.type === "pasp")?.parse("pasp");
  return {
    colour: colourIn(boxes),
    iccProfile: colourBox(boxes, /^(prof|rICC)$/)?.body.subarray(4),
    sampleAspect: aspect && ratio(aspect.hSpacing, aspect.vSpacing),
    transforms,
  };
}
