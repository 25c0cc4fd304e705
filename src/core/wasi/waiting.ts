// Waits for a standard stream that is not ready. A runtime need only have the calls that a module imports, so the one
// that is made for this is a switch.
import { WASI_CALL, WASI_CALL_BYTES } from "../base/low-memory";
import { poll_oneoff } from "./wasi_snapshot_preview1";

// WASI's subscription, then its event, then the count of events.
const SUBSCRIPTION_KIND: usize = 8;
const SUBSCRIPTION_FD: usize = 16;
const EVENT: usize = WASI_CALL + 48;
const EVENT_COUNT: usize = EVENT + 32;
const READABLE: u8 = 1;
const WRITABLE: u8 = 2;

const PAUSE_NANOSECONDS: i64 = 1000000;

function pauseBriefly(): void {
  if (THREADS) atomic.wait<i32>(WASI_CALL, 0, PAUSE_NANOSECONDS);
}

// biome-ignore lint/style/useConst: a wait must not be inlined, as base/threads.ts explains
let pause: () => void = pauseBriefly;

/** With neither the call nor a shared memory to sleep on, it returns at once. */
export function awaitStream(fd: i32): void {
  if (!POLL && !THREADS) return;
  memory.fill(WASI_CALL, 0, WASI_CALL_BYTES);
  if (POLL) {
    store<u8>(WASI_CALL + SUBSCRIPTION_KIND, fd === 0 ? READABLE : WRITABLE);
    store<i32>(WASI_CALL + SUBSCRIPTION_FD, fd);
    poll_oneoff(WASI_CALL, EVENT, 1, EVENT_COUNT);
  } else pause();
}
