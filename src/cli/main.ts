#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../host/compile/package-root";
import { isOutOfMemory, ThimbleError } from "../host/errors";
import { COMMANDS } from "./commands";
import { columns, parseCommandLine, UsageError } from "./support/command";
import { commandHelp } from "./support/help";
import { abandonOutputs, isClosedPipe } from "./support/output-file";
import { nearestWord } from "./support/suggest";
import { print, report } from "./support/terminal";

function overview(): string {
  return [
    "Usage: thimble COMMAND [options]",
    "HEVC, VVC and DSC codecs for small devices.",
    columns(Object.entries(COMMANDS).map(([name, { summary }]) => [name, summary])),
    '"thimble COMMAND --help" gives options and examples. Exit status: 0 done, 1 bad input or over a limit, 2 wrong usage.',
  ].join("\n\n");
}

async function dispatch([name, ...words]: string[]): Promise<number> {
  if (name === undefined) throw new UsageError(`no command is given\n\n${overview()}`);
  if (name === "help" && words.length > 0) return dispatch([words[0], "--help"]);
  if (["help", "--help", "-h"].includes(name)) print(overview());
  else if (["--version", "-v"].includes(name))
    print(JSON.parse(readFileSync(join(PACKAGE_ROOT, "package.json"), "utf8")).version);
  else return runCommand(name, words);
  return 0;
}

async function runCommand(name: string, words: string[]): Promise<number> {
  if (!Object.hasOwn(COMMANDS, name)) {
    const meant = nearestWord(name, Object.keys(COMMANDS));
    const advice = meant ? `did you mean ${meant}?` : `the commands are ${Object.keys(COMMANDS).join(", ")}`;
    throw new UsageError(`unknown command "${name}"; ${advice}`);
  }
  const { command } = await COMMANDS[name].load();
  const usage = `Usage: thimble ${name} ${command.usage}`;
  try {
    const args = parseCommandLine(command, words);
    if (!args.has("help")) return await command.run(args);
    print([usage, COMMANDS[name].summary, commandHelp(name, command)].join("\n\n"));
    return 0;
  } catch (error) {
    throw error instanceof UsageError ? new UsageError(`${error.message}\n${usage}`) : error;
  }
}

function statusAfter(error: unknown): number {
  if (isClosedPipe(error)) return 0;
  if (error instanceof UsageError || error instanceof ThimbleError) report(error.message);
  else if (isOutOfMemory(error)) report("there is not enough memory: the system would give no more");
  else report(`internal error: ${error instanceof Error ? error.stack : error}`);
  return error instanceof UsageError ? 2 : 1;
}

process.exitCode = await dispatch(process.argv.slice(2)).catch(statusAfter);
abandonOutputs();
