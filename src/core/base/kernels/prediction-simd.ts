// Where both vector forms of interpolation start and end: eight predictions from samples, and back.
import { BIAS, Sink } from "./prediction";
import { loadWide, splat16, storeSome } from "./vector";

/** @inline */
export function unfiltered<Sample>(at: usize, depth: i32): v128 {
  return i16x8.sub(i16x8.shl(loadWide<Sample>(at), 14 - depth), splat16(BIAS));
}

/** Does with a row of predictions what the constant `sink` says. At most `count` samples are stored. */
/** @inline */
export function emitRow<Out>(sink: Sink, dst: usize, first: usize, value: v128, depth: i32, count: i32): void {
  if (sink === Sink.Keep) {
    v128.store(dst, value);
  } else {
    // Saturation at 32767 is the upper clip of the result.
    const sum = i16x8.add_sat_s(value, sink === Sink.Round ? value : v128.load(first));
    const samples = i16x8.shr_s(i16x8.add_sat_s(sum, splat16(2 * BIAS + (1 << (14 - depth)))), 15 - depth);
    storeSome<Out>(dst, sizeof<Out>() === 1 ? samples : i16x8.max_s(samples, splat16(0)), count);
  }
}
