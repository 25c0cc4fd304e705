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
  const onWarning = ({ message }: Error): never => {
    throw new Error(`${file}: ${message}`);
  };
  return (await simulate(join(data, file), loadProfile(target), { ...options, onWarning })).instructions;
});
