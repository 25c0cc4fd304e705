// A shuffle of bytes, in the terms that let a C compiler find the processor's own instruction for it.

/** The same shuffle in lanes twice as wide, if it keeps pairs together. */
function widened(lanes: number[]): number[] | undefined {
  const keepsPairs = lanes.every((lane, index) => (index % 2 === 0 ? lane % 2 === 0 : lane === lanes[index - 1] + 1));
  return keepsPairs && lanes.length > 2
    ? lanes.filter((_, index) => index % 2 === 0).map((lane) => lane / 2)
    : undefined;
}

export function shuffleCall(bytes: number[], first: string, second: string): string {
  let lanes = bytes;
  for (let wider = widened(lanes); wider; wider = widened(lanes)) lanes = wider;
  const type = `u${128 / lanes.length}x${lanes.length}`;
  // Without this a blend would become a table look-up.
  if (lanes.length > 2 && lanes.every((lane, index) => lane % lanes.length === index)) {
    return `v128_bitselect(${first}, ${second}, (v128)(${type}){${lanes.map((lane) => (lane < lanes.length ? -1 : 0)).join(", ")}})`;
  }
  return `SHUFFLE(${type}, ${first}, ${second}, ${lanes.join(", ")})`;
}
