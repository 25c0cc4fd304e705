// The alternative transfer characteristics SEI message, which is the same in both standards. Broadcasters use it for
// HLG, under a VUI that names a transfer which older receivers know.
import { UNSPECIFIED_COLOUR } from "./vui";

/** Its payloadType. */
export const ALTERNATIVE_TRANSFER: i32 = 147;

/**
 * Containers may send the message once for a whole file, so it holds for as long as the VUI says the same. It takes
 * effect where a sequence starts, as all of a format does.
 */
@unmanaged
export class AlternativeTransfer {
  /** preferred_transfer_characteristics of the last message, until a sequence takes it; otherwise 0. */
  announced: i32;
  preferred: i32;
  /** The VUI's transfer_characteristics, which `preferred` stands in for. */
  replaced: i32;

  announce(preferred: i32): void {
    if (preferred !== UNSPECIFIED_COLOUR) this.announced = preferred;
  }

  startSequence(stated: i32): void {
    if (this.announced !== 0 || stated !== this.replaced) this.preferred = this.announced;
    this.replaced = stated;
    this.announced = 0;
  }

  inPlaceOf(stated: i32): i32 {
    return this.preferred !== 0 && stated === this.replaced ? this.preferred : stated;
  }
}
