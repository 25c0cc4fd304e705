// From counted instructions to time on the device.

/** How a frame's work can be shared among threads. */
export interface Sharing {
  /** The threads that find work. */
  workers: number;
  /** The instructions that must run one after another however many threads there are. */
  serial: number;
  /** The share of the frame's work that passes before a further thread can start, or after it has to stop. */
  ramp: number;
}

/** CTU rows go to threads in turn, each starting two CTUs behind the one above, and the last rows leave some idle. */
export function rowSharing(threads: number, columns: number, rows: number, serial: number): Sharing {
  const workers = Math.max(1, Math.min(threads, rows));
  return { workers, serial, ramp: 2 / (columns * rows) + 1 / (2 * rows * workers) };
}

/** The loop filters' part of a frame, under the `edges` schedule. */
export interface Batches {
  /** The filters' instructions, and the whole frame's. */
  filters: number;
  instructions: number;
  columns: number;
  rows: number;
  batchRows: number;
}

/**
 * `rest` with the filters taken out of it and run in batches. Each stage of a batch takes its rows in whole rounds, the
 * last stage starts each row two CTUs behind the one above, and the parsing stands still meanwhile.
 */
export function batchSharing(rest: Sharing, { filters, instructions, columns, rows, batchRows }: Batches): Sharing {
  const { workers } = rest;
  if (workers === 1 || filters === 0) return rest;
  const rounds = Math.ceil(rows / workers) + (Math.ceil(rows / batchRows) * 2 * (workers - 1)) / columns;
  const duration = Math.min(rounds / rows, 1);
  const share = filters / instructions;
  const ramp = (1 - share) * rest.ramp + (share * (duration - 1 / workers)) / (workers - 1);
  return { workers, serial: rest.serial + filters * duration, ramp };
}

/** Threads take equal columns of the picture in turn, so one column left over costs a whole round. */
export function columnSharing(threads: number, columns: number, serial: number): Sharing {
  const workers = Math.min(threads, columns);
  const idle = Math.ceil(columns / workers) / columns - 1 / workers;
  return { workers, serial, ramp: workers > 1 ? idle / (workers - 1) : 0 };
}

/** The instructions that the busiest thread waits for or runs, from a frame's start to its end. */
export function criticalPath(instructions: number, { workers, serial, ramp }: Sharing): number {
  const shared = instructions * (1 / workers + (workers - 1) * ramp);
  return Math.min(instructions, Math.max(serial, shared));
}

/**
 * Frames arrive one period apart, and wait for the one before. Each is due a period after it arrives, or `slack`
 * periods later still when there are spare pictures to work ahead into. `loads` are in periods.
 */
export function lateFrames(loads: number[], slack: number): boolean[] {
  let finish = 0;
  return loads.map((load, index) => {
    finish = Math.max(finish, index) + load;
    return finish > index + 1 + slack;
  });
}

/** The least fraction of the device's speed at which it keeps up in the long run, and no frame is late. */
export function neededSpeed(loads: number[], slack: number): number {
  let low = loads.reduce((sum, load) => sum + load, 0) / loads.length;
  let high = loads.reduce((peak, load) => Math.max(peak, load), 0);
  for (let step = 0; step < 40; step++) {
    const speed = (low + high) / 2;
    const slowed = loads.map((load) => load / speed);
    if (lateFrames(slowed, slack).includes(true)) low = speed;
    else high = speed;
  }
  return high;
}

export type Verdict = "keeps up" | "tight" | "too slow";

/** Headroom below this is within the estimate's error, which docs/devices.md gives. */
export const SAFE_HEADROOM = 0.25;

export function verdictOf(headroom: number): Verdict {
  if (headroom < 0) return "too slow";
  return headroom < SAFE_HEADROOM ? "tight" : "keeps up";
}
