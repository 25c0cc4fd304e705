// Counts the instructions that a few small streams take, and fails when one has risen, so that speed once won stays won.
// `npm run counts` checks; `npm run counts -- --record` writes today's counts down. The streams are under $THIMBLE_DATA.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { grouped } from "../src/host/device/sizes";
import { loadProfile } from "../src/host/profiles";
import { type SimulateOptions, simulate } from "../src/host/simulate";

interface Case {
  file: string;
  target: string;
  options: SimulateOptions;
  instructions: number;
}

const RECORD = new URL("instruction-counts.json", import.meta.url);
const MOST_RISE = 0.03;

const data = process.env.THIMBLE_DATA;
if (!data) throw new Error("set THIMBLE_DATA to the folder of test streams");
const isRecording = process.argv.includes("--record");
const record: { version: 1; cases: Record<string, Case> } = JSON.parse(readFileSync(RECORD, "utf8"));

for (const [name, known] of Object.entries(record.cases)) {
  const { instructions, warnings } = await simulate(join(data, known.file), loadProfile(known.target), known.options);
  if (warnings.length > 0) throw new Error(`${name}: ${warnings[0]}`);
  const change = instructions / known.instructions - 1;
  const hasRisen = change > MOST_RISE && !isRecording;
  const advice = change < -MOST_RISE && !isRecording ? "  (keep it: npm run counts -- --record)" : "";
  const figures = `${grouped(instructions).padStart(15)} ${`${(100 * change).toFixed(2)}%`.padStart(8)}`;
  console.log(`${name.padEnd(34)}${figures}${hasRisen ? `  FAILS: over ${100 * MOST_RISE}% more` : advice}`);
  if (hasRisen) process.exitCode = 1;
  known.instructions = instructions;
}
if (isRecording) writeFileSync(RECORD, `${JSON.stringify(record, null, 2)}\n`);
