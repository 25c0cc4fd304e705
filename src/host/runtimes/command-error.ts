import { type ErrorKind, ThimbleError } from "../errors";

/** A module that ran as a command and failed. The message is what it, or its runtime, said. */
export class CommandError extends ThimbleError {
  override readonly name: string = "CommandError";

  constructor(
    readonly status: number,
    message: string,
    kind: ErrorKind = "damaged",
  ) {
    super(kind, message.trim() || `the module exited with status ${status}`);
  }
}
