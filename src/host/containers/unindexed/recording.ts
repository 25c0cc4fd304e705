// What the containers with no index share. Each gives pieces of video in order, and can start again at any stamped one.
import type { ByteReader } from "../../io/byte-reader";
import { type Codec, holdsSps } from "../../stream/nal";
import type { Packet } from "../../stream/unit-splitter";
import type { Warn } from "../video";
import { type Clock, type Moment, place, type Stamps } from "./clock";

/** A place in the file, and what its reader has learnt up to there. */
export interface Place<State> {
  position: number;
  state: State;
}

export interface Piece<State> extends Omit<Packet, "timing"> {
  /** The times of the first picture that starts in the data, and where reading can start again for it. */
  start?: Place<State> & { stamps: Stamps };
}

export interface Recording<State> {
  codec: Codec;
  clock: Clock;
  /** Whether the pieces can be read from any byte, with the state of an earlier place. */
  startsAnywhere: boolean;
  /** The video from the reader's position on. Without `warn`, it is a look ahead, which reports nothing. */
  pieces(reader: ByteReader, state: State, warn?: Warn): AsyncIterable<Piece<State>>;
  /** Those that the container keeps apart from the pictures, in Annex B. */
  parameterSets?(state: State): Uint8Array;
}

/** A place with its time. The first has none until it is read. */
export interface Mark<State> extends Place<State> {
  moment?: Moment;
}

export interface MarkedPacket<State> extends Packet {
  timing?: { timestamp: number; mark: Required<Mark<State>> };
}

export function microseconds({ rate }: Clock, ticks: number): number {
  return (ticks * 1e6) / rate;
}

/** The packets from a mark on, with their timestamps. */
export async function* packetsFrom<State>(
  recording: Recording<State>,
  reader: ByteReader,
  from: Mark<State>,
  warn?: Warn,
): AsyncGenerator<MarkedPacket<State>> {
  const { codec, clock } = recording;
  let { moment } = from;
  let lastShown: number | undefined;
  await reader.seek(from.position);
  for await (const { data, ends, start } of recording.pieces(reader, from.state, warn)) {
    // Some recorders stamp each part of a picture.
    if (!start || start.stamps.shown === lastShown) {
      yield { data, ends };
      continue;
    }
    lastShown = start.stamps.shown;
    moment = place(clock, moment, start.stamps, () => holdsSps(codec, data));
    const mark = { position: start.position, state: start.state, moment };
    yield { data, ends, timing: { timestamp: microseconds(clock, moment.shown), mark } };
  }
}
