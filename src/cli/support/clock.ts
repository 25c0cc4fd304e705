import { existsSync, readFileSync } from "node:fs";

const STATUS_FILE = "/proc/self/stat";
/** The unit of /proc's times, on every Linux. */
const TICKS_PER_SECOND = 100;

/** The processor time of the runtimes that have ended. Node has no call for it, so only Linux tells. */
function childSeconds(): number {
  if (!existsSync(STATUS_FILE)) return 0;
  const [cutime, cstime] = readFileSync(STATUS_FILE, "latin1")
    .replace(/^.*\) /s, "")
    .split(" ")
    .slice(13);
  return (Number(cutime) + Number(cstime)) / TICKS_PER_SECOND;
}

function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6 + childSeconds();
}

/** Returns a function that gives the time since this call. */
export function startClock(): () => { seconds: number; cpuSeconds: number } {
  const [started, cpuBefore] = [performance.now(), cpuSeconds()];
  return () => ({ seconds: (performance.now() - started) / 1000, cpuSeconds: cpuSeconds() - cpuBefore });
}
