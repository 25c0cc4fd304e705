import { grouped, roundSize } from "../device/sizes";
import type { Region } from "../module/instance";
import { loadPlot } from "./load-plot";
import { html, type Markup } from "./markup";
import { percent, rankedStages, type Simulation } from "./result";
import { ADVICE_HEADING, adviceLines, summaryRows, verdictSentence } from "./summary";

const PALETTE = [
  "#4477aa",
  "#66ccee",
  "#228833",
  "#ccbb44",
  "#aa3377",
  "#ee8866",
  "#44bb99",
  "#7755bb",
  "#888888",
  "#995522",
  "#223366",
];
const LINE_BUFFER_COLOUR = "#ee8866";

const STYLE = html`<style>
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2530; background: #fff; max-width: 900px; margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 1.4rem; margin: 0; overflow-wrap: anywhere } h2 { font-size: 1.1rem; margin: 2rem 0 .5rem }
.note { color: #566; margin: .3rem 0 }
.verdict { padding: .6rem 1rem; border-left: 5px solid; font-weight: 600 }
.keeps-up { color: #14591f; background: #e6f4e8 } .tight { color: #6b4e00; background: #fff4d6 }
.too-slow { color: #96170f; background: #fde9e7 }
table { border-collapse: collapse; width: 100% } th { text-align: left; font-weight: 500; white-space: nowrap }
th, td { padding: .12rem .8rem .12rem 0 } thead { color: #566 } .number { text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap }
.share { width: 40% } .share div { height: .8rem; min-width: 1px }
.map { display: flex; height: 2rem; background: #f1f3f5; outline: 1px solid #99a; margin: .4rem 0 1rem }
.legend { font-size: .85rem; margin: 0 } .legend span { white-space: nowrap; margin-right: .7rem }
.legend i { display: inline-block; width: .7rem; height: .7rem; margin-right: .3rem }
svg text { font-size: 12px; fill: #566 } .grid { stroke: #e3e6ea } .late { fill: #d12b1f }
line.deadline { stroke: #d12b1f; stroke-dasharray: 6 4 } text.deadline { fill: #d12b1f; paint-order: stroke; stroke: #fff; stroke-width: 4 }
</style>`;

function shareBar(share: number, colour: string): Markup {
  return html`<td class="share"><div style="width: ${share * 100}%; background: ${colour}"></div></td>`;
}

function stageTable(simulation: Simulation, colours: Map<string, string>): Markup {
  const rows = rankedStages(simulation).map(([stage, count]) => {
    const share = count / simulation.instructions;
    return html`<tr><th>${stage}</th><td class="number">${grouped(count / simulation.frames)}</td>
<td class="number">${percent(share)}</td>${shareBar(share, colours.get(stage) ?? "")}</tr>\n`;
  });
  return html`<table id="stages"><thead><tr><th>Stage</th><th class="number">Instructions a frame</th>
<th class="number">Share</th><th></th></tr></thead>${rows}</table>`;
}

function memoryMap({ regions, memoryBytes, ramBudget }: Simulation): Markup {
  const whole = Math.max(memoryBytes, ramBudget);
  const colourOf = (region: Region, index: number): string =>
    region.isLineBuffer ? LINE_BUFFER_COLOUR : PALETTE[index % PALETTE.indexOf(LINE_BUFFER_COLOUR)];
  const pieces = regions.map(
    (region, index) =>
      html`<div title="${region.name}" style="width: ${(region.bytes / whole) * 100}%; background: ${colourOf(region, index)}"></div>`,
  );
  const rows = regions.map(
    (region, index) => html`<tr><th>${region.name}${region.isLineBuffer ? " (line buffer)" : ""}</th>
<td class="number">0x${region.offset.toString(16).padStart(8, "0")}</td><td class="number">${roundSize(region.bytes)}</td>
${shareBar(region.bytes / memoryBytes, colourOf(region, index))}</tr>\n`,
  );
  return html`<p class="note">${roundSize(memoryBytes)} in address order, against a budget of ${roundSize(ramBudget)}.</p>
<div class="map">${pieces}</div>
<table id="memory"><thead><tr><th>Region</th><th class="number">Address</th><th class="number">Size</th><th></th></tr></thead>
${rows}</table>`;
}

/** One page with no scripts, that loads nothing. */
export function htmlReport(simulation: Simulation): string {
  const title = `${simulation.input} on ${simulation.target}`;
  const advice = adviceLines(simulation);
  const colours = new Map(rankedStages(simulation).map(([stage], index) => [stage, PALETTE[index % PALETTE.length]]));
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title>${STYLE}</head><body>
<h1>${title}</h1><p class="note">${simulation.description}</p>
<p class="verdict ${simulation.verdict.replace(" ", "-")}">${verdictSentence(simulation)}</p>
${advice.length > 0 ? html`<p>${ADVICE_HEADING} ${advice.join("; ")}.</p>` : ""}
${simulation.warnings.map((warning) => html`<p class="verdict tight">${warning}</p>`)}
<table>${summaryRows(simulation).map(([label, value]) => html`<tr><th>${label}</th><td>${value}</td></tr>`)}</table>
<h2>Load per frame</h2>
<p class="legend">${[...colours].map(([stage, colour]) => html`<span><i style="background: ${colour}"></i>${stage}</span> `)}</p>
${loadPlot(simulation.perFrame, colours)}
<h2>Cost by stage</h2>${stageTable(simulation, colours)}
<h2>Memory map</h2>${memoryMap(simulation)}
</body></html>
`.source;
}
