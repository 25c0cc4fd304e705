// Decodes the start of each stream named, whole and damaged, on every schedule and thread count, and prints what differs.
import { readFileSync } from "node:fs";
import { decodeFile } from "../../src/host";
import { SCHEDULES } from "../../src/host/abi/names";
import { dataFile } from "./device";
import { md5Of } from "./files";

const FRAMES = 4;

async function outcome(bytes, options) {
  const [frames, warnings] = [[], []];
  const onWarning = ({ kind }) => warnings.push(kind);
  for await (const frame of decodeFile(bytes, { ...options, onWarning })) if (frames.push(frame) === FRAMES) break;
  return `${frames.length} frames, ${md5Of(frames)}, ${warnings.length > 0 ? "damaged" : "sound"}`;
}

const result = { runs: 0, differences: [] };
for (const file of process.argv.slice(2)) {
  const whole = readFileSync(dataFile(file).path);
  const spot = Math.min(whole.length >> 1, 3000);
  for (const bytes of [whole, Buffer.from(whole).fill(0xff, spot, spot + 24)]) {
    const expected = await outcome(bytes, { threads: 1 });
    for (const schedule of SCHEDULES) {
      for (const threads of schedule === "edges" ? [1, 2, 3, 4, 5, 6, 7, 8] : [2, 3, 4, 8]) {
        const found = await outcome(bytes, { threads, schedule });
        result.runs++;
        if (found !== expected)
          result.differences.push(`${file}, ${threads} threads, ${schedule}: ${found}, not ${expected}`);
      }
    }
  }
}
console.log(JSON.stringify(result));
