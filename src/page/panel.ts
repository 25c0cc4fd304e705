// What the page says of one file on one device.
import type { Profile } from "../host/profiles/profile";
import { element, showMeter, showText, textElement } from "./elements";
import type { Reply, Shown } from "./messages";

const PLOTTED_FRAMES = 128;
const MAX_WARNINGS = 3;

export function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

function percent(load: number): string {
  return `${(100 * load).toFixed(load < 0.1 || (load > 1 && load < 1.01) ? 1 : 0)}%`;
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

export class Panel {
  private readonly profile: Profile;
  private readonly warnings: Set<string> = new Set();
  private recent: number[] = [];
  private loadSum: number = 0;
  private loadCount: number = 0;
  private fileRate?: number;

  constructor(fileName: string, profile: Profile) {
    this.profile = profile;
    showText("name", fileName);
    for (const id of ["format", "warnings", "refused", "speed", "position"]) element(id).replaceChildren();
    for (const id of ["welcome", "picture"]) element(id).hidden = true;
    for (const id of ["viewer", "about"]) element(id).hidden = false;
    showMeter("load", 0, "");
    plot([]);
  }

  show({ frame, loads, warnings, refused }: Reply): void {
    if (frame) this.showFrame(frame);
    if (loads.length > 0) this.showLoads(loads);
    for (const warning of warnings) this.warn(warning);
    if (refused > 0) showText("refused", `${this.profile.name} refused ${countOf(refused, "frame")}.`);
  }

  warn(warning: string): void {
    const others = this.warnings.add(warning).size - MAX_WARNINGS;
    const lines = [...this.warnings].slice(0, MAX_WARNINGS).concat(others > 0 ? `and ${others} more` : []);
    element("warnings").replaceChildren(...lines.map((line) => textElement("li", line)));
  }

  private showLoads(loads: number[]): void {
    const { mips, threads, frameRate } = this.profile;
    this.recent = [...this.recent, ...loads].slice(-PLOTTED_FRAMES);
    this.loadSum += loads.reduce((sum, load) => sum + load);
    this.loadCount += loads.length;
    const mean = this.loadSum / this.loadCount;
    showMeter("load", mean, `${percent(mean)} on average${mean > 1 ? ": over" : ""}`);
    const atFileRate = (mean * (this.fileRate ?? frameRate)) / frameRate;
    const shared = threads > 1 ? ` on each of ${threads} threads, shared evenly,` : "";
    const method = `Counted instructions, against ${mips} million a second${shared} at the device's ${frameRate} frames a second.`;
    const own = ` At the file's own rate the load is ${percent(atFileRate)}${atFileRate > 1 ? ", which is over" : ""}.`;
    showText("speed", Math.abs(atFileRate / mean - 1) > 0.01 ? method + own : method);
    plot(this.recent);
  }

  private showFrame({ image, format, rate }: Shown): void {
    const canvas = element<HTMLCanvasElement>("picture");
    Object.assign(canvas, { width: image.width, height: image.height, hidden: false });
    canvas.getContext("2d")?.drawImage(image, 0, 0);
    image.close();
    this.fileRate = rate;
    showText("format", rate ? `${format}, ${Number(rate.toFixed(3))} frames a second` : format);
  }
}
