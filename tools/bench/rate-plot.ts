// Rate-distortion curves as SVG: a panel for each clip.
import type { RatePoint } from "./bd-rate";

export interface Panel {
  title: string;
  curves: { name: string; points: RatePoint[] }[];
}

const [WIDTH, HEIGHT, COLUMNS] = [320, 240, 3];
const MARGIN = { left: 44, right: 12, top: 26, bottom: 36 };
const COLOURS = ["#666666", "#0072b2", "#009e73", "#d55e00", "#cc79a7", "#e69f00", "#56b4e9"];

function text(x: number, y: number, content: string, attributes: string = 'text-anchor="middle"'): string {
  const escaped = content.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  return `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" ${attributes}>${escaped}</text>`;
}

/** Maps the range of `values`, with a little to spare, on to `from` to `to`. */
function scale(values: number[], from: number, to: number): (value: number) => number {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  return (value: number): number => from + (to - from) * (0.04 + (0.92 * (value - least)) / (most - least));
}

function panel({ title, curves }: Panel): string[] {
  const points = curves.flatMap((curve) => curve.points);
  const [right, bottom] = [WIDTH - MARGIN.right, HEIGHT - MARGIN.bottom];
  const logX = scale(
    points.map(({ kbps }) => Math.log(kbps)),
    MARGIN.left,
    right,
  );
  const x = (kbps: number): number => logX(Math.log(kbps));
  const y = scale(
    points.map(({ psnr }) => psnr),
    bottom,
    MARGIN.top,
  );
  const rates = [0, 1, 2, 3, 4, 5].flatMap((power) => [1, 2, 5].map((digit) => digit * 10 ** power));
  const levels = Array.from({ length: 40 }, (_, index) => 2 * index);
  return [
    text(WIDTH / 2, 16, title, 'text-anchor="middle" font-weight="bold"'),
    text(WIDTH / 2, HEIGHT - 6, "kbit/s"),
    text(-HEIGHT / 2, 14, "luma PSNR, dB", 'text-anchor="middle" transform="rotate(-90)"'),
    ...rates
      .filter((rate) => x(rate) >= MARGIN.left && x(rate) <= right)
      .flatMap((rate) => [
        `<path d="M${x(rate).toFixed(1)} ${MARGIN.top}V${bottom}" stroke="#ddd"/>`,
        text(x(rate), bottom + 14, `${rate}`),
      ]),
    ...levels
      .filter((level) => y(level) >= MARGIN.top && y(level) <= bottom)
      .flatMap((level) => [
        `<path d="M${MARGIN.left} ${y(level).toFixed(1)}H${right}" stroke="#ddd"/>`,
        text(MARGIN.left - 12, y(level) + 4, `${level}`),
      ]),
    ...curves.map((curve, index) => {
      const corners = curve.points.map(({ kbps, psnr }) => `${x(kbps).toFixed(1)},${y(psnr).toFixed(1)}`);
      return `<polyline points="${corners.join(" ")}" fill="none" stroke="${COLOURS[index]}" stroke-width="2"/>`;
    }),
  ];
}

/** The panels share their curves' names, which a last cell lists. */
export function ratePlot(panels: Panel[]): string {
  const legend = panels[0].curves.flatMap(({ name }, index) => [
    `<path d="M60 ${80 + 22 * index}h28" stroke="${COLOURS[index]}" stroke-width="2"/>`,
    text(96, 84 + 22 * index, name, 'font-size="13"'),
  ]);
  const cells = [...panels.map(panel), legend];
  const size = `width="${WIDTH * Math.min(cells.length, COLUMNS)}" height="${HEIGHT * Math.ceil(cells.length / COLUMNS)}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="11">`,
    "<title>Luma PSNR against bit rate</title>",
    `<rect ${size} fill="white"/>`,
    ...cells.map(
      (cell, index) =>
        `<g transform="translate(${WIDTH * (index % COLUMNS)} ${HEIGHT * Math.floor(index / COLUMNS)})">${cell.join("")}</g>`,
    ),
    "</svg>\n",
  ].join("\n");
}
