import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { checkBudget } from "../host/budget";
import { overBudget } from "../host/budget/text";
import { buildDevice, interfaceHeader } from "../host/device";
import { grouped, roundSize } from "../host/device/sizes";
import { ioError } from "../host/errors";
import { loadProfile } from "../host/profiles";
import type { Arguments, Command } from "./support/command";
import { writeOutput } from "./support/output-file";
import { report } from "./support/terminal";

async function run(args: Arguments): Promise<number> {
  const [target, folder] = [args.required("target"), args.required("output")];
  const profile = loadProfile(target);
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw ioError(`make the folder ${folder}`, error);
  }
  for (const { name, wasm, memoryBytes } of await buildDevice(profile)) {
    const path = join(folder, `${name}.wasm`);
    writeOutput(path, [target], wasm);
    report(`wrote ${path}: ${grouped(wasm.length)} bytes, with a memory of ${roundSize(memoryBytes)}`);
  }
  writeOutput(join(folder, "thimble.h"), [target], interfaceHeader());
  for (const warning of overBudget(await checkBudget(profile))) report(`warning: ${warning}`);
  return 0;
}

export const command: Command = {
  usage: "--target T -o DIR",
  takesInput: false,
  options: {
    target: { value: "T", help: "A shipped profile's name, or a profile's path." },
    output: { value: "DIR", short: "o", help: "The folder that gets NAME.wasm for each module, and thimble.h." },
  },
  examples: [["--target camera -o firmware", "A camera's modules, sized for it."]],
  run,
};
