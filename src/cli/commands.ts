import type { Command } from "./support/command";

export interface CommandEntry {
  summary: string;
  /** Each command is loaded when it is run, so that none pays for another's imports. */
  load(): Promise<{ command: Command }>;
}

export const COMMANDS: Record<string, CommandEntry> = {
  decode: { summary: "Turn HEVC, VVC or DSC into pictures.", load: () => import("./decode") },
  encode: { summary: "Turn pictures into HEVC, VVC or DSC.", load: () => import("./encode") },
  info: { summary: "Say what a stream is, what it needs and which targets it fits.", load: () => import("./info") },
  simulate: { summary: "Estimate whether a device keeps up with a stream.", load: () => import("./simulate") },
  budget: { summary: "Hold a device's flash and RAM against its budgets.", load: () => import("./budget") },
  methods: {
    summary: "Measure what each choice of the five methods costs on a clip.",
    load: () => import("./methods"),
  },
  build: { summary: "Write a device's modules.", load: () => import("./build") },
  play: {
    summary: "Serve a page that plays a file on a device, with its load and memory.",
    load: () => import("./play"),
  },
};
