// Measures Thimble beside its peers, in one run. It needs a build, the test data, and ffmpeg and x265 on PATH.
import { existsSync } from "node:fs";
import { cpus } from "node:os";
import { type Option, optionsHelp, parseCommandLine, UsageError } from "../../src/cli/support/command";
import { CLI, commandOf, type Section, type Settings } from "./support";

const SECTIONS: Record<string, () => Promise<Section>> = {
  peers: async () => (await import("./decoders")).besidePeers,
  hevc: async () => (await import("./decoders")).besideNative("hevc", true),
  "hevc-scalar": async () => (await import("./decoders")).besideNative("hevc", false),
  vvc: async () => (await import("./decoders")).besideNative("vvc", true),
  "vvc-scalar": async () => (await import("./decoders")).besideNative("vvc", false),
  packed: async () => (await import("./decoders")).packedPictures,
  "hevc-enc": async () => (await import("./encoders")).besideX265("hevc"),
  "hevc-enc-1080p": async () => {
    const { besideX265, FULL_HD_CLIPS } = await import("./encoders");
    return besideX265("hevc", FULL_HD_CLIPS, ["realtime", "fast"]);
  },
  "hevc-enc-fixed": async () => {
    const { besideX265, FIXED_CLIPS } = await import("./encoders");
    return besideX265("hevc", FIXED_CLIPS, ["realtime"]);
  },
  "vvc-enc": async () => (await import("./encoders")).besideX265("vvc"),
  sif: async () => (await import("./policies")).sifPolicies,
  paddings: async () => (await import("./policies")).paddings,
  "hevc-kernels": async () => (await import("./hevc-kernels")).hevcKernels,
  "vvc-kernels": async () => (await import("./vvc-kernels")).predictionKernels,
  "vvc-filter-kernels": async () => (await import("./vvc-filter-kernels")).vvcFilterKernels,
  threads: async () => (await import("./scaling")).twoThreads,
  schedules: async () => (await import("./schedules")).schedules,
  sizes: async () => (await import("./scaling")).pictureSizes,
  "start-up": async () => (await import("./scaling")).startUp,
  drawing: async () => (await import("./pictures")).drawing,
  seeking: async () => (await import("./pictures")).seeking,
  resizing: async () => (await import("./pictures")).scalingQuality,
  dsc: async () => (await import("./dsc")).speed,
  "dsc-packings": async () => (await import("./dsc")).packings,
};

const USAGE = "Usage: npm run bench -- [options]";
const OPTIONS: Record<string, Option> = {
  only: { value: "A,B", help: `Run these sections: ${Object.keys(SECTIONS).join(", ")}.` },
  filter: { value: "REGEX", help: "Only the streams whose names match." },
  data: { value: "FOLDER", help: "The test data. The default is $THIMBLE_DATA, or ../shared/data." },
  repeats: { value: "N", help: "Take the best of N runs. The default is 3." },
  baseline: { value: "FOLDER", help: "Another built checkout, to run in turns with this one in hevc, vvc and dsc." },
  cpu: { help: "Compare CPU time, for a busy machine. Ours then includes the engine's compiler threads." },
};

async function main(): Promise<void> {
  const args = parseCommandLine({ usage: USAGE, takesInput: false, options: OPTIONS }, process.argv.slice(2));
  if (args.has("help")) return console.log(`${USAGE}\n\n${optionsHelp(OPTIONS)}`);
  const baseline = args.text("baseline");
  const settings: Settings = {
    data: args.text("data") ?? process.env.THIMBLE_DATA ?? "../shared/data",
    repeats: args.integer("repeats", 1) ?? 3,
    useCpuTime: args.has("cpu"),
    filter: new RegExp(args.text("filter") ?? ""),
    baseline: baseline && commandOf(baseline),
  };
  const names = args.text("only")?.split(",") ?? Object.keys(SECTIONS);
  const unknown = names.find((name) => !Object.hasOwn(SECTIONS, name));
  if (unknown) throw new UsageError(`there is no section "${unknown}"; there are ${Object.keys(SECTIONS).join(", ")}`);
  if (!existsSync(settings.data)) throw new UsageError(`there is no test data at ${settings.data}; give --data`);
  if (!existsSync(CLI)) throw new UsageError("there is no build; run npm run build");
  if (settings.baseline && !existsSync(settings.baseline)) throw new UsageError(`there is no build in ${baseline}`);
  const method = `best of ${settings.repeats}, ${settings.useCpuTime ? "CPU" : "wall"} time`;
  console.log(`${cpus()[0]?.model}, ${cpus().length} cores, Node ${process.version}; ${method}\n`);
  for (const name of names) await (await SECTIONS[name]())(settings);
}

await main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = error instanceof UsageError ? 2 : 1;
});
