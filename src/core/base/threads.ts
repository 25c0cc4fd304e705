// wasi-threads, and waiting on shared words. Without THREADS these are plain loads and stores, and nothing waits.

/** @external wasi thread-spawn */
declare function threadSpawn(argument: usize): i32;

/** Starts a thread, which enters at the module's `wasi_thread_start`. False if the runtime has none to give. */
export function spawnThread(argument: usize): bool {
  if (THREADS) return threadSpawn(argument) > 0;
  return false;
}

/** A signal is a value that threads wait on, followed by the count of those asleep on it. */
export const SIGNAL_BYTES: i32 = 8;

/** About the time of a few CTUs: sleeping and waking cost more than that. */
const SPINS: i32 = 50000;

/** @inline */
export function readSignal(signal: usize): i32 {
  if (THREADS) return atomic.load<i32>(signal);
  return load<i32>(signal);
}

/** @inline */
function wake(signal: usize): void {
  if (THREADS && atomic.load<i32>(signal, 4) !== 0) atomic.notify(signal, -1);
}

export function setSignal(signal: usize, value: i32): void {
  if (THREADS) atomic.store<i32>(signal, value);
  else store<i32>(signal, value);
  wake(signal);
}

/** Returns the value before. */
export function addToSignal(signal: usize, amount: i32): i32 {
  const before = THREADS ? atomic.add<i32>(signal, amount) : load<i32>(signal);
  if (!THREADS) store<i32>(signal, before + amount);
  wake(signal);
  return before;
}

/** Sets the value if it is `expected`, and says whether it was. */
export function exchangeSignal(signal: usize, expected: i32, value: i32): bool {
  const before = THREADS ? atomic.cmpxchg<i32>(signal, expected, value) : load<i32>(signal);
  if (before !== expected) return false;
  if (!THREADS) store<i32>(signal, value);
  wake(signal);
  return true;
}

function waitForever(signal: usize, seen: i32): void {
  if (THREADS) atomic.wait<i32>(signal, seen, -1);
}

/**
 * V8's baseline compiler in Node 20 can spoil the locals of a function that waits. A call through a pointer keeps the
 * optimiser from inlining the wait into a function that has any.
 */
// biome-ignore lint/style/useConst: a constant would be called directly
let sleep: (signal: usize, seen: i32) => void = waitForever;

/** Returns once the value is no longer `seen`, or now and then for no reason. */
export function sleepOn(signal: usize, seen: i32): void {
  if (THREADS) {
    atomic.add<i32>(signal + 4, 1);
    sleep(signal, seen);
    atomic.sub<i32>(signal + 4, 1);
  }
}

/** As `sleepOn`, but it spins for a while first. */
export function awaitChange(signal: usize, seen: i32): void {
  if (THREADS) {
    for (let spin = 0; spin < SPINS; spin++) if (atomic.load<i32>(signal) !== seen) return;
    sleepOn(signal, seen);
  }
}

export function awaitAtLeast(signal: usize, least: i32): void {
  if (THREADS) for (let seen = readSignal(signal); seen < least; seen = readSignal(signal)) awaitChange(signal, seen);
}
