// C libraries built for ARM and run under qemu-user. They stay in .tools, so the tests and the counts share each compile.
import { execFile, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { PACKAGE_ROOT } from "../../src/host/compile/package-root";
import { buildDevice, interfaceHeader } from "../../src/host/device";
import { cLibrary } from "../../src/host/native";
import type { Profile } from "../../src/host/profiles";

export const MACHINES = {
  aarch64: { compiler: "aarch64-linux-gnu-gcc", emulator: "qemu-aarch64" },
  armv7: { compiler: "arm-linux-gnueabihf-gcc", emulator: "qemu-arm" },
};
export type Machine = keyof typeof MACHINES;

const FOLDER = join(PACKAGE_ROOT, ".tools", "arm");

export async function run(program: string, parameters: string[]): Promise<string> {
  return (await promisify(execFile)(program, parameters, { maxBuffer: 1 << 26 })).stdout;
}

/** Leaves alone the files that have not changed, so that make does too. */
export function writeFiles(folder: string, files: Map<string, string>): void {
  for (const [name, text] of files) {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    if (!existsSync(path) || readFileSync(path, "utf8") !== text) writeFileSync(path, text);
  }
}

/** Returns the library's folder. */
export async function emitLibrary(profile: Profile): Promise<string> {
  const folder = join(FOLDER, `${profile.name}-${profile.threads}`);
  const files = await cLibrary(await buildDevice(profile));
  writeFiles(folder, files.set("thimble.h", Buffer.from(interfaceHeader()).toString()));
  return folder;
}

export async function make(machine: Machine, folder: string, words: string[]): Promise<void> {
  await run("make", ["-j2", "-C", folder, `CC=${MACHINES[machine].compiler}`, "LDFLAGS=-static", ...words]);
}

export interface Outcome {
  status: number | null;
  output: Buffer;
  messages: string;
}

/** `words` are qemu's options, the program and its arguments. */
export function emulate(machine: Machine, words: string[], input?: Uint8Array): Outcome {
  const { error, status, stdout, stderr } = spawnSync(MACHINES[machine].emulator, words, { input, maxBuffer: 1 << 30 });
  // A program may end before it has read all of its input.
  if (error && (error as NodeJS.ErrnoException).code !== "EPIPE") throw error;
  return { status, output: stdout, messages: String(stderr) };
}

/** Returns the path of the plugin that counts instructions. */
export async function buildCounter(): Promise<string> {
  const plugin = join(FOLDER, "count.so");
  mkdirSync(FOLDER, { recursive: true });
  await run("gcc", ["-shared", "-fPIC", join(PACKAGE_ROOT, "tools", "arm", "count.c"), "-o", plugin]);
  return plugin;
}
