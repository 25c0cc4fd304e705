// Counts the WebAssembly instructions that a few small jobs take, and fails when one has risen.
import { join } from "node:path";
import { loadProfile } from "../src/host/profiles";
import { type SimulateOptions, simulate } from "../src/host/simulate";
import { holdCounts } from "./count-record";

interface Case {
  file: string;
  target: string;
  options: SimulateOptions;
}

await holdCounts<Case>(new URL("instruction-counts.json", import.meta.url), async ({ file, target, options }, data) => {
  const { instructions, warnings } = await simulate(join(data, file), loadProfile(target), options);
  if (warnings.length > 0) throw new Error(`${file}: ${warnings[0]}`);
  return instructions;
});
