// Short-term reference picture sets (7.3.7, 7.4.8).

export const MAX_REFERENCES: i32 = 16;
export const REFERENCE_SET_BYTES: i32 = i32(offsetof<ReferenceSet>()) + 4 * MAX_REFERENCES;

/** The pictures before the current one in output order come first. Each half goes from near to far. */
@unmanaged
export class ReferenceSet {
  count: i32;
  negatives: i32;
  /** A bit for each entry that the current picture may use. */
  used: i32;

  deltaPoc(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + usize(index << 2), offsetof<ReferenceSet>());
  }

  isUsed(index: i32): bool {
    return ((this.used >> index) & 1) !== 0;
  }

  clear(): void {
    this.count = this.negatives = this.used = 0;
  }

  add(deltaPoc: i32, isUsed: bool): void {
    const index = this.count++;
    store<i32>(changetype<usize>(this) + usize(index << 2), deltaPoc, offsetof<ReferenceSet>());
    this.used |= i32(isUsed) << index;
    if (deltaPoc < 0) this.negatives = this.count;
  }
}

export function referenceSetAt(sets: usize, index: i32): ReferenceSet {
  return changetype<ReferenceSet>(sets + usize(index * REFERENCE_SET_BYTES));
}
