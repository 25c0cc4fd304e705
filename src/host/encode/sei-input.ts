// The SEI messages that go out with a frame: the caller's, and the HDR metadata of a decoded source.
import { integers, u8, u16, u32 } from "../containers/isobmff/box-writer";
import type { Frame } from "../frame";
import { isHdr } from "../pictures/colour-space";
import { type Codec, concatenate } from "../stream/nal";
import {
  DROP_FRAME_COUNTING,
  type LightLevel,
  type MasteringDisplay,
  type SeiMessage,
  SeiType,
  type TimeCode,
} from "../stream/sei";
import { checkNumber } from "./options";

/** A decoded frame's message, a raw one, or one of the kinds that are written here. */
export type SeiInput =
  | { type: number; payload: Uint8Array }
  | { kind: "userData"; uuid: string; data: Uint8Array }
  | { kind: "timeCode"; timeCodes: TimeCode[] }
  | { kind: "masteringDisplay"; masteringDisplay: MasteringDisplay }
  | { kind: "lightLevel"; lightLevel: LightLevel };

export type RawSei = Pick<SeiMessage, "type" | "payload">;

/** What a decoded frame knows of its HDR. */
export interface HdrMetadata {
  sei?: SeiMessage[];
  masteringDisplay?: MasteringDisplay;
  lightLevel?: LightLevel;
}

/** Timing, recovery points, hashes and the like describe how a stream was coded, which only its encoder knows. */
const ENCODERS_OWN: number[] = [0, 1, 6, 129, 130, SeiType.PictureHash, 133];
/** These hold for a whole sequence, so each key frame repeats them. */
const LASTING: number[] = [SeiType.MasteringDisplay, SeiType.LightLevel];

function scaled(name: string, value: number, unit: number, most: number): number {
  checkNumber(name, value ?? Number.NaN, 0, most / unit, false);
  return Math.round(value * unit);
}

function displayPayload({ primaries, maxLuminance, minLuminance }: MasteringDisplay): Uint8Array {
  const points = (["green", "blue", "red", "white"] as const).flatMap((name) =>
    [0, 1].map((axis) => scaled(`primaries.${name}`, primaries?.[name]?.[axis], 50000, 50000)),
  );
  const luminances = Object.entries({ maxLuminance, minLuminance }).map(([name, value]) =>
    scaled(name, value, 10000, 1e8),
  );
  return concatenate([u16(...points), u32(...luminances)]);
}

function lightPayload({ maxCll, maxFall }: LightLevel): Uint8Array {
  return u16(scaled("maxCll", maxCll, 1, 65535), scaled("maxFall", maxFall, 1, 65535));
}

/** H.265 D.2.27, with whole time stamps. */
function timeCodePayload(codes: TimeCode[]): Uint8Array {
  checkNumber("timeCodes.length", codes?.length ?? 0, 1, 3);
  const field = (value: number, bits: number): string => value.toString(2).padStart(bits, "0");
  const stamps = codes.map(({ hours = 0, minutes = 0, seconds = 0, frames, dropFrame }) => {
    const clock = [
      field(scaled("frames", frames, 1, 511), 9),
      field(scaled("seconds", seconds, 1, 59), 6),
      field(scaled("minutes", minutes, 1, 59), 6),
      field(scaled("hours", hours, 1, 23), 5),
    ];
    return `10${field(dropFrame ? DROP_FRAME_COUNTING : 0, 5)}100${clock.join("")}${field(0, 5)}`;
  });
  const bits = `${field(codes.length, 2)}${stamps.join("")}1`;
  return u8(...(bits.match(/.{1,8}/g) as string[]).map((byte) => Number.parseInt(byte.padEnd(8, "0"), 2)));
}

