import { parseArgs } from "node:util";
import { adviceOnFlag } from "./suggest";

/** The command line is wrong: exit status 2. */
export class UsageError extends Error {}

export interface Option {
  /** The placeholder of its value in the help, such as `N`. An option without one is a switch. */
  value?: string;
  short?: string;
  help: string;
  /** Its heading in the help. */
  group?: string;
}

/** What a command's file exports as `command`. */
export interface Command {
  /** What follows the command's name, such as `IN -o OUT [options]`. */
  usage: string;
  /** Whether it takes one input, `IN`. */
  takesInput: boolean;
  options: Record<string, Option>;
  /** For the help: what follows the command's name, and what that does. */
  examples: [words: string, purpose: string][];
  /** Returns the exit status. A thrown `ThimbleError` gives 1, and a `UsageError` 2. */
  run(args: Arguments): Promise<number>;
}

/** A parsed command line. The readers throw a `UsageError` that says what is allowed. */
export class Arguments {
  /** `IN`, or empty for a command that takes none. */
  readonly input: string;
  private readonly values: Map<string, (string | true)[]>;

  constructor(input: string, values: Map<string, (string | true)[]>) {
    this.input = input;
    this.values = values;
  }

  has(name: string): boolean {
    return this.values.has(name);
  }

  text(name: string): string | undefined {
    return this.all(name).at(-1);
  }

  /** Every value of an option that may be repeated. */
  all(name: string): string[] {
    return (this.values.get(name) ?? []).filter((value) => value !== true);
  }

  required(name: string): string {
    const text = this.text(name);
    if (text === undefined) throw new UsageError(`--${name} is required`);
    return text;
  }

  number(name: string, least: number, most: number = Infinity): number | undefined {
    return this.numeric(name, /^-?(\d+\.?\d*|\.\d+)$/, "a number", least, most);
  }

  integer(name: string, least: number, most: number = Infinity): number | undefined {
    return this.numeric(name, /^-?\d+$/, "a whole number", least, most);
  }

  /** In kbit or kbit/s, which a bare number is. `500k` and `2M` count bits, as in FFmpeg. */
  kilobits(name: string, least: number, most: number): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const [, digits, prefix] = /^(\d+\.?\d*|\.\d+)([km]?)$/i.exec(text) ?? [];
    const value = Number(`${digits}e${prefix?.toLowerCase() === "m" ? 3 : 0}`);
    if (value >= least && value <= most) return value;
    throw new UsageError(`--${name} must be from ${least} to ${most} kbit, as in 500, 500k or 2M, not "${text}"`);
  }

  choice<Choice extends string>(name: string, choices: readonly Choice[]): Choice | undefined {
    const text = this.text(name);
    if (text === undefined || choices.includes(text as Choice)) return text as Choice | undefined;
    throw new UsageError(`--${name} must be one of ${choices.join(", ")}, not "${text}"`);
  }

  private numeric(name: string, pattern: RegExp, kind: string, least: number, most: number): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    if (pattern.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    const range = most === Infinity ? `of at least ${least}` : `from ${least} to ${most}`;
    throw new UsageError(`--${name} must be ${kind} ${range}, not "${text}"`);
  }
}

export const HELP_OPTION: Record<string, Option> = { help: { short: "h", help: "Show this help." } };

/** `word` is all that was typed, since the parser takes FFmpeg's `-ss` for two short flags. */
function unknownOption(word: string, known: string[]): UsageError {
  const [flag] = word.split("=");
  const advice = adviceOnFlag(flag, known);
  return new UsageError(`unknown option ${flag}${advice ? `; ${advice}` : ""}`);
}

export function parseCommandLine(command: Omit<Command, "run" | "examples">, words: string[]): Arguments {
  const known = new Map(Object.entries({ ...command.options, ...HELP_OPTION }));
  const options = Object.fromEntries(
    [...known].map(([name, { value, short }]) => [
      name,
      { type: value ? "string" : "boolean", ...(short && { short }) } as const,
    ]),
  );
  const { tokens, positionals } = parseArgs({ args: words, options, strict: false, tokens: true });
  const values = new Map<string, (string | true)[]>();
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const option = known.get(token.name);
    if (!option) throw unknownOption(words[token.index], [...known.keys()]);
    const lacksValue = !token.value || (!token.inlineValue && token.value.startsWith("--"));
    if (option.value && lacksValue) throw new UsageError(`${token.rawName} needs a value: ${option.value}`);
    if (!option.value && token.value !== undefined) throw new UsageError(`${token.rawName} takes no value`);
    values.set(token.name, [...(values.get(token.name) ?? []), token.value ?? true]);
  }
  const count = command.takesInput ? 1 : 0;
  if (positionals.length > count) {
    const advice = known.has("output") && !values.has("output") ? "; an output goes after -o" : "";
    throw new UsageError(`unexpected argument "${positionals[count]}"${advice}`);
  }
  if (positionals.length < count && !values.has("help")) throw new UsageError("no input is given");
  return new Arguments(positionals[0] ?? "", values);
}

/** Two aligned columns. */
export function columns(rows: [string, string][], indent: string = "  "): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `${indent}${left.padEnd(width)}  ${right}`).join("\n");
}

export function optionRows(options: Record<string, Option>): [string, string][] {
  return Object.entries(options).map(([name, { value, short, help }]) => [
    `${short ? `-${short}, ` : ""}--${name}${value ? ` ${value}` : ""}`,
    help,
  ]);
}

export function optionsHelp(options: Record<string, Option>): string {
  return columns(optionRows({ ...options, ...HELP_OPTION }));
}
