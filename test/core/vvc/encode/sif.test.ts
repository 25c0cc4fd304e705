import { test } from "uvu";
import * as assert from "uvu/assert";
import { concatenate, nalUnits, toAnnexB } from "../../../../src/host/stream/nal";
import { seededRandom } from "../../../support/core";
import { clipOf, encodeClip } from "../../../support/encoding";
import { md5Of } from "../../../support/files";
import { assertDecoderAgrees, decodeVvc, EDGES, halfSampleScene, POLICIES, sifCases } from "./support";

const PREFIX_SEI = 23;
const clip = (width, height, count = 4) => clipOf(width, height, count, halfSampleScene(seededRandom(6)));
const isSei = (nal) => nal[1] >> 3 === PREFIX_SEI;
const declarationOf = (policy, edges) => POLICIES.indexOf(policy) + 4 * edges;

const frames = clip(192, 192, 5);
const encodeWith = (sif, options = {}) => encodeClip("vvc", frames, { sif, qp: 24, ...options });
const free = await encodeWith("free");
const strict = await encodeWith("strict");

/** The free stream, with the strict one's declaration changed to `policy`. */
function relabelled(policy) {
  const declaration = [...nalUnits(strict.stream)].find(isSei).slice();
  declaration[declaration.length - 3] = POLICIES.indexOf(policy);
  const [sps, pps, ...rest] = nalUnits(free.stream);
  return toAnnexB([sps, pps, declaration, ...rest]);
}

for (const [width, height, options] of sifCases()) {
  test(`lean and full decoding agree with the encoder: ${width}x${height} ${JSON.stringify(options)}`, async () => {
    const { sifEdges } = options.limits;
    const result = await encodeClip("vvc", clip(width, height), options);
    const full = await assertDecoderAgrees(result);
    const lean = await assertDecoderAgrees(result, { leanEdges: sifEdges });
    assert.equal([full.isLean, lean.isLean], [false, true]);
    assert.equal([full.declared, full.violations], [declarationOf(options.sif, sifEdges), 0]);
    assert.is(full.blocks > 0, options.sif !== "off", `${full.blocks} blocks have the filter`);
  });
}

test("a free stream declares nothing, and takes what each limit bars", async () => {
  const report = await assertDecoderAgrees(free, { leanEdges: EDGES.top });
  assert.equal([report.declared, report.isLean], [-1, false]);
  for (const policy of POLICIES.slice(1)) {
    for (const edges of Object.values(EDGES)) {
      assert.ok((await decodeVvc(free.stream, { check: declarationOf(policy, edges) })).violations > 0);
    }
  }
  assert.is.not(md5Of(strict.pictures), md5Of(free.pictures));
});

test("strict bars less than producer, and only on its own edges", async () => {
  const violations = async (policy, edges) =>
    (await decodeVvc(strict.stream, { check: declarationOf(policy, edges) })).violations;
  assert.ok((await violations("producer", EDGES.top)) > 0);
  assert.ok((await violations("strict", EDGES.left)) > 0);
  const producer = await encodeWith("producer");
  assert.is((await decodeVvc(producer.stream, { check: declarationOf("strict", EDGES.top) })).violations, 0);
});

test("a free stream relabelled strict drifts in lean mode, and only the full mode knows why", async () => {
  const lean = await decodeVvc(relabelled("strict"), { leanEdges: EDGES.top });
  assert.equal([lean.isLean, lean.violations], [true, 0]);
  assert.is.not(lean.md5, md5Of(free.pictures));
  assert.ok((await assertDecoderAgrees({ ...free, stream: relabelled("strict") })).violations > 0);
});

test("relabelled producer or off, the lean mode reports it", async () => {
  for (const policy of ["producer", "off"]) {
    const { errors } = await decodeVvc(relabelled(policy), { leanEdges: EDGES.top });
    assert.match(errors[0], /breaks the stream's declared SIF limit/);
  }
});

test("under off, whole-sample vectors keep their cheaper precision", async () => {
  // Patches that jump by multiples of four samples take fewer bits than by the odd amounts next to those.
  const random = seededRandom(2);
  const jumps = Array.from({ length: 64 }, () => 4 * (random(5) - 2));
  const bytes = async (extra) => {
    const moved = (x, y, time) => x + time * (jumps[(x >> 4) + 8 * (y >> 4)] + (((x ^ y) >> 4) & 1) * extra);
    const sample = (x, y, time, plane) => (plane ? 128 : 128 + 100 * Math.sin(moved(x, y, time) / 9) * Math.cos(y / 7));
    const { units } = await encodeClip("vvc", clipOf(128, 128, 2, sample), { sif: "off", qp: 24, flatQp: true });
    return units[1].length;
  };
  const [coarse, fine] = [await bytes(0), await bytes(0.75)];
  assert.ok(coarse < 0.85 * fine, `${coarse} and ${fine} bytes`);
});

test("every key picture has the declaration, and it holds for no other sequence", async () => {
  const { units, pictures, stream } = await encodeWith("strict", { keyInterval: 2, preset: "fast" });
  assert.equal(
    units.map((unit) => [...nalUnits(unit)].some(isSei)),
    [true, false, true, false, true],
  );
  const isLean = async (result) => (await assertDecoderAgrees(result, { leanEdges: EDGES.top })).isLean;
  assert.ok(await isLean({ stream: concatenate(units.slice(2)), pictures: pictures.slice(2) }));
  assert.not(await isLean({ stream: toAnnexB([...nalUnits(stream)].filter((nal) => !isSei(nal))), pictures }));
  assert.not(await isLean({ stream: concatenate([stream, free.stream]), pictures: [...pictures, ...free.pictures] }));
});

test.run();
