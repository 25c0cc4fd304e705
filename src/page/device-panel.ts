// What the page says of the devices, whatever the file.

import type { Budget, BudgetLine } from "../host/budget";
import type { ModuleName } from "../host/compile/features";
import { roundSize } from "../host/device/sizes";
import type { Profile } from "../host/profiles/profile";
import { element, showMeter, showText, textElement } from "./elements";

export const CODEC_NAMES: Partial<Record<ModuleName, string>> = { "hevc-dec": "HEVC", "vvc-dec": "VVC", dsc: "DSC" };
const METERS = { ram: "ram", flash: "flash", lines: "lineBuffers" } as const;

function takes({ description, modules, picture, frameRate }: Profile): string {
  const codecs = new Intl.ListFormat("en-GB").format(modules.flatMap((name) => CODEC_NAMES[name] ?? []));
  const limits = `up to ${picture.width}x${picture.height}, ${picture.bitDepth}-bit ${picture.chromaFormat}`;
  const purpose = description ? `${description.replace(/\.$/, "")}. ` : "";
  return `${purpose}${codecs ? `Takes ${codecs} ${limits}, at ${frameRate} frames a second.` : "It has no decoder."}`;
}

export function listDevices(profiles: Profile[]): void {
  element("device").append(...profiles.map(({ name }) => new Option(name)));
  element("devices").append(
    ...profiles.flatMap((profile) => [textElement("dt", profile.name), textElement("dd", takes(profile))]),
  );
}

function showLine(id: string, { bytes, limit, fits }: BudgetLine): void {
  const held = limit === null ? ", with no limit" : ` of ${roundSize(limit)}`;
  const excess = fits ? "" : `: over by ${roundSize(bytes - (limit ?? 0))}`;
  showMeter(id, bytes / (limit ?? Infinity), `${roundSize(bytes)}${held}${excess}`);
}

let shown: Profile | undefined;

export async function showDevice(profile: Profile, deviceUrl: string): Promise<void> {
  shown = profile;
  showText("device-name", profile.name);
  showText("description", takes(profile));
  for (const id of Object.keys(METERS)) showMeter(id, 0, "building…");
  const response = await fetch(`${deviceUrl}/budget`).catch(() => undefined);
  const answer: Budget | string = await (response?.ok
    ? response.json()
    : (response?.text() ?? "thimble play has stopped"));
  if (shown !== profile) return;
  for (const [id, line] of Object.entries(METERS)) {
    if (typeof answer === "string") showMeter(id, 0, "unknown");
    else showLine(id, answer[line]);
  }
  if (typeof answer === "string") showText("description", `Cannot build this device: ${answer}`, true);
}
