import { grouped, roundSize } from "../device/sizes";
import { percent, type Simulation } from "./result";

export function verdictSentence({ verdict, target, frameRate, neededMips, mips }: Simulation): string {
  const rate = `${Number(frameRate.toFixed(2))} frames a second`;
  const speeds = `it needs ${grouped(Math.ceil(neededMips))} MIPS a core and has ${grouped(mips)}`;
  if (verdict === "too slow") return `${target} is too slow for ${rate}: ${speeds}.`;
  if (verdict === "tight") return `${target} is tight at ${rate}, within the estimate's error: ${speeds}.`;
  return `${target} keeps up with ${rate}: ${speeds}.`;
}

/** The figures that the terminal and the page both show, as label and value. */
export function summaryRows(simulation: Simulation): [string, string][] {
  const { frames, instructions, threads, slack, perFrame, peakLoad } = simulation;
  const peakFrame = perFrame.findIndex(({ load }) => load === peakLoad);
  const ahead = slack > 0 ? `, working up to ${slack} ahead` : "";
  return [
    [
      "Module",
      `${simulation.module}, ${roundSize(simulation.moduleBytes)}, ${threads} thread${threads > 1 ? "s" : ""}`,
    ],
    ["Memory", `${roundSize(simulation.memoryBytes)} of ${roundSize(simulation.ramBudget)}`],
    ["Instructions", `${grouped(instructions)}, or ${grouped(instructions / frames)} a frame`],
    ["Load", `${percent(simulation.meanLoad)} on average, ${percent(peakLoad)} at frame ${peakFrame}`],
    ["Late frames", `${grouped(simulation.lateFrames)} of ${grouped(frames)}${ahead}`],
    ["Headroom", percent(simulation.headroom)],
  ];
}
