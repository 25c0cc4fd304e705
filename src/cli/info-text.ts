// A file's description, for people to read.
import type { FormatDescription, SifDescription, StreamDescription } from "../host/decode/describe";
import type { FileDescription } from "../host/decode/describe-file";
import type { TargetFit } from "../host/device/fit";
import { grouped, roundSize } from "../host/device/sizes";
import type { DscFileDescription } from "../host/dsc/describe";
import { colourSpaceOf } from "../host/pictures/colour-space";
import { columns } from "./support/command";

type Row = [string, string];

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
    ["Uses", `${format.picturesUsed} of them`],
  ];
}

function sifText({ declared, edges, checked, blocks, violations }: SifDescription): string {
  const declaration = declared ? `declares ${declared} (${edges})` : "declares no policy";
  return `${declaration}; ${blocks} blocks use the alternative filter${checked ? `, and ${violations} break ${checked}` : ""}`;
}

/** Such as `1:02.5`. */
function clockTime(seconds: number): string {
  const milliseconds = Math.round(seconds * 1000);
  const [minutes, rest] = [Math.floor(milliseconds / 60_000), (milliseconds % 60_000) / 1000];
  return minutes === 0 ? `${rest} s` : `${minutes}:${rest < 10 ? "0" : ""}${rest}`;
}

function hdrText({ masteringDisplay: display, lightLevel: level }: StreamDescription): string {
  const mastered = display && `mastered from ${display.minLuminance} to ${grouped(display.maxLuminance)} cd/m2`;
  const light = level && `MaxCLL ${grouped(level.maxCll)}, MaxFALL ${grouped(level.maxFall)}`;
  return [mastered, light].filter(Boolean).join("; ");
}

function streamRows(stream: StreamDescription, nalBytes: number): Row[] {
  const { crop, grid, rotation, hiddenFrames, sif, duration, bitrate, displayWidth, displayHeight } = stream;
  const [first] = stream.formats;
  const shown = [
    (displayWidth !== first.width || displayHeight !== first.height) && `at ${displayWidth}x${displayHeight}`,
    grid && `as ${grid.columns}x${grid.rows} tiles of a ${grid.width}x${grid.height} image`,
    crop && `cropped to ${crop.width}x${crop.height}`,
    rotation > 0 && `rotated ${rotation} degrees clockwise`,
    stream.mirrored && "mirrored",
    stream.hasIccProfile && "by an ICC profile",
  ];
  const structure = [
    `${stream.ctuSize}x${stream.ctuSize} CTUs`,
    ...stream.parallelTools,
    stream.layers > 1 ? `${stream.layers} layers` : stream.hasUpperLayers && "several layers",
    stream.views > 1 && `${stream.views} views`,
    stream.hasAlpha && "alpha",
  ];
  const rows: Row[] = [
    ["Codec", `${stream.codec.toUpperCase()} in ${stream.container}`],
    ["Duration", duration === undefined ? "" : clockTime(duration)],
    ["Bit rate", bitrate === undefined ? "" : `${grouped(bitrate / 1000)} kbit/s`],
    ["Image", stream.width === first.width && stream.height === first.height ? "" : `${stream.width}x${stream.height}`],
    ...stream.formats.flatMap(formatRows),
    ["HDR", hdrText(stream)],
    ["Pictures", `${stream.frames}${hiddenFrames > 0 ? `, of which the edit list hides ${hiddenFrames}` : ""}`],
    ["Shown", shown.filter(Boolean).join(", ")],
    ["Structure", structure.filter(Boolean).join(", ")],
    ["Largest NAL unit", roundSize(nalBytes)],
    ["SIF", sif ? sifText(sif) : ""],
    ["Other tracks", stream.otherTracks.map(({ id, kind, codec }) => `${id} (${kind}, ${codec})`).join(", ")],
  ];
  return rows.filter(([, text]) => text !== "");
}

function dscText(file: DscFileDescription): string {
  const { pps, packing = "native" } = file;
  const packed = packing === "native" ? "" : `, holding the ${packing} packing in ${pps.pic_width}x${pps.pic_height}`;
  const rows: Row[] = [
    ["Codec", `DSC ${file.dscVersion}, ${file.mode}${packed}`],
    ["Picture", `${file.width}x${file.height} ${file.rgb ? "RGB" : file.chromaFormat} ${file.bitDepth}-bit`],
    ["Rate", `${pps.vbr_enable ? "up to " : ""}${file.bitsPerPixel} bits per pixel`],
    ["Slices", `${file.slicesAcross} across and ${file.slicesDown} down, each ${pps.slice_width}x${pps.slice_height}`],
  ];
  const fields = Object.entries(pps).map(([name, value]): Row => [name, [value].flat().join(" ")]);
  return `${columns(rows, "")}\n\nPPS\n${columns(fields)}`;
}

export function infoText(file: FileDescription, targets: TargetFit[]): string {
  const text = file.codec === "dsc" ? dscText(file) : columns(streamRows(file, file.needs.nalBytes), "");
  const fits = targets.map(({ target, fits, reasons }): Row => [target, fits ? "fits" : `no: ${reasons.join("; ")}`]);
  return `${text}\n\nTargets\n${columns(fits)}`;
}
