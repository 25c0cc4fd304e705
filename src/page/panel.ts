// The page's read-outs. Names and messages come from users' files, so they only ever go in as text.
import { roundSize } from "../host/device/sizes";
import type { Profile } from "../host/profiles/profile";
import type { Footprint, Shown } from "./messages";

const PLOTTED_FRAMES = 128;
const MAX_WARNINGS = 5;

export function element<Type extends HTMLElement = HTMLElement>(id: string): Type {
  return document.getElementById(id) as Type;
}

function showMeter(id: string, share: number, text: string): void {
  element<HTMLMeterElement>(id).value = share;
  element(`${id}-text`).textContent = text;
}

function plot(loads: number[]): void {
  const { width, height } = element<HTMLCanvasElement>("plot");
  const context = element<HTMLCanvasElement>("plot").getContext("2d") as CanvasRenderingContext2D;
  const scale = height / (1.2 * Math.max(1, ...loads));
  const step = width / PLOTTED_FRAMES;
  context.clearRect(0, 0, width, height);
  for (const [index, load] of loads.entries()) {
    context.fillStyle = load > 1 ? "#ff8f87" : "#6fb7ff";
    context.fillRect(index * step, height - load * scale - 1, step - 1, load * scale + 1);
  }
  Object.assign(context, { fillStyle: "#e4e7ec", font: "22px system-ui", textAlign: "right" });
  context.fillRect(0, height - scale, width, 2);
  context.fillText("one frame period", width - 8, height - scale - 8);
}

/** Shows one file on one device. */
export class Panel {
  private readonly profile: Profile;
  private recent: number[] = [];
  private loadSum: number = 0;
  private loadCount: number = 0;

  constructor(fileName: string, profile: Profile) {
    this.profile = profile;
    const { description, mips, threads, frameRate } = profile;
    element("name").textContent = fileName;
    element("description").textContent = description;
    element("speed").textContent =
      `Counted instructions, against ${mips} million a second${threads > 1 ? ` on each of ${threads} threads, shared evenly,` : ""} at ${frameRate} frames a second.`;
    for (const id of ["format", "warnings"]) element(id).replaceChildren();
    for (const id of ["load", "ram", "flash"]) showMeter(id, 0, "");
    element("picture").hidden = true;
    plot([]);
  }

  status(text: string, hasFailed: boolean = false): void {
    element("status").textContent = text;
    element("status").classList.toggle("failed", hasFailed);
  }

  footprint({ memoryBytes, moduleBytes }: Footprint): void {
    const { ram, flash } = this.profile.budget;
    showMeter("ram", memoryBytes / ram, `${roundSize(memoryBytes)} of ${roundSize(ram)}`);
    showMeter("flash", moduleBytes / flash, `this module: ${roundSize(moduleBytes)} of ${roundSize(flash)}`);
  }

  loads(loads: number[]): void {
    if (loads.length === 0) return;
    this.recent = [...this.recent, ...loads].slice(-PLOTTED_FRAMES);
    this.loadSum += loads.reduce((sum, load) => sum + load);
    this.loadCount += loads.length;
    const mean = this.loadSum / this.loadCount;
    showMeter("load", mean, `${(100 * mean).toFixed(mean < 0.1 ? 1 : 0)}% on average`);
    plot(this.recent);
  }

  warnings(warnings: string[]): void {
    const list = element("warnings");
    for (const textContent of warnings.slice(0, MAX_WARNINGS - list.childElementCount)) {
      list.append(Object.assign(document.createElement("li"), { textContent }));
    }
  }

  frame({ image, format }: Shown): void {
    const canvas = element<HTMLCanvasElement>("picture");
    Object.assign(canvas, { width: image.width, height: image.height, hidden: false });
    canvas.getContext("2d")?.drawImage(image, 0, 0);
    image.close();
    element("hint").hidden = true;
    element("format").textContent = format;
  }
}
