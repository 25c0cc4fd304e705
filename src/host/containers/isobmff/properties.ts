// The boxes that a video track's sample entry and an image's properties share.
import { ThimbleError } from "../../errors";
import { type Colour, ratio } from "../../frame";
import { isIdentity, rotation, type Transform } from "../../pictures/transform";
import type { Codec } from "../../stream/nal";
import { otherCodec, type Presentation } from "../video";
import { type Box, damagedBox, viewOf } from "./box";
import { type Configuration, parseConfiguration } from "./configuration";

const CODECS = new Map<string, Codec>([
  ...["hvc1", "hev1", "dvh1", "dvhe"].map((type): [string, Codec] => [type, "hevc"]),
  ...["vvc1", "vvi1"].map((type): [string, Codec] => [type, "vvc"]),
]);

const OTHER_CODECS: [RegExp, string][] = [
  [/^(avc.|dva.)$/, "H.264 (AVC)"],
  [/^av01$/, "AV1"],
  [/^vp09$/, "VP9"],
  [/^vp08$/, "VP8"],
  [/^mp4v$/, "MPEG-4 part 2"],
  [/^ap(c.|4.)$/, "ProRes"],
  [/^(jpeg|mjp.)$/, "JPEG"],
];

export function codecOf(entryType: string): Codec | undefined {
  return CODECS.get(entryType);
}

export function refuseEntry(entryType: string): ThimbleError {
  if (entryType === "encv") return new ThimbleError("unsupported", "the video is encrypted");
  return otherCodec(
    OTHER_CODECS.find(([pattern]) => pattern.test(entryType))?.[1] ?? `of type ${JSON.stringify(entryType)}`,
  );
}

export function configurationIn(codec: Codec, boxes: Box[]): Configuration {
  const type = codec === "hevc" ? "hvcC" : "vvcC";
  const box = boxes.find((candidate) => candidate.type === type);
  if (!box) throw damagedBox(type);
  return parseConfiguration(codec, box.body);
}

/** QuickTime's `nclc` is `nclx` without the range. */
function colourIn(boxes: Box[]): Partial<Colour> | undefined {
  const kindOf = (box: Box): string => String.fromCharCode(...box.body.subarray(0, 4));
  const box = boxes.find((box) => box.type === "colr" && /^ncl[cx]$/.test(kindOf(box)) && box.body.length >= 10);
  if (!box) return undefined;
  const [primaries, transfer, matrix] = [4, 6, 8].map((at) => viewOf(box.body).getUint16(at));
  return { primaries, transfer, matrix, fullRange: kindOf(box) === "nclx" ? box.body[10] >= 128 : undefined };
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
  const aspect = boxes.find((box) => box.type === "pasp")?.parse("pasp");
  return {
    colour: colourIn(boxes),
    sampleAspect: aspect && ratio(aspect.hSpacing, aspect.vSpacing),
    transforms: boxes.flatMap(transformOf).filter((step) => !isIdentity(step)),
  };
}
