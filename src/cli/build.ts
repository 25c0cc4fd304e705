import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { checkBudget } from "../host/budget";
import { overBudget } from "../host/budget/text";
import { buildDevice, type DeviceModule, interfaceHeader } from "../host/device";
import { grouped, roundSize } from "../host/device/sizes";
import { ioError, messageOf, ThimbleError } from "../host/errors";
import { cLibrary, LIBRARY_MARK } from "../host/native";
import { loadProfile } from "../host/profiles";
import type { Arguments, Command } from "./support/command";
import { writeOutput } from "./support/output-file";
import { report } from "./support/terminal";

function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw ioError(`make the folder ${folder}`, error);
  }
}

/** A Makefile or CMakeLists.txt that is there already may be the user's own. */
async function writeLibrary(modules: DeviceModule[], folder: string, target: string): Promise<void> {
  const files = [...(await cLibrary(modules))].map(([name, text]) => [join(folder, name), text]);
  for (const [path] of files) {
    if (existsSync(path) && !readFileSync(path, "latin1").split("\n", 1)[0].includes(LIBRARY_MARK))
      throw new ThimbleError(
        "io",
        `${path} is not from thimble build, and would be overwritten: move it, or name another folder`,
      );
  }
  for (const [path, text] of files) {
    makeFolder(dirname(path));
    writeOutput(path, [target], Buffer.from(text));
  }
  report(`wrote a C library: "make -C ${folder}" builds it, with the compiler in CC`);
}

async function run(args: Arguments): Promise<number> {
  const [target, folder] = [args.required("target"), args.required("output")];
  const emit = args.choice("emit", ["wasm", "c"]);
  const profile = loadProfile(target);
  makeFolder(folder);
  const modules = await buildDevice(profile);
  if (emit === "c") await writeLibrary(modules, folder, target);
  for (const { name, wasm, memoryBytes } of modules) {
    const path = join(folder, `${name}.wasm`);
    writeOutput(path, [target], wasm);
    report(`wrote ${path}: ${grouped(wasm.length)} bytes, with a memory of ${roundSize(memoryBytes)}`);
  }
  writeOutput(join(folder, "thimble.h"), [target], interfaceHeader());
  // The device's compiler need not be on this machine.
  const warnings = await checkBudget(profile).then(overBudget, (error) => [
    `the budget is not checked: ${messageOf(error)}`,
  ]);
  for (const warning of warnings) report(`warning: ${warning}`);
  return 0;
}

export const command: Command = {
  usage: "--target T -o DIR [--emit c]",
  takesInput: false,
  options: {
    target: { value: "T", help: "A shipped profile's name, or a profile's path." },
    output: { value: "DIR", short: "o", help: "The folder that gets NAME.wasm for each module, and thimble.h." },
    emit: { value: "KIND", help: "wasm, the default, or c: also a C library, with a Makefile and a CMake file." },
  },
  examples: [
    ["--target camera -o firmware", "A camera's modules, sized for it."],
    ["--target stb-hd --emit c -o firmware", "A set-top box's decoders, as C that needs only a compiler."],
  ],
  run,
};
