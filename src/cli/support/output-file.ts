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
import { numberedFiles } from "./numbered-files";
import { report, writeFully } from "./terminal";

const STANDARD_OUTPUT = 1;

function statusOf(path: string, standardStream: number): Stats | undefined {
  try {
    return path === "-" ? fstatSync(standardStream) : statSync(path);
  } catch {
    return undefined;
  }
}

function identityOf(status?: Stats): string {
  return `${status?.dev} ${status?.ino}`;
}

/** By an input's name, which may stand for thousands of numbered files. */
const inputIdentities = new Map<string, Set<string>>();

function identitiesOf(input: string): Set<string> {
  const paths = (): string[] => numberedFiles(input)?.map(({ path }) => path) ?? [input];
  const identities = inputIdentities.get(input) ?? new Set(paths().map((path) => identityOf(statusOf(path, 0))));
  inputIdentities.set(input, identities);
  return identities;
}

/** Refuses an output that is one of the inputs, under whatever name, link or redirection. */
function checkNotInput(path: string, inputs: string[]): void {
  const output = statusOf(path, STANDARD_OUTPUT);
  if (output?.isFile() && inputs.some((input) => identitiesOf(input).has(identityOf(output))))
    throw new UsageError(`the output ${path} is the input file; choose another name`);
}

const unfinished = new Set<OutputFile>();
/** The outputs that the run goes on for. A pipe whose reader has gone ends the run only if it is the last. */
const wanted = new Set<OutputFile | "numbered files">();

/** A reader that has seen enough, such as `head`, is no failure. */
export function isClosedPipe(error: unknown): boolean {
  const { code, cause } = error as NodeJS.ErrnoException;
  return code === "EPIPE" || (cause !== undefined && isClosedPipe(cause));
}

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
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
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
  private hasLostReader: boolean = false;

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
        // In a container every run has the same process id, and one that was killed leaves its file behind.
        this.names = { partial: `${final}.${process.pid}-${Math.random().toString(36).slice(2, 8)}.part`, final };
        this.descriptor = openSync(this.names.partial, "wx", existing?.mode);
      }
    } catch (error) {
      throw ioError(`write ${path}`, error);
    }
    unfinished.add(this);
    wanted.add(this);
    if (this.names) watchInterrupts();
  }

  /** Whether `write` takes a position. */
  get isSeekable(): boolean {
    return this.names !== undefined;
  }

  write(bytes: Uint8Array, position: number = this.size): void {
    const name = this.path === "-" ? "standard output" : this.path;
    try {
      if (!this.hasLostReader) writeFully(this.descriptor, bytes, this.isSeekable ? position : undefined);
    } catch (error) {
      // More bytes behind a write that broke off would make the damage look whole.
      this.beforeAbandon = undefined;
      const isLastOutput = [...wanted].every((output) => output === this);
      if (!isClosedPipe(error) || isLastOutput) throw ioError(`write ${name}`, error);
      this.hasLostReader = wanted.delete(this);
      report(`the reader of ${name} has closed it; the other output goes on`);
    }
    this.size = Math.max(this.size, position + bytes.length);
  }

  /** Says that the file is usable if it ends here, as after a whole frame. */
  markWhole(): void {
    this.wholeBytes = this.size;
  }

  /** Closes the file and gives it its name. */
  finish(): void {
    wanted.delete(this);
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

/** Counts as an output between one numbered file and the next. */
export function expectNumberedFiles(): void {
  wanted.add("numbered files");
}
