// Keeps parameter sets, and the picture header, as they were sent until a slice needs them.

import { Status } from "../../abi/status";
import { startReading } from "../../base/bit-reader";
import { fail } from "../../base/errors";

/** The first slot of each kind; a set's id is added. */
export const enum Slot {
  Sps = 0,
  Pps = 16,
  PictureHeader = 80,
  Count = 81,
}

const CAPACITY = 64 << 10;
const TABLE = i32(offsetof<UnitStore>());
const BYTES = TABLE + i32(offsetof<Entry>()) * Slot.Count;
export const UNIT_STORE_BYTES = BYTES + CAPACITY;

/** Where a slot's RBSP lies. Its size is 0 while the slot is empty. */
@unmanaged
class Entry {
  offset: i32;
  size: i32;
}

/** The RBSPs lie one after another, in no order. */
@unmanaged
export class UnitStore {
  used: i32;

  private entry(slot: i32): Entry {
    return changetype<Entry>(changetype<usize>(this) + TABLE + slot * offsetof<Entry>());
  }

  size(slot: i32): i32 {
    return this.entry(slot).size;
  }

  address(slot: i32): usize {
    return changetype<usize>(this) + BYTES + this.entry(slot).offset;
  }

  holds(slot: i32, rbsp: usize, size: i32): bool {
    return size === this.size(slot) && memory.compare(rbsp, this.address(slot), size) === 0;
  }

  remove(slot: i32): void {
    const offset = this.entry(slot).offset;
    const size = this.size(slot);
    if (!size) return;
    this.used -= size;
    memory.copy(this.address(slot), this.address(slot) + size, this.used - offset);
    for (let other = 0; other < Slot.Count; other++) {
      if (this.entry(other).offset > offset) this.entry(other).offset -= size;
    }
    this.entry(slot).offset = this.entry(slot).size = 0;
  }

  put(slot: i32, rbsp: usize, size: i32): void {
    this.remove(slot);
    if (size > CAPACITY - this.used) {
      fail(Status.Unsupported, ascii("the parameter sets take more than %d KB"), CAPACITY >> 10);
      return;
    }
    this.entry(slot).offset = this.used;
    this.entry(slot).size = size;
    memory.copy(this.address(slot), rbsp, size);
    this.used += size;
  }

  startReading(slot: i32, name: usize): void {
    startReading(this.address(slot), this.size(slot), name);
  }
}
