// The HEVC decoder starts at any picture that follows a sequence parameter set, as it must for a feed with intra refresh.
// An ordinary stream that is joined late has a key frame to come, and is better started there.
import { type Codec, firstSlice, holdsSps, NAL_SYNTAX, nalUnits } from "./nal";
import { seiMessages } from "./sei";
import type { Unit } from "./unit-splitter";

/** Longer than the usual wait for a key frame. A feed that repeats its parameter sets is known sooner. */
const MAX_HELD_UNITS = 300;
const MAX_HELD_BYTES = 32 << 20;
const [PREFIX_SEI, RECOVERY_POINT] = [39, 6];
const SYNTAX = NAL_SYNTAX.hevc;

function hasRecoveryPoint(head: Uint8Array): boolean {
  for (const nal of nalUnits(head)) {
    if (SYNTAX.type(nal, 0) !== PREFIX_SEI) continue;
    for (const { type } of seiMessages(nal)) if (type === RECOVERY_POINT) return true;
  }
  return false;
}

/** What comes before a unit's first slice. */
function headOf(data: Uint8Array): Uint8Array {
  const slice = firstSlice(SYNTAX, data);
  return slice < 0 ? data : data.subarray(0, slice - 3);
}

/** Holds back the pictures at a stream's start until it is known whether a key frame will make them needless. */
export class JoinGate {
  private isOpen: boolean;
  private held: Unit[] = [];
  private heldBytes: number = 0;

  constructor(private readonly codec: Codec) {
    this.isOpen = codec !== "hevc";
  }

  *add(unit: Unit): Generator<Unit> {
    if (this.isOpen) return yield unit;
    const { data } = unit;
    const [slice, head] = [firstSlice(SYNTAX, data), headOf(data)];
    const hasSps = holdsSps("hevc", head);
    if (slice >= 0 && (SYNTAX.randomAccessTypes.includes(SYNTAX.type(data, slice)) || hasRecoveryPoint(head))) {
      const heads = this.held.map((held) => ({ data: headOf(held.data) }));
      this.held = heads.filter(({ data }) =>
        [...nalUnits(data)].some((nal) => SYNTAX.parameterSetTypes.includes(SYNTAX.type(nal, 0))),
      );
    } else if (this.held.length === 0 && !hasSps) return yield unit;
    else if (
      !(hasSps && this.held.length > 1) &&
      this.held.length < MAX_HELD_UNITS &&
      this.heldBytes < MAX_HELD_BYTES
    ) {
      this.held.push({ ...unit, data: data.slice() });
      this.heldBytes += data.length;
      return;
    }
    yield* this.finish();
    this.isOpen = true;
    yield unit;
  }

  /** Ends a stream. The next may start anywhere again. */
  finish(): Unit[] {
    [this.isOpen, this.heldBytes] = [this.codec !== "hevc", 0];
    return this.held.splice(0);
  }
}

export async function* gated(codec: Codec, units: AsyncIterable<Unit>): AsyncGenerator<Unit> {
  const gate = new JoinGate(codec);
  for await (const unit of units) yield* gate.add(unit);
  yield* gate.finish();
}
