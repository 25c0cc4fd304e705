const BREATH_MILLISECONDS = 50;
let lastBreath = 0;

/** Lets timers, signals and other input run now and then, which a chain of settled promises would starve. */
export async function breathe(): Promise<void> {
  if (performance.now() - lastBreath < BREATH_MILLISECONDS) return;
  await new Promise((resolve) => (globalThis.setImmediate ?? setTimeout)(resolve));
  lastBreath = performance.now();
}
