const WAKE_MILLISECONDS = 1000;

/**
 * Waits for work of the engine's own, such as compiling a module, which Node's event loop does not count. With nothing else
 * to wait for, Node blocks until all the engine's threads are idle, and hangs if one of them needs a garbage collection.
 */
export async function awake<T>(work: Promise<T>): Promise<T> {
  const timer = setInterval(() => {}, WAKE_MILLISECONDS);
  try {
    return await work;
  } finally {
    clearInterval(timer);
  }
}
