import type { ReadOptions } from "../../host/containers";
import type { Arguments, Option } from "./command";
import type { Warnings } from "./warnings";

export const TRACK_OPTIONS: Record<string, Option> = {
  programme: { value: "N", help: "A transport stream's programme. The default is the first that can be decoded." },
  track: { value: "N", help: "A video track, a PID or a HEIC's image, by the number that messages give it." },
};

export function readOptions(args: Arguments, warnings: Warnings): ReadOptions {
  return {
    programme: args.integer("programme", 1, 65535),
    track: args.integer("track", 0, 2 ** 32 - 1),
    onNotice: (text: string) => warnings.notice(text),
  };
}
