import { basename } from "node:path";
import { grouped } from "../host/device/sizes";
import { ByteReader } from "../host/io/byte-reader";
import { loadProfile, type Profile } from "../host/profiles";
import { CODECS, calibratedMips, htmlReport, type Simulation, simulate } from "../host/simulate";
import { percent, rankedStages } from "../host/simulate/result";
import {
  ADVICE_HEADING,
  adviceLines,
  atInputRate,
  rateWarning,
  summaryRows,
  verdictSentence,
} from "../host/simulate/summary";
import { DSC_OPTIONS, dscOptions } from "./dsc";
import { checkRawness } from "./encode-input";
import { encodeOptions, rawOption, SOURCE_OPTIONS, VIDEO_OPTIONS } from "./encode-options";
import { LAYER_OPTIONS, layerSelection } from "./layer-options";
import { type Arguments, type Command, columns, UsageError } from "./support/command";
import { OutputFile } from "./support/output-file";
import { Progress, print, printJson, report } from "./support/terminal";
import { Warnings } from "./support/warnings";

function describe(simulation: Simulation): string {
  const stages = rankedStages(simulation).map(([stage, count]): [string, string] => [
    `  ${stage}`,
    `${percent(count / simulation.instructions).padStart(4)}${grouped(count / simulation.frames).padStart(16)} a frame`,
  ]);
  const advice = adviceLines(simulation);
  return [
    columns(summaryRows(simulation), ""),
    `Cost by stage\n${columns(stages, "")}`,
    verdictSentence(simulation),
    ...(advice.length > 0 ? [[ADVICE_HEADING, ...advice].join("\n  ")] : []),
  ].join("\n\n");
}

/** A camera sets its own pace, and a decoder has to follow its stream's. */
function keepsUp(simulation: Simulation): boolean {
  const judged = (simulation.module.endsWith("-dec") && atInputRate(simulation)) || simulation;
  return judged.verdict === "keeps up";
}

function calibration(mips: number, seconds: number): string {
  return `A device that takes ${seconds} s over this input has "mips": ${mips}. Put that in its profile.`;
}

/** An encoder's flag asks for that encoder, so that none is ignored. */
function codecOf(args: Arguments, { modules }: Profile): (typeof CODECS)[number] | undefined {
  const [video, link] = [VIDEO_OPTIONS, DSC_OPTIONS].map((flags) => Object.keys(flags).find((flag) => args.has(flag)));
  const prefersVvc = args.has("sif") || modules.find((name) => name.endsWith("-enc")) === "vvc-enc";
  const implied = video ? (prefersVvc ? "vvc" : "hevc") : link ? "dsc" : undefined;
  const codec = args.choice("codec", CODECS) ?? implied;
  const stray = codec === "dsc" ? video : link;
  if (stray) throw new UsageError(`--${stray} is not for ${codec}`);
  return codec;
}

async function run(args: Arguments): Promise<number> {
  const [target, page] = [args.required("target"), args.text("html")];
  if (page === "-") throw new UsageError("--html needs a file's name");
  const seconds = args.number("calibrate", 0.001);
  if (args.all("target").length > 1) throw new UsageError("simulate takes one --target");
  const profile = loadProfile(target);
  const codec = codecOf(args, profile);
  const options = {
    name: args.input === "-" ? "standard input" : basename(args.input),
    frames: args.integer("frames", 1),
    codec,
    layers: layerSelection(args),
    raw: rawOption(args),
    video: encodeOptions(args, codec === "vvc" ? "vvc" : "hevc"),
    dsc: await dscOptions(args),
  };
  const output = page === undefined ? undefined : new OutputFile(page, [args.input, target]);
  const [reader, progress, warnings] = [await ByteReader.open(args.input), new Progress(), new Warnings()];
  await checkRawness(args, reader);
  const simulation = await simulate(reader, profile, {
    ...options,
    onWarning: (warning) => warnings.add(warning),
    onNotice: (text) => warnings.notice(text),
    onFrame: (count) => progress.update(count, reader.size && reader.position / reader.size),
  });
  progress.finish();
  warnings.finish();
  const remark = rateWarning(simulation);
  if (remark) report(`warning: ${remark}`);

  output?.write(Buffer.from(htmlReport(simulation)));
  output?.finish();
  const mips = seconds && calibratedMips(simulation, seconds);
  if (args.has("json")) printJson({ ...simulation, calibratedMips: mips });
  else print(seconds && mips ? calibration(mips, seconds) : describe(simulation));
  return warnings.count > 0 || (args.has("check") && !keepsUp(simulation)) ? 1 : 0;
}

export const command: Command = {
  usage: "IN --target T [--check] [--html F] [--json] [options]",
  takesInput: true,
  options: {
    target: { value: "T", help: "A shipped profile's name, or a profile's path." },
    html: { value: "F", help: "Write a page with plots of the load, the stages and the memory." },
    json: { help: "Print the figures, and each frame's, as one JSON object." },
    check: { help: "Exit with 1 unless the device keeps up." },
    frames: { value: "N", help: "Stop after N frames." },
    calibrate: { value: "SECONDS", help: "Work out the profile's mips from the time that the device took over IN." },
    codec: {
      value: "C",
      help: `Encode IN as ${CODECS.join(", ")}. Pictures go to the device's first encoder by default.`,
    },
    size: SOURCE_OPTIONS.size,
    "input-format": SOURCE_OPTIONS["input-format"],
    ...LAYER_OPTIONS,
    ...VIDEO_OPTIONS,
    ...DSC_OPTIONS,
  },
  examples: [
    ["clip.mp4 --target stb-hd --html load.html", "Can a set-top box play it?"],
    ["clip.y4m --target camera --preset fast", "Can a camera encode it?"],
  ],
  run,
};
