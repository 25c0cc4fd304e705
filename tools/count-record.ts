// Holds counts of instructions against a record of them, so that speed once won stays won. `--record` writes it anew.
import { readFileSync, writeFileSync } from "node:fs";
import { grouped } from "../src/host/device/sizes";

const MOST_RISE = 0.03;

/** `count` gets a case and the folder of test streams. */
export async function holdCounts<Case>(
  path: URL,
  count: (known: Case, data: string) => Promise<number>,
): Promise<void> {
  const data = process.env.THIMBLE_DATA;
  if (!data) throw new Error("set THIMBLE_DATA to the folder of test streams");
  const isRecording = process.argv.includes("--record");
  const record: { version: 1; cases: Record<string, Case & { instructions: number }> } = JSON.parse(
    readFileSync(path, "utf8"),
  );

  for (const [name, known] of Object.entries(record.cases)) {
    const instructions = await count(known, data);
    const change = instructions / known.instructions - 1;
    const hasRisen = change > MOST_RISE && !isRecording;
    const advice = change < -MOST_RISE && !isRecording ? "  (keep it with --record)" : "";
    const figures = `${grouped(instructions).padStart(15)} ${`${(100 * change).toFixed(2)}%`.padStart(8)}`;
    console.log(`${name.padEnd(34)}${figures}${hasRisen ? `  FAILS: over ${100 * MOST_RISE}% more` : advice}`);
    if (hasRisen) process.exitCode = 1;
    known.instructions = instructions;
  }
  if (isRecording) writeFileSync(path, `${JSON.stringify(record, null, 2)}\n`);
}
