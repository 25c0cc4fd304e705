// Lets a slice see its chunks one for each line. They are dealt out a batch ahead, and batches are longer with threads,
// so a fault that showed as they were dealt would strike at a line that depends on the thread count.
import { link } from "../link";
import { Fault, Slice } from "../slice/slice";

/** Admits the chunks that the slice's next line may need. */
export function admitChunks(slice: Slice): void {
  const coding = link().coding;
  if (slice.end - slice.withheld - slice.start > link().chunksInFlight * coding.chunkBytes) slice.fail(Fault.Underflow);
  const due = min(slice.line + 1 + link().chunkLag, slice.chunksDealt);
  for (; slice.chunksAdmitted < due; slice.chunksAdmitted++) {
    const size = coding.isVariableRate ? i32(load<u16>(slice.chunkSize(slice.chunksAdmitted))) : coding.chunkBytes;
    if (size > coding.chunkBytes) slice.fail(Fault.ChunkLength);
    slice.withheld = max(slice.withheld - size, 0);
  }
}
