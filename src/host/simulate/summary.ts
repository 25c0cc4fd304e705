import { grouped, roundSize } from "../device/sizes";
import { percent, type Simulation } from "./result";
import { verdictOf } from "./timing";

function rateText(rate: number): string {
  return `${Number(rate.toFixed(2))} frames a second`;
}

export function verdictSentence({ verdict, target, frameRate, neededMips, mips }: Simulation): string {
  const rate = rateText(frameRate);
  const speeds = `it needs ${grouped(Math.ceil(neededMips))} MIPS a core and has ${grouped(mips)}`;
  if (verdict === "too slow") return `${target} is too slow for ${rate}: ${speeds}.`;
  if (verdict === "tight") return `${target} is tight at ${rate}, within the estimate's error: ${speeds}.`;
  return `${target} keeps up with ${rate}: ${speeds}.`;
}

/** Rates such as 30 and 30000/1001 count as the same. */
const RATE_TOLERANCE = 1.01;

/** The same run held to the input's own rate, if that is above the profile's. */
export function atInputRate(simulation: Simulation): Simulation | undefined {
  const { inputRate, frameRate, neededMips, mips } = simulation;
  if (inputRate === null || inputRate <= frameRate * RATE_TOLERANCE) return undefined;
  const needed = (neededMips * inputRate) / frameRate;
  return { ...simulation, frameRate: inputRate, neededMips: needed, verdict: verdictOf(1 - needed / mips) };
}

export function rateWarning(simulation: Simulation): string | undefined {
  const faster = atInputRate(simulation);
  if (!faster) return undefined;
  const rates = `the input has ${rateText(faster.frameRate)}, and the verdict is for the profile's ${Number(simulation.frameRate.toFixed(2))}`;
  return `${rates}. At the input's rate, ${verdictSentence(faster)}`;
}

/** Empty when the device keeps up. */
export function adviceLines({ advice: { preset, size, frameRate, threads } }: Simulation): string[] {
  const changes = [
    preset && `--preset ${preset}`,
    size && `pictures of about ${size.width}x${size.height}`,
    frameRate && `${frameRate} frames a second`,
    threads && `${threads} threads`,
  ];
  return changes.filter((change) => typeof change === "string");
}

export const ADVICE_HEADING = "Any one of these would keep up:";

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
