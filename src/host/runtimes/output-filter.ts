/** Shorter runs of text are common in video, and no runtime's complaint is as short. */
const SHORTEST_COMPLAINT = 12;
const LONGEST_COMPLAINT = 4000;
const NEWLINE = 10;

function isText(byte: number): boolean {
  return (byte >= 32 && byte < 127) || (byte >= 9 && byte <= 13);
}

/**
 * Some runtimes print their errors on standard output, after whatever the module wrote there. So lines of text at the
 * end of the output are held back, until more output or the exit status shows whose they are.
 */
export class OutputFilter {
  held: Buffer = Buffer.alloc(0);

  /** Returns the bytes that are now sure to be the module's. */
  add(chunk: Buffer): Buffer {
    const bytes = this.held.length > 0 ? Buffer.concat([this.held, chunk]) : chunk;
    const earliest = bytes.at(-1) === NEWLINE ? Math.max(bytes.length - LONGEST_COMPLAINT, 0) : bytes.length;
    let start = bytes.length;
    while (start > earliest && isText(bytes[start - 1])) start--;
    if (bytes.length - start < SHORTEST_COMPLAINT) start = bytes.length;
    this.held = bytes.subarray(start);
    return bytes.subarray(0, start);
  }
}
