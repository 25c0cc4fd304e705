import type { Command } from "./support/command";

export interface CommandEntry {
  summary: string;
  /** Each command is loaded when it is run, so that none pays for another's imports. */
  load(): Promise<{ command: Command }>;
}

export const COMMANDS: Record<string, CommandEntry> = {
  budget: { summary: "Hold a device's flash and RAM against its budgets.", load: () => import("./budget") },
  build: { summary: "Write a device's modules.", load: () => import("./build") },
};
