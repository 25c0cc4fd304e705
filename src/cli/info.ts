import { SIF_EDGES, SIF_POLICIES } from "../host/abi/names";
import { describeFile } from "../host/decode/describe-targets";
import { infoText } from "./info-text";
import { LAYER_OPTIONS, layerSelection } from "./layer-options";
import { type Arguments, type Command, UsageError } from "./support/command";
import { print, printJson } from "./support/terminal";
import { readOptions, TRACK_OPTIONS } from "./support/track-options";
import { Warnings } from "./support/warnings";

async function run(args: Arguments): Promise<number> {
  if (args.has("sif-edges") && !args.has("sif")) throw new UsageError("--sif-edges goes with --sif");
  const [policy, warnings] = [args.choice("sif", SIF_POLICIES), new Warnings()];
  const file = await describeFile(args.input, {
    sif: policy ?? args.has("json"),
    sifEdges: args.choice("sif-edges", SIF_EDGES),
    ...layerSelection(args),
    ...readOptions(args, warnings),
    onWarning: (warning) => warnings.add(warning),
  });
  if (policy && file.codec !== "vvc")
    throw new UsageError(`--sif is for VVC streams, and this one is ${file.codec.toUpperCase()}`);
  warnings.finish();
  if (args.has("json")) printJson({ version: 1, ...file, notices: warnings.notices });
  else print(infoText(file, file.targets));
  return warnings.count > 0 ? 1 : 0;
}

export const command: Command = {
  usage: "IN [options]",
  takesInput: true,
  options: {
    ...TRACK_OPTIONS,
    ...LAYER_OPTIONS,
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
