import { spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { constants, tmpdir } from "node:os";
import { join, parse } from "node:path";
import { ioError } from "../errors";
import { findMemory, readSections } from "../wasm/binary";
import { CommandError } from "./command-error";
import { OutputFilter } from "./output-filter";

export type Input = AsyncIterable<Uint8Array> | Uint8Array[];

interface Program {
  /** The arguments that run a module. */
  invoke(module: string, args: string[], threaded: boolean): string[];
  /** Interpreters lack SIMD, or run it more slowly than scalar code. */
  simd: boolean;
  /** Whether every build of it has wasi-threads. The others are tried when threads are asked for. */
  threads: boolean;
}

const PLAIN: Program = { invoke: (module, args) => [module, ...args], simd: false, threads: false };

const PROGRAMS: Record<string, Program> = {
  wasmer: { invoke: (module, args) => ["run", module, "--", ...args], simd: true, threads: true },
  wasmtime: {
    invoke: (module, args, threaded) => [
      "run",
      ...(threaded ? ["-W", "threads", "-S", "threads"] : []),
      module,
      ...args,
    ],
    simd: true,
    threads: false,
  },
  wazero: { invoke: (module, args) => ["run", module, ...args], simd: true, threads: false },
  iwasm: { ...PLAIN, invoke: (module, args, threaded) => [...(threaded ? ["--max-threads=16"] : []), module, ...args] },
};

export function programOf(command: string): Program {
  const { name } = parse(command);
  return Object.hasOwn(PROGRAMS, name) ? PROGRAMS[name] : PLAIN;
}

const KEPT_MESSAGE_CHARACTERS = 4000;

async function feed(input: Input, stdin: NodeJS.WritableStream): Promise<void> {
  // A module that stops reading has its own reason, which its exit status gives.
  stdin.on("error", () => {});
  try {
    for await (const chunk of input) {
      if (await new Promise((settle) => stdin.write(chunk, settle))) return;
    }
  } finally {
    stdin.end();
  }
}

/** Runs a module under a WASI command found on PATH, streaming both ways. */
export async function* runProgram(
  command: string,
  wasm: Uint8Array,
  args: string[],
  input: Input,
): AsyncGenerator<Uint8Array> {
  const folder = mkdtempSync(join(tmpdir(), "thimble-"));
  const module = join(folder, "module.wasm");
  writeFileSync(module, wasm);
  const child = spawn(command, programOf(command).invoke(module, args, findMemory(readSections(wasm)).shared));
  let messages = "";
  let inputFailure: unknown;
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    if (messages.length < KEPT_MESSAGE_CHARACTERS) messages += text;
  });
  const ended = new Promise<number | Error>((settle) => {
    child.on("error", settle);
    child.on("close", (status, signal) => settle(status ?? 128 + constants.signals[signal ?? "SIGKILL"]));
  });
  feed(input, child.stdin).catch((error: unknown) => {
    inputFailure = error;
  });
  try {
    const filter = new OutputFilter();
    for await (const chunk of child.stdout) {
      const bytes = filter.add(chunk);
      if (bytes.length > 0) yield bytes;
    }
    const status = await ended;
    // A module that fails says why on standard error.
    const isRuntimeTalking = status !== 0 && messages === "" && filter.held.length > 0;
    if (filter.held.length > 0 && !isRuntimeTalking) yield filter.held;
    if (status instanceof Error) throw ioError(`start the runtime ${command}`, status);
    if (inputFailure) throw inputFailure;
    if (isRuntimeTalking) throw new CommandError(status, `${command}: ${filter.held}`, "unsupported");
    if (status !== 0) throw new CommandError(status, messages);
  } finally {
    child.kill("SIGKILL");
    child.stdout.destroy();
    child.stderr.destroy();
    await ended;
    rmSync(folder, { recursive: true, force: true });
  }
}
