// The real-time search of a CTU. It goes down the quadtree once and never compares two finished codings: whatever it
// decides goes straight into the picture.
import { RefreshRole, refreshRole } from "../../../encode/refresh";
import { task } from "../../../encode/state";
import { splitContext } from "../../syntax/increments";
import { Searcher } from "../searcher";
import { CodingUnit, LOG2_MAX_TRANSFORM, LOG2_MIN_UNIT, Mode } from "../units";
import { codeInter, describeAsOne, Outcome } from "./inter";
import { codeIntra } from "./intra";

/** Whether the units from `first` on only copy the reference, all with the same vector. */
function moveAsOne(ctx: Searcher, first: CodingUnit): bool {
  for (let unit = first; changetype<usize>(unit) < ctx.unitsEnd; unit = unit.next) {
    if (unit.mode === Mode.Intra || unit.coded !== 0) return false;
    if (unit.prediction(0).mvL0 !== first.prediction(0).mvL0) return false;
  }
  return true;
}

function codeTree(ctx: Searcher, x: i32, y: i32, log2Size: i32, isIntra: bool): void {
  const size = 1 << log2Size;
  // A block that crosses the picture's border is split without a flag.
  const isInside = x + size <= ctx.ctu.width && y + size <= ctx.ctu.height;
  if (isInside && log2Size > LOG2_MIN_UNIT) {
    const depth = ctx.sps.log2CtbSize - log2Size;
    store<u8>(ctx.splitContextAt(x, y, depth), splitContext(ctx, x, y, depth));
  }
  const role = refreshRole(ctx.coder.x + x, size);
  const mayBeWhole = isInside && role !== RefreshRole.Split;
  if (role === RefreshRole.Intra) isIntra = true;
  if (mayBeWhole && !isIntra) {
    const outcome = codeInter(ctx, x, y, log2Size);
    if (outcome === Outcome.Coded) return;
    isIntra = outcome === Outcome.BetterSmallIntra;
  } else if (mayBeWhole && log2Size <= LOG2_MAX_TRANSFORM && codeIntra(ctx, x, y, log2Size)) {
    return;
  }

  const first = changetype<CodingUnit>(ctx.unitsEnd);
  for (let child = 0; child < 4; child++) {
    const childX = x + ((child & 1) << (log2Size - 1));
    const childY = y + ((child >> 1) << (log2Size - 1));
    if (childX < ctx.ctu.width && childY < ctx.ctu.height) codeTree(ctx, childX, childY, log2Size - 1, isIntra);
  }
  if (!isInside || !moveAsOne(ctx, first)) return;
  ctx.unitsEnd = changetype<usize>(first);
  describeAsOne(ctx, x, y, log2Size, first.prediction(0).mvL0);
}

export function decideQuickly(ctx: Searcher): void {
  ctx.lastFound = 0;
  ctx.knownSlopes = 0;
  codeTree(ctx, 0, 0, ctx.sps.log2CtbSize, task().isKey);
}
