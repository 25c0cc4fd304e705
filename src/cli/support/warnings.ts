import type { ThimbleError } from "../../host/errors";
import { report } from "./terminal";

const MAX_SHOWN = 10;

/** Shows the first few distinct warnings of a run, since a lossy stream may have thousands. */
export class Warnings {
  count: number = 0;
  readonly shown: string[] = [];
  /** Remarks on sound input that was left out. They do not make the run a failure. */
  readonly notices: string[] = [];

  add({ message }: ThimbleError): void {
    this.count++;
    if (this.shown.length === MAX_SHOWN || this.shown.includes(message)) return;
    this.shown.push(message);
    report(`warning: ${message}`);
  }

  notice(text: string): void {
    if (this.notices.length === MAX_SHOWN || this.notices.includes(text)) return;
    this.notices.push(text);
    report(text);
  }

  finish(): void {
    if (this.count > this.shown.length) report(`${this.count} warnings in all`);
  }
}
