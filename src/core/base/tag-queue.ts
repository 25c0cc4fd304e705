// Remembers which tag each pushed byte came with, until the NAL unit that holds it is decoded.

/** Changes of tag among the bytes that wait. */
const MAX_CHANGES: i32 = 32;

@unmanaged
class Change {
  /** Counts pushed bytes, and wraps. */
  position: i32;
  tag: i32;
}

@unmanaged
export class TagQueue {
  /** That of the NAL unit at hand. */
  current: i32;
  /** That of the last byte pushed. */
  latest: i32;
  pushed: i32;
  count: i32;
  /** The bytes of the last push, if it brought no new tag and nothing has been decoded since. */
  untaggedBytes: i32;

  private at(index: i32): Change {
    return changetype<Change>(changetype<usize>(this) + offsetof<TagQueue>() + usize(index) * offsetof<Change>());
  }

  get isFull(): bool {
    return this.count === MAX_CHANGES;
  }

  private change(position: i32, tag: i32): void {
    if (tag === this.latest || this.isFull) return;
    const change = this.at(this.count++);
    change.position = position;
    change.tag = this.latest = tag;
  }

  push(bytes: i32, tag: i32): void {
    this.untaggedBytes = tag === this.latest ? bytes : 0;
    this.change(this.pushed, tag);
    this.pushed += bytes;
  }

  /** A caller may also set the tag between a push and the call that decodes it. */
  startDecoding(tag: i32): void {
    if (this.untaggedBytes > 0) this.change(this.pushed - this.untaggedBytes, tag);
    this.untaggedBytes = 0;
  }

  private drop(count: i32): void {
    this.count -= count;
    memory.copy(changetype<usize>(this.at(0)), changetype<usize>(this.at(count)), this.count * offsetof<Change>());
  }

  /** Makes `current` the tag of the byte that lies `bytesBack` before the end of what was pushed. */
  moveTo(bytesBack: i32): void {
    for (; this.count > 0 && this.pushed - this.at(0).position >= bytesBack; this.drop(1))
      this.current = this.at(0).tag;
  }

  /** For a unit that starts `bytesBack` before the end and is not whole: of the changes inside it, only the last counts. */
  awaitRest(bytesBack: i32): void {
    this.moveTo(bytesBack);
    this.drop(max(this.count - 1, 0));
  }
}

export const TAG_QUEUE_BYTES: usize = offsetof<TagQueue>() + MAX_CHANGES * offsetof<Change>();
