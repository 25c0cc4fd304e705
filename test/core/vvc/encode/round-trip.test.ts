import { test } from "uvu";
import { encodeClip, roundTripCases } from "../../../support/encoding";
import { assertDecoderAgrees, EDGES, POLICIES } from "./support";

for (const [index, [name, makeFrames, options]] of roundTripCases().entries()) {
  const sif = POLICIES[index % POLICIES.length];
  test(`the decoder, full and lean, reproduces ${name} under ${sif}`, async () => {
    const result = await encodeClip("vvc", makeFrames(), { ...options, sif });
    await assertDecoderAgrees(result);
    await assertDecoderAgrees(result, { leanEdges: EDGES.top });
  });
}

test.run();
