import { fstatSync, writeSync } from "node:fs";

const STANDARD_OUTPUT = 1;
const STANDARD_ERROR = 2;
const REDRAW_MILLISECONDS = 100;
const BAR_WIDTH = 24;
const CLEAR_LINE = "\r\x1b[K";

/** Writes all of `bytes`, waiting for a slow reader even when another process left the pipe in non-blocking mode. */
export function writeFully(descriptor: number, bytes: Uint8Array, position?: number): void {
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(descriptor, bytes, done, bytes.length - done, position === undefined ? null : position + done);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/** File names and stream text may hold control characters, which a terminal would obey. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** A message that cannot be delivered must not stop the work that it is about. */
function writeMessage(text: string): void {
  try {
    writeFully(STANDARD_ERROR, Buffer.from(text));
  } catch {
    // There is nowhere left to say so.
  }
}

let isBarShown = false;

function clearBar(): void {
  if (isBarShown) writeMessage(CLEAR_LINE);
  isBarShown = false;
}

/** A line on standard output. */
export function print(text: string): void {
  clearBar();
  writeFully(STANDARD_OUTPUT, Buffer.from(`${printable(text)}\n`));
}

export function printJson(value: object): void {
  print(JSON.stringify(value, null, 2));
}

/** A line on standard error. */
export function report(text: string): void {
  clearBar();
  writeMessage(`thimble: ${printable(text)}\n`);
}

/** A bar on standard error when that is a terminal, and nothing otherwise. */
export class Progress {
  readonly isTerminal: boolean = fstatSync(STANDARD_ERROR).isCharacterDevice() && process.stderr.isTTY === true;
  private readonly started: number = performance.now();
  private drawn: number = this.started;

  /** `fraction` is undefined when the input's length is not known. */
  update(frames: number, fraction?: number): void {
    if (!this.isTerminal || performance.now() - this.drawn < REDRAW_MILLISECONDS) return;
    this.drawn = performance.now();
    const done = Math.min(fraction ?? 0, 1);
    const bar = `[${"#".repeat(Math.round(done * BAR_WIDTH)).padEnd(BAR_WIDTH, ".")}] ${Math.floor(done * 100)}%  `;
    const speed = ((frames * 1000) / (this.drawn - this.started)).toFixed(1);
    writeMessage(`${CLEAR_LINE}${fraction === undefined ? "" : bar}${frames} frames  ${speed} fps`);
    isBarShown = true;
  }

  finish(): void {
    clearBar();
  }
}
