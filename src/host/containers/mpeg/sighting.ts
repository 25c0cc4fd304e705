import { concatenate } from "../../stream/nal";
import { codecIn } from "../annex-b";
import { isOwnCodec, UNKNOWN_CODEC } from "../tracks";

/** A sequence header's signature may lie across two packets. */
const KEPT_BYTES = 8;
/** So many may claim to be scrambled through damage alone. */
const DAMAGED_PACKETS = 8;

/** What the packets of one video stream have shown of it. */
export class Sighting {
  /** By its first sequence header. */
  codec?: string;
  clearPackets: number = 0;
  scrambledPackets: number = 0;
  private tail: Uint8Array = new Uint8Array();

  add(data: Uint8Array, isScrambled?: boolean): void {
    if (isScrambled) this.scrambledPackets++;
    else this.clearPackets++;
    if (this.codec || isScrambled) return;
    const bytes = concatenate([this.tail, data]);
    this.codec = codecIn(bytes);
    this.tail = bytes.slice(-KEPT_BYTES);
  }

  /** Whether it has shown enough to be named. */
  get isKnown(): boolean {
    return this.codec !== undefined || this.scrambledPackets > DAMAGED_PACKETS + this.clearPackets;
  }

  /** Its content stands above what a table says. */
  name(listed: string = UNKNOWN_CODEC): string {
    if (this.scrambledPackets <= this.clearPackets || isOwnCodec(this.codec)) return this.codec ?? listed;
    return "scrambled";
  }
}
