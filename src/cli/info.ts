import { SIF_EDGES, SIF_POLICIES } from "../host/abi/names";
import type { ModuleName } from "../host/compile/features";
import { holdsDsc } from "../host/decode/decode-file";
import {
  describeStream,
  type FormatDescription,
  type SifDescription,
  type StreamDescription,
} from "../host/decode/describe";
import { featuresFor } from "../host/decode/sizing";
import type { Survey } from "../host/decode/survey";
import { type TargetFit, targetFits } from "../host/device/fit";
import { roundSize } from "../host/device/sizes";
import { ByteReader } from "../host/io/byte-reader";
import { colourSpaceOf } from "../host/pictures/colour-space";
import { type Arguments, type Command, columns, UsageError } from "./support/command";
import { print, printJson } from "./support/terminal";
import { readOptions, TRACK_OPTIONS } from "./support/track-options";
import { Warnings } from "./support/warnings";

type Row = [string, string];

/** A target must take each of the stream's formats, though not all at once. */
function fitsOf(name: ModuleName, survey: Survey): TargetFit[] {
  const { nalBytes } = survey.needs;
  const each = survey.formats.map(({ sequence, needs }) =>
    targetFits(name, { ...needs, nalBytes }, featuresFor(sequence).fullChroma),
  );
  return each[0].map((fit, index) => each.map((fits) => fits[index]).find(({ fits }) => !fits) ?? fit);
}

function fitRows(fits: TargetFit[]): Row[] {
  return fits.map(({ target, fits, reasons }) => [target, fits ? "fits" : `no: ${reasons.join("; ")}`]);
}

function formatRows(format: FormatDescription): Row[] {
  const { width, height, codedWidth, codedHeight, bitDepth, chromaBitDepth, frameRate, sampleAspect, colour } = format;
  const coded = width === codedWidth && height === codedHeight ? "" : ` (coded ${codedWidth}x${codedHeight})`;
  const depth =
    bitDepth === chromaBitDepth || format.chromaFormat === "4:0:0" ? bitDepth : `${bitDepth}/${chromaBitDepth}`;
  const names = colourSpaceOf(colour);
  const named = (["matrix", "primaries", "transfer"] as const).map(
    (part) => `${part} ${names[part] ?? (colour[part] === 2 ? "unstated" : colour[part])}`,
  );
  const isSquare = sampleAspect?.numerator === sampleAspect?.denominator;
  const aspect = isSquare ? "" : `, samples ${sampleAspect?.numerator}:${sampleAspect?.denominator}`;
  return [
    ["Profile", `${format.profile}, ${format.tier} tier, level ${format.level}`],
    [
      "Picture",
      `${width}x${height}${coded} ${format.chromaFormat} ${depth}-bit${format.fields ? " fields" : ""}${aspect}`,
    ],
    ["Rate", frameRate ? `${Number((frameRate.numerator / frameRate.denominator).toFixed(3))} a second` : "unstated"],
    ["Colour", `${named.join(", ")}, ${colour.fullRange ? "full" : "limited"} range`],
    ["Keeps", `${format.pictures} pictures (${roundSize(format.pictureFloorBytes)}), ${format.reorder} reordered`],
  ];
}

function sifText({ declared, edges, checked, blocks, violations }: SifDescription): string {
  const declaration = declared ? `declares ${declared} (${edges})` : "declares no policy";
  return `${declaration}; ${blocks} blocks use the alternative filter${checked ? `, and ${violations} break ${checked}` : ""}`;
}

function streamRows(stream: StreamDescription, nalBytes: number): Row[] {
  const { crop, grid, rotation, hiddenFrames, sif } = stream;
  const shown = [
    grid && `as ${grid.columns}x${grid.rows} tiles of a ${grid.width}x${grid.height} image`,
    crop && `cropped to ${crop.width}x${crop.height}`,
    rotation > 0 && `rotated ${rotation} degrees clockwise`,
    stream.mirrored && "mirrored",
  ];
  const structure = [
    `${stream.ctuSize}x${stream.ctuSize} CTUs`,
    ...stream.parallelTools,
    stream.hasUpperLayers && "several layers",
  ];
  const rows: Row[] = [
    ["Codec", `${stream.codec.toUpperCase()} in ${stream.container}`],
    ...stream.formats.flatMap(formatRows),
    ["Pictures", `${stream.frames}${hiddenFrames > 0 ? `, of which the edit list hides ${hiddenFrames}` : ""}`],
    ["Shown", shown.filter(Boolean).join(", ")],
    ["Structure", structure.filter(Boolean).join(", ")],
    ["Largest NAL unit", roundSize(nalBytes)],
    ["SIF", sif ? sifText(sif) : ""],
  ];
  return rows.filter(([, text]) => text !== "");
}

async function describe(
  reader: ByteReader,
  args: Arguments,
  warnings: Warnings,
): Promise<{ json: object; text: string; fits: TargetFit[] }> {
  const [policy, edges] = [args.choice("sif", SIF_POLICIES), args.choice("sif-edges", SIF_EDGES)];
  if (await holdsDsc(reader)) {
    if (policy) throw new UsageError("--sif is for VVC streams, and this one is DSC");
    const { json, text, needs } = await (await import("../host/dsc/describe")).describeDsc(reader);
    return { json, text, fits: targetFits("dsc", needs) };
  }
  const sif = policy || args.has("json") ? { policy, edges } : undefined;
  const [stream, survey] = await describeStream(reader, {
    sif,
    ...readOptions(args, warnings),
    onWarning: (warning) => warnings.add(warning),
  });
  if (policy && stream.codec !== "vvc") throw new UsageError("--sif is for VVC streams, and this one is HEVC");
  const { needs } = survey;
  return {
    json: { ...stream, needs },
    text: columns(streamRows(stream, needs.nalBytes), ""),
    fits: fitsOf(`${stream.codec}-dec`, survey),
  };
}

async function run(args: Arguments): Promise<number> {
  if (args.has("sif-edges") && !args.has("sif")) throw new UsageError("--sif-edges goes with --sif");
  args.choice("sif", SIF_POLICIES);
  const warnings = new Warnings();
  const reader = await ByteReader.open(args.input);
  const { json, text, fits } = await describe(reader, args, warnings).finally(() => reader.close());
  warnings.finish();
  if (args.has("json"))
    printJson({ version: 1, ...json, targets: fits, warnings: warnings.shown, notices: warnings.notices });
  else print(`${text}\n\nTargets\n${columns(fitRows(fits))}`);
  return warnings.count > 0 ? 1 : 0;
}

export const command: Command = {
  usage: "IN [options]",
  takesInput: true,
  options: {
    ...TRACK_OPTIONS,
    sif: { value: "POLICY", help: `VVC: count the blocks that break a policy: ${SIF_POLICIES.join(", ")}.` },
    "sif-edges": {
      value: "EDGES",
      help: `The CTU edges that the policy guards: ${SIF_EDGES.join(", ")}. The default is top.`,
    },
    json: { help: "Print the description as JSON." },
  },
  examples: [["clip.mov", "What it holds, and which devices can play it."]],
  run,
};
