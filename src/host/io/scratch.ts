/** A buffer that is used again, where garbage for each picture would pile up between collections. */
export class Scratch {
  private bytes: Uint8Array = new Uint8Array();

  /** Good until the next call. */
  take(count: number): Uint8Array {
    if (count > this.bytes.length) this.bytes = new Uint8Array(Math.max(count, 2 * this.bytes.length));
    return this.bytes.subarray(0, count);
  }
}
