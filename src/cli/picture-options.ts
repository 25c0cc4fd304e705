// The flags by which `decode` and `encode` choose frames, and change them.
import type { Span } from "../host/decode/span";
import { type Adjustments, parseScale } from "../host/pictures/adjust";
import { type Arguments, type Option, UsageError } from "./support/command";
import { inGroup } from "./support/help";

export const PICTURE_OPTIONS: Record<string, Option> = inGroup("Time, size and colour", {
  start: { value: "S", help: "Begin at this time: in seconds, or as m:ss." },
  duration: { value: "S", help: "Stop after this long." },
  scale: { value: "WxH", help: "Scale to this size. x720 or 1280x keeps the shape." },
  sdr: { help: "Tone-map HDR and wide colour to BT.709, or to sRGB for pictures." },
});

function seconds(args: Arguments, name: string): number | undefined {
  const text = args.text(name);
  if (text === undefined) return undefined;
  const value = text.split(":").reduce((sum, part) => 60 * sum + Number(part), 0);
  if (/^(\d+(:[0-5]?\d){0,2}(\.\d*)?|\.\d+)$/.test(text) && Number.isFinite(value)) return Number(value.toFixed(6));
  throw new UsageError(`--${name} must be a time such as 90, 1.5 or 1:30, not "${text}"`);
}

export function pictureOptions(args: Arguments): Span & Adjustments {
  const [start, duration, scale] = [seconds(args, "start"), seconds(args, "duration"), args.text("scale")];
  if (duration === 0) throw new UsageError("--duration must be more than 0");
  if (scale !== undefined && !parseScale(scale)) {
    throw new UsageError(`--scale must be a size such as 1280x720, x720 or 1280x, not "${scale}"`);
  }
  return { start, duration, scale, sdr: args.has("sdr") };
}
