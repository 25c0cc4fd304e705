// A file as it runs on a device's own module.
import type { ModuleName } from "../host/compile/features";
import type { Picture } from "../host/decode/records";
import type { ThimbleError } from "../host/errors";
import type { Transform } from "../host/pictures/transform";
import type { Profile } from "../host/profiles/profile";
import type { Patch } from "./overlay";

/** A frame that is not yet cropped or turned: the canvas does that, to the overlay too. */
export interface NumberedFrame {
  /** Good until the next is asked for. */
  picture: Picture;
  /** From 1. A frame that the device refuses keeps its number. */
  number: number;
  /** The blocks that it was coded in. */
  overlay(): Promise<Patch[]>;
}

export interface Device {
  profile: Profile;
  /** Its module, rewritten to count instructions. */
  wasm: Uint8Array<ArrayBuffer>;
}

export interface Listener {
  warn(warning: ThimbleError): void;
  /** A picture's load, in the device's frame periods. */
  load(load: number): void;
  refused(count: number): void;
  total(count: number): void;
}

export interface Reel {
  readonly module: ModuleName;
  /** Such as `HEVC in MP4`. */
  readonly name: string;
  readonly transforms: Transform[];
  /** The nearest point at which decoding can start for this frame. Later frames have later points. */
  startFor(number: number): Promise<number>;
  frames(device: Device, start: number): AsyncGenerator<NumberedFrame>;
}
