import { on } from "node:events";

/** Waits until a running program has printed what matches, and gives the match. Fails if its output ends first. */
export async function printed({ stdout }, pattern) {
  let output = "";
  for await (const [chunk] of on(stdout, "data", { close: ["end"] })) {
    output += chunk;
    const match = pattern.exec(output);
    if (match) return match[0];
  }
  throw new Error(`The output ended without ${pattern}:\n${output}`);
}
