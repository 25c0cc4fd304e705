/** Memory that serves one picture after another, since faulting fresh memory in takes longer than filling it. */
export class Room {
  private bytes: Uint8Array = new Uint8Array(0);

  /** What the last call gave, unless the size has changed. It has a buffer of its own. */
  take(count: number): Uint8Array {
    if (this.bytes.length !== count) this.bytes = new Uint8Array(count);
    return this.bytes;
  }
}
