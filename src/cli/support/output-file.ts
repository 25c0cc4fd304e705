import {
  closeSync,
  fstatSync,
  ftruncateSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
} from "node:fs";
import { ioError } from "../../host/errors";
import { UsageError } from "./command";
import { report, writeFully } from "./terminal";

const STANDARD_OUTPUT = 1;

function statusOf(path: string, standardStream: number): Stats | undefined {
  try {
    return path === "-" ? fstatSync(standardStream) : statSync(path);
  } catch {
    return undefined;
  }
}

/** Refuses an output that is one of the inputs, under whatever name, link or redirection. */
function checkNotInput(path: string, inputs: string[]): void {
  const output = statusOf(path, STANDARD_OUTPUT);
  if (!output?.isFile()) return;
  for (const input of inputs.map((name) => statusOf(name, 0))) {
    if (input?.dev === output.dev && input.ino === output.ino) {
      throw new UsageError(`the output ${path} is the input file; choose another name`);
    }
  }
}

const unfinished = new Set<OutputFile>();

/** Abandons every open output, and says which were kept. */
export function abandonOutputs(): void {
  for (const file of unfinished) {
    if (file.abandon()) report(`${file.path} is incomplete: it ends with the last whole frame`);
  }
}

function onInterrupt(signal: NodeJS.Signals): void {
  abandonOutputs();
  process.kill(process.pid, signal);
}

/** Not done from the start, since a handler makes Ctrl-C wait for the event loop. */
function watchInterrupts(): void {
  for (const signal of ["SIGINT", "SIGTERM"] as const) {
    if (process.listenerCount(signal) === 0) process.once(signal, onInterrupt);
  }
}

/**
 * A file that is written under a temporary name and gets its own when it is whole, so a failed run neither leaves half
 * a picture nor spoils an older file. `-`, pipes and devices are written directly.
 */
export class OutputFile {
  readonly path: string;
  /** The bytes in the file so far. */
  size: number = 0;
  /** Writes what its user still holds, when the run fails or is interrupted. */
  beforeAbandon?: () => void;
  private readonly descriptor: number;
  private readonly names?: { partial: string; final: string };
  private wholeBytes: number = 0;

  /** `inputs` are the paths that the command reads. */
  constructor(path: string, inputs: string[]) {
    checkNotInput(path, inputs);
    this.path = path;
    const existing = statusOf(path, STANDARD_OUTPUT);
    try {
      if (path === "-") this.descriptor = STANDARD_OUTPUT;
      else if (existing && !existing.isFile()) this.descriptor = openSync(path, "w");
      else {
        if (existing) closeSync(openSync(path, "r+"));
        const final = existing ? realpathSync(path) : path;
        this.names = { partial: `${final}.${process.pid}.part`, final };
        this.descriptor = openSync(this.names.partial, "wx", existing?.mode);
      }
    } catch (error) {
      throw ioError(`write ${path}`, error);
    }
    unfinished.add(this);
    if (this.names) watchInterrupts();
  }

  /** Whether `write` takes a position. */
  get isSeekable(): boolean {
    return this.names !== undefined;
  }

  write(bytes: Uint8Array, position: number = this.size): void {
    try {
      writeFully(this.descriptor, bytes, this.isSeekable ? position : undefined);
    } catch (error) {
      // More bytes behind a write that broke off would make the damage look whole.
      this.beforeAbandon = undefined;
      throw ioError(`write ${this.path === "-" ? "standard output" : this.path}`, error);
    }
    this.size = Math.max(this.size, position + bytes.length);
  }

  /** Says that the file is usable if it ends here, as after a whole frame. */
  markWhole(): void {
    this.wholeBytes = this.size;
  }

  /** Closes the file and gives it its name. */
  finish(): void {
    if (!unfinished.delete(this) || this.path === "-") return;
    try {
      closeSync(this.descriptor);
      if (this.names) renameSync(this.names.partial, this.names.final);
    } catch (error) {
      if (this.names) rmSync(this.names.partial, { force: true });
      throw ioError(`write ${this.path}`, error);
    }
  }

  /**
   * Cuts the file at the last `markWhole` and keeps it, or removes it when there was none. Returns whether it was
   * kept. The program does this to every file that is open when a command ends or is interrupted.
   */
  abandon(): boolean {
    if (!unfinished.has(this)) return false;
    try {
      this.beforeAbandon?.();
    } catch {
      // The file is still good up to its last mark.
    }
    if (this.names && this.wholeBytes === 0) {
      unfinished.delete(this);
      closeSync(this.descriptor);
      rmSync(this.names.partial, { force: true });
      return false;
    }
    if (this.names) ftruncateSync(this.descriptor, this.wholeBytes);
    this.finish();
    return this.isSeekable;
  }
}

/** Writes a whole file at once. */
export function writeOutput(path: string, inputs: string[], bytes: Uint8Array): void {
  const file = new OutputFile(path, inputs);
  file.write(bytes);
  file.finish();
}

const NUMBER_PATTERN = /%(0\d{1,2})?d/;

/** Whether a path holds `%d` or the like of `%04d`. */
export function isNumbered(path: string): boolean {
  return NUMBER_PATTERN.test(path);
}

/** The name of one numbered file. The first has the number 1. */
export function numberedPath(pattern: string, number: number): string {
  return pattern.replace(NUMBER_PATTERN, (_, width: string = "0") => String(number).padStart(Number(width), "0"));
}
