import { ThimbleError } from "../errors";

/** A module that ran as a command and failed. The message is what it, or its runtime, wrote to standard error. */
export class CommandError extends ThimbleError {
  override readonly name: string = "CommandError";

  constructor(
    readonly status: number,
    message: string,
  ) {
    super("damaged", message.trim() || `the module exited with status ${status}`);
  }
}
