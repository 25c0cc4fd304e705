import { test } from "uvu";
import * as assert from "uvu/assert";
import { Counter, createInstance, decode, Option, openSession } from "./harness";
import { declaration, Nal, Writer } from "./stream-writer";

const [FREE, STRICT, PRODUCER, OFF] = [0, 1, 2, 3];
const [TOP, LEFT] = [1, 2];
const LEAN_DEVICE = { sifPolicy: STRICT, sifEdges: TOP };

/** The top-left CTU moves by half a sample. Those of the lower row merge, or code their own motion. */
function stream(lower, { sei = [], type = Nal.Idr, amvr = true } = {}) {
  const writer = new Writer({ width: 64, height: 64, amvr });
  const choose = (x, y) => (!amvr ? "merge" : y ? lower : x ? "quarter" : "half");
  return [writer.parameterSets(), sei, writer.picture(type, 0), writer.picture(Nal.Trail, 1, { reference: 0, choose })];
}

const report = ({ exports, errors }) => ({
  lean: exports.thimble_get(Counter.sifLean),
  violations: exports.thimble_get(Counter.sifViolations),
  errors,
});
const right = (await decode(stream("merge"))).column("md5");

test("a unit on a CTU's top edge inherits the filter, so a lean device decodes an undeclared stream in full", async () => {
  const session = await decode(stream("merge"), LEAN_DEVICE);
  assert.equal([session.column("md5"), report(session)], [right, { lean: 0, violations: 0, errors: [] }]);
  assert.equal([Counter.sifBlocks, Counter.sifDeclared].map(session.exports.thimble_get), [2, -1]);
});

test("falsely declared strict, it drifts in lean mode unnoticed, and the full mode counts the violation", async () => {
  const units = stream("merge", { sei: declaration(STRICT, TOP) });
  const lean = await decode(units, LEAN_DEVICE);
  assert.equal(report(lean), { lean: 1, violations: 0, errors: [] });
  assert.is.not(lean.frames[1].md5, right[1]);
  const full = await decode(units);
  assert.equal([full.column("md5"), report(full)], [right, { lean: 0, violations: 1, errors: [] }]);
});

test("falsely declared producer or off, the lean mode reports it", async () => {
  for (const policy of [PRODUCER, OFF]) {
    const session = await decode(stream("merge", { sei: declaration(policy, TOP) }), LEAN_DEVICE);
    const errors = ["the picture with order count 1 breaks the stream's declared SIF limit"];
    assert.equal([report(session), session.column("isConcealed")], [{ lean: 1, violations: 1, errors }, [false, true]]);
  }
});

test("a stream that keeps its declaration is the same in both modes", async () => {
  const units = stream("quarter", { sei: declaration(STRICT, TOP | LEFT) });
  const full = await decode(units);
  assert.equal([report(full).violations, full.exports.thimble_get(Counter.sifBlocks)], [0, 1]);
  for (const sifEdges of [TOP, LEFT, TOP | LEFT]) {
    const lean = await decode(units, { sifPolicy: STRICT, sifEdges });
    assert.equal([lean.column("md5"), report(lean).lean], [full.column("md5"), 1]);
  }
});

test("any stream can be checked against any policy, which takes the full mode", async () => {
  const violations = async (policy, edges) => {
    const session = await openSession(LEAN_DEVICE);
    session.exports.thimble_set(Option.sifCheck, policy + 4 * edges);
    return report(session.feed(stream("merge", { sei: declaration(STRICT, TOP) })).flush()).violations;
  };
  const policies = [
    [FREE, TOP],
    [STRICT, TOP],
    [STRICT, LEFT],
    [PRODUCER, TOP],
    [OFF, TOP],
  ];
  assert.equal(await Promise.all(policies.map((each) => violations(...each))), [0, 1, 0, 2, 2]);
});

test("a short, foreign, unknown or insufficient declaration gives the full mode", async () => {
  const foreign = Array.from({ length: 16 }, (_, index) => index + 1);
  const unusable = [{ size: 18 }, { uuid: foreign }, { version: 2 }].map((flaw) => declaration(STRICT, TOP, flaw));
  for (const sei of [...unusable, declaration(9, TOP), declaration(STRICT, LEFT), declaration(FREE, TOP)]) {
    const session = await decode(stream("merge", { sei }), LEAN_DEVICE);
    assert.equal([session.column("md5"), report(session).lean], [right, 0]);
  }
});

test("a declaration holds for one sequence, also when that starts at a CRA picture", async () => {
  const session = await openSession(LEAN_DEVICE);
  assert.is(report(session.feed(stream("quarter", { sei: declaration(STRICT, TOP), type: Nal.Cra }))).lean, 1);
  assert.is(report(session.feed(stream("merge"))).lean, 0);
  assert.equal(session.column("md5").slice(2), right);
});

test("a stream without AMVR is lean on any device", async () => {
  assert.equal(report(await decode(stream("merge", { amvr: false }))), { lean: 1, violations: 0, errors: [] });
});

test("at width 3840 a lean device's line buffers lack the bit plane's 120 bytes, aligned to 128", async () => {
  const instance = await createInstance();
  const lineBytes = (sifPolicy) => {
    instance.setLimits({ width: 3840, lineWidth: 3840, height: 64, area: 3840 * 64, sifPolicy, sifEdges: TOP });
    return instance.regions().reduce((sum, region) => sum + (region.isLineBuffer ? region.bytes : 0), 0);
  };
  assert.is(lineBytes(FREE) - lineBytes(STRICT), 128);
});

test.run();
