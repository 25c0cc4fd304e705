import { grouped } from "../device/sizes";
import { html, type Markup } from "./markup";
import { type FrameLoad, percent } from "./result";

const [LEFT, TOP, WIDTH, HEIGHT] = [56, 24, 830, 240];
const MOST_BARS = 400;

interface Bar extends FrameLoad {
  frame: number;
}

/** In a long stream, each bar is the worst of several frames, and late if any of them is. */
function barsOf(frames: FrameLoad[], span: number): Bar[] {
  return Array.from({ length: Math.ceil(frames.length / span) }, (_, index) => {
    const group = frames.slice(index * span, (index + 1) * span);
    const worst = group.reduce((a, b) => (b.load > a.load ? b : a));
    return { ...worst, frame: index * span + group.indexOf(worst), late: group.some(({ late }) => late) };
  });
}

/** Round numbers from 0 up to `end`, about `count` of them. */
function ticks(end: number, count: number, finest: number): number[] {
  const power = 10 ** Math.floor(Math.log10(Math.max(end / count, finest)));
  const step = power * ([1, 2, 5].find((factor) => end / (power * factor) <= count) ?? 10);
  return Array.from({ length: Math.floor(end / step) + 1 }, (_, index) => index * step);
}

/** Each frame's load as a bar stacked by stage, against the frame period. */
export function loadPlot(frames: FrameLoad[], colours: Map<string, string>): Markup {
  const span = Math.ceil(frames.length / MOST_BARS);
  const bars = barsOf(frames, span);
  const top = 1.08 * Math.max(1, ...bars.map(({ load }) => load));
  const pitch = Math.min(WIDTH / bars.length, 60);
  const y = (load: number): number => TOP + HEIGHT * (1 - load / top);

  const drawBar = ({ frame, load, late, stages, instructions }: Bar, index: number): Markup => {
    const [x, width] = pitch > 5 ? [LEFT + pitch * (index + 0.1), pitch * 0.8] : [LEFT + pitch * index, pitch];
    let reached = 0;
    const pieces = [...colours].map(([stage, colour]) => {
      const share = (load * stages[stage]) / Math.max(instructions, 1);
      reached += share;
      return html`<rect x="${x}" y="${y(reached)}" width="${width}" height="${y(0) - y(share)}" fill="${colour}"/>`;
    });
    const mark = late ? html`<rect class="late" x="${x}" y="${y(0) + 2}" width="${width}" height="5"/>` : "";
    const tip = `Frame ${frame}: ${percent(load)}, ${grouped(instructions)} instructions${late ? ", late" : ""}`;
    return html`<g><title>${tip}</title>${pieces}${mark}</g>\n`;
  };
  const rule = (kind: string, load: number): Markup =>
    html`<line class="${kind}" x1="${LEFT}" x2="${LEFT + WIDTH}" y1="${y(load)}" y2="${y(load)}"/>`;
  const loadTick = (load: number): Markup =>
    html`${rule("grid", load)}<text x="${LEFT - 6}" y="${y(load) + 4}" text-anchor="end">${percent(load)}</text>`;
  const frameTick = (frame: number): Markup =>
    html`<text x="${LEFT + (pitch * (frame + 0.5)) / span}" y="${y(0) + 22}" text-anchor="middle">${frame}</text>`;
  const caption = `Frame, in coding order${span > 1 ? `; each bar is the worst of ${span}` : ""}. Red marks late frames.`;

  return html`<svg viewBox="0 0 900 ${y(0) + 48}" role="img" aria-label="Load per frame against the deadline">
${ticks(top, 6, 0.1).map(loadTick)}${ticks(frames.length - 1, 12, 1).map(frameTick)}
${bars.map(drawBar)}${rule("deadline", 1)}
<text class="deadline" x="${LEFT + WIDTH}" y="${y(1) - 6}" text-anchor="end">deadline: one frame period</text>
<text x="${LEFT + WIDTH / 2}" y="${y(0) + 42}" text-anchor="middle">${caption}</text>
</svg>`;
}
