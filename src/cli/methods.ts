import { grouped } from "../host/device/sizes";
import { MAX_QP } from "../host/encode/options";
import { readFrames } from "../host/encode/sources";
import { ThimbleError } from "../host/errors";
import type { Frame } from "../host/frame";
import { ByteReader } from "../host/io/byte-reader";
import { type Choice, METHODS, type MethodName, windowOf } from "../host/methods";
import { checkRawness } from "./encode-input";
import { rawOption, SOURCE_OPTIONS } from "./encode-options";
import { PICTURE_OPTIONS, pictureOptions } from "./picture-options";
import type { Arguments, Command } from "./support/command";
import { print, printJson } from "./support/terminal";
import { Warnings } from "./support/warnings";

const NAMES = Object.keys(METHODS) as MethodName[];
const DEFAULT_FRAMES = 10;
const MOST_FRAMES = 1000;
const LEGEND = `Encode and Decode are WebAssembly instructions a pixel, on one thread, and Filters is the decoder's share of them
in deblocking and SAO. Memory is the encoder's whole RAM and then the decoder's, and Lines is the decoder's line buffers.`;

async function clipOf(args: Arguments, warnings: Warnings): Promise<Frame[]> {
  const count = args.integer("frames", 1, MOST_FRAMES) ?? DEFAULT_FRAMES;
  const options = { raw: rawOption(args), start: pictureOptions(args).start, threads: 1 };
  const [reader, frames] = [await ByteReader.open(args.input), [] as Frame[]];
  try {
    await checkRawness(args, reader);
    const onNotice = (text: string): void => warnings.notice(text);
    for await (const frame of readFrames(reader, {
      ...options,
      onNotice,
      onWarning: (warning) => warnings.add(warning),
    }))
      if (frames.push(windowOf(frame)) === count) break;
  } finally {
    reader.close();
  }
  if (frames.length === 0) throw new ThimbleError("damaged", "the input has no frames");
  return frames;
}

function table(choices: Choice[], pixels: number): string {
  const cells = choices.map(({ choice, bits, psnr, encoder, decoder }) => {
    const filters = (decoder.stages.deblocking + decoder.stages.SAO) / decoder.instructions;
    return [
      choice,
      grouped(bits),
      psnr?.toFixed(2) ?? "exact",
      grouped(encoder.instructions / pixels),
      (decoder.instructions / pixels).toFixed(1),
      filters > 0 ? `${Math.round(100 * filters)}%` : "",
      [encoder, decoder].map(({ memoryBytes }) => grouped(memoryBytes / 1024)).join(" / "),
      grouped(decoder.lineBufferBytes),
    ];
  });
  const rows = [["Choice", "Bits", "PSNR, dB", "Encode", "Decode", "Filters", "Memory, KB", "Lines, bytes"], ...cells];
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const pad = (cell: string, column: number): string =>
    column ? cell.padStart(widths[column]) : cell.padEnd(widths[0]);
  return rows.map((row) => `  ${row.map(pad).join("  ")}`).join("\n");
}

async function run(args: Arguments): Promise<number> {
  const [only, qp, warnings] = [args.choice("only", NAMES), args.integer("qp", 0, MAX_QP.hevc), new Warnings()];
  const frames = await clipOf(args, warnings);
  const [{ width, height }, methods] = [frames[0], {} as Record<MethodName, Choice[]>];
  const say = args.has("json") ? (): void => {} : print;
  say(`${frames.length} frames of ${width}x${height}, from the middle of the picture.\n${LEGEND}`);
  for (const name of only ? [only] : NAMES) {
    methods[name] = [];
    for await (const choice of METHODS[name].choices(frames, qp)) methods[name].push(choice);
    say(`\n${METHODS[name].title}\n${table(methods[name], width * height * (name === "link" ? 1 : frames.length))}`);
  }
  warnings.finish();
  if (args.has("json"))
    printJson({ version: 1, width, height, frames: frames.length, methods, warnings: warnings.shown });
  return warnings.count > 0 ? 1 : 0;
}

export const command: Command = {
  usage: "IN [options]",
  takesInput: true,
  options: {
    only: { value: "M", help: `One method: ${NAMES.join(", ")}.` },
    qp: { value: "N", help: "The quality of the HEVC and VVC streams. The default is 30." },
    json: { help: "Print the figures, with each stage's instructions, as one JSON object." },
    frames: { ...SOURCE_OPTIONS.frames, help: `Take N frames. The default is ${DEFAULT_FRAMES}.` },
    start: { ...PICTURE_OPTIONS.start, group: SOURCE_OPTIONS.frames.group },
    size: SOURCE_OPTIONS.size,
    "input-format": SOURCE_OPTIONS["input-format"],
  },
  examples: [
    ["clip.mp4", "Every choice of every method."],
    ["clip.y4m --only sif --frames 30", "What the SIF limits cost."],
  ],
  run,
};
