/**
 * - `damaged`: the input breaks the rules of its format.
 * - `unsupported`: the input is of a kind, or uses a tool, that Thimble lacks.
 * - `over-limit`: the input needs more than the device or the build gives.
 * - `io`: a file cannot be read or written.
 * - `misuse`: a call came out of order.
 */
export type ErrorKind = "damaged" | "unsupported" | "over-limit" | "io" | "misuse";

/** A failure whose message is written for the user. */
export class ThimbleError extends Error {
  override readonly name: string = "ThimbleError";
  readonly kind: ErrorKind;

  constructor(kind: ErrorKind, message: string, options?: ErrorOptions) {
    super(message, options);
    this.kind = kind;
  }
}

const SYSTEM_CAUSES: Record<string, string> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EISDIR: "it is a folder",
  ENOSPC: "the disk is full",
  EMFILE: "too many files are open",
  EPIPE: "the reader closed the pipe",
};

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Words a failed system call, as in `ioError("read clip.mp4", error)`. */
export function ioError(action: string, cause: unknown): ThimbleError {
  if (cause instanceof ThimbleError) return cause;
  const reason = SYSTEM_CAUSES[(cause as { code?: string }).code ?? ""] ?? messageOf(cause);
  return new ThimbleError("io", `cannot ${action}: ${reason}`, { cause });
}

/** Engines have no code for this, only their wording. */
export function isOutOfMemory(error: unknown): boolean {
  return error instanceof Error && /allocat(e|ion)|out of memory/i.test(error.message);
}