function userPayload(uuid: string, data: Uint8Array): Uint8Array {
  const digits = String(uuid).replaceAll("-", "");
  if (!/^[\da-f]{32}$/i.test(digits)) throw new TypeError("uuid must have 32 hexadecimal digits");
  if (!(data instanceof Uint8Array)) throw new TypeError("data must be a Uint8Array");
  return concatenate([
    integers(
      4,
      (digits.match(/.{8}/g) as string[]).map((word) => Number.parseInt(word, 16)),
    ),
    data,
  ]);
}

function rawOf(message: SeiInput): RawSei {
  if ("payload" in message) {
    checkNumber("an SEI message's type", message.type ?? Number.NaN, 0, 65535);
    if (!(message.payload instanceof Uint8Array)) throw new TypeError("payload must be a Uint8Array");
    return { type: message.type, payload: Uint8Array.from(message.payload) };
  }
  switch (message.kind) {
    case "userData":
      return { type: SeiType.Unregistered, payload: userPayload(message.uuid, message.data) };
    case "timeCode":
      return { type: SeiType.TimeCode, payload: timeCodePayload(message.timeCodes) };
    case "masteringDisplay":
      return { type: SeiType.MasteringDisplay, payload: displayPayload(message.masteringDisplay) };
    case "lightLevel":
      return { type: SeiType.LightLevel, payload: lightPayload(message.lightLevel) };
    default:
      throw new TypeError(
        "an SEI message needs a payload, or the kind userData, timeCode, masteringDisplay or lightLevel",
      );
  }
}

/** Copies of a caller's messages. Throws a `TypeError` that says what is wrong with one. */
export function takeSei(codec: Codec | undefined, messages: SeiInput[] = []): RawSei[] {
  if (!Array.isArray(messages)) throw new TypeError("sei must be a list of messages");
  if (!codec && messages.length > 0) throw new TypeError("DSC has no SEI");
  const taken = messages.map((message) => rawOf(Object(message)));
  for (const { type } of taken) {
    if (ENCODERS_OWN.includes(type)) throw new TypeError(`SEI of type ${type} is the encoder's own to write`);
    if (type === SeiType.TimeCode && codec === "vvc") throw new TypeError("VVC has no time code SEI; use userData");
  }
  return taken;
}

/** None once a frame has been tone-mapped, since they would then be untrue. */
export function hdrSeiOf({ colour, sei = [], masteringDisplay, lightLevel }: Frame & HdrMetadata): RawSei[] {
  if (!isHdr(colour)) return [];
  const lasting: SeiInput[] = [
    ...(masteringDisplay ? [{ kind: "masteringDisplay", masteringDisplay } as const] : []),
    ...(lightLevel ? [{ kind: "lightLevel", lightLevel } as const] : []),
  ];
  return [...lasting, ...sei.filter(({ kind }) => kind === "hdr10plus")].flatMap((message) => {
    try {
      return rawOf(message);
    } catch {
      // A source's values may lie outside the standard's ranges, and then mean nothing.
      return [];
    }
  });
}

/** sei_message(), H.265 7.3.5. */
function serialised(messages: Iterable<RawSei>): Uint8Array {
  const byteSum = (value: number): Uint8Array =>
    new Uint8Array(Math.floor(value / 255) + 1).fill(255).fill(value % 255, -1);
  return concatenate([...messages].flatMap(({ type, payload }) => [byteSum(type), byteSum(payload.length), payload]));
}

/** Keeps the messages that last, from the frame that brings them on. */
export class SeiSchedule {
  private readonly lasting: Map<number, RawSei> = new Map();

  /** A lasting message may change only where a sequence starts, so a new one asks for a key frame. */
  next(messages: RawSei[]): { forAny: Uint8Array; forKey: Uint8Array; needsKey: boolean } {
    const before = serialised(this.lasting.values()).join();
    for (const message of messages) if (LASTING.includes(message.type)) this.lasting.set(message.type, message);
    const forKey = serialised(this.lasting.values());
    const forAny = serialised(messages.filter(({ type }) => !LASTING.includes(type)));
    return { forAny, forKey, needsKey: forKey.join() !== before };
  }
}
