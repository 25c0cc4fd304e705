// Keeps parameter sets, and the picture header, as they were sent until a slice needs them.

import { Status } from "../../abi/status";
import { startReading } from "../../base/bit-reader";
import { fail } from "../../base/errors";

/** The first slot of each kind; a set's id is added. */
export enum Slot {
  Sps = 0,
  Pps = 16,
  PictureHeader = 80,
  Count = 81,
}

const CAPACITY = 64 << 10;
const TABLE = 8;
const BYTES = TABLE + 8 * Slot.Count;
export const UNIT_STORE_BYTES = BYTES + CAPACITY;

/** The RBSPs lie one after another, in no order. Each slot has an offset and a size, which is 0 while it is empty. */
@unmanaged
export class UnitStore {
  used: i32;

  private entry(slot: i32): usize {
    return changetype<usize>(this) + TABLE + 8 * slot;
  }

  size(slot: i32): i32 {
    return load<i32>(this.entry(slot), 4);
  }

  address(slot: i32): usize {
    return changetype<usize>(this) + BYTES + load<i32>(this.entry(slot));
  }

  holds(slot: i32, rbsp: usize, size: i32): bool {
    return size === this.size(slot) && memory.compare(rbsp, this.address(slot), size) === 0;
  }

  remove(slot: i32): void {
    const offset = load<i32>(this.entry(slot));
    const size = this.size(slot);
    if (!size) return;
    this.used -= size;
    memory.copy(this.address(slot), this.address(slot) + size, this.used - offset);
    for (let other = 0; other < Slot.Count; other++) {
      if (load<i32>(this.entry(other)) > offset) store<i32>(this.entry(other), load<i32>(this.entry(other)) - size);
    }
    store<u64>(this.entry(slot), 0);
  }

  put(slot: i32, rbsp: usize, size: i32): void {
    this.remove(slot);
    if (size > CAPACITY - this.used) {
      fail(Status.Unsupported, ascii("the parameter sets take more than %d KB"), CAPACITY >> 10);
      return;
    }
    store<i32>(this.entry(slot), this.used);
    store<i32>(this.entry(slot), size, 4);
    memory.copy(this.address(slot), rbsp, size);
    this.used += size;
  }

  startReading(slot: i32, name: usize): void {
    startReading(this.address(slot), this.size(slot), name);
  }
}
