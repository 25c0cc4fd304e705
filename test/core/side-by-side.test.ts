import { test } from "uvu";
import * as assert from "uvu/assert";
import { Counters, RunAhead, Schedule, Status } from "../../src/host/abi";
import { wordsOf } from "../../src/host/abi/record";
import { compileModule } from "../../src/host/compile";
import { seededRandom } from "../support/core";
import { decodeAll, md5Of, Option, openDecoder, splitUnits } from "../support/decoder-module";
import { clipOf, encodeClip, scene } from "../support/encoding";
import { STREAMS } from "./hevc/streams";

const Counter = wordsOf(Counters);
const ROUNDS = Number(process.env.THIMBLE_ROUNDS ?? 30);
const LIMITS = { height: 512, area: 256 * 512, bitDepth: 8, chromaFormat: 1 };
const ENCODINGS = { hevc: { preset: "fast", sliceBytes: 300 }, vvc: { preset: "fast", sliceBytes: 500 } };

const encodings = {};
function encoded(codec) {
  encodings[codec] ??= encodeClip(codec, clipOf(256, 512, 5, scene()), { qp: 36, ...ENCODINGS[codec] });
  return encodings[codec];
}

async function open(codec, limits, runAhead = RunAhead.Never) {
  const wasm = await compileModule(`${codec}-dec`, { simd: true, threads: true, deep: true });
  const instance = await openDecoder(wasm, { ...LIMITS, ...limits });
  instance.exports.thimble_set(Option.runAhead, runAhead);
  return instance;
}

function outcome(instance, bytes, options) {
  instance.exports.thimble_reset();
  const { pictures, errors } = decodeAll(instance, bytes, options);
  return {
    md5: md5Of(pictures),
    flags: pictures.map(({ flags }) => flags),
    errors: errors.map(({ message }) => message),
  };
}

/** Spoils the data of some slices, so that they end early or go on too long, and drops or repeats others. */
function spoil(bytes, random) {
  const units = splitUnits(Buffer.from(bytes)).flatMap((unit) => {
    if (unit.length < 100 || random(6) > 0) return [unit];
    const kind = random(8);
    if (kind < 2) return kind === 0 ? [] : [unit, unit];
    unit[20 + random(unit.length - 20)] ^= 1 << random(8);
    return kind < 5 ? [unit] : [unit, Buffer.from(Array.from({ length: 400 }, () => 4 + random(252)))];
  });
  return Buffer.concat(units);
}

for (const codec of ["hevc", "vvc"]) {
  test(`${codec}: slices overlap under wavefront and not under pipeline, and damaged ones end as on one thread`, async () => {
    const { stream } = await encoded(codec);
    const single = await open(codec, { threads: 1 });
    const pipeline = await open(codec, { threads: 2, schedule: Schedule.Pipeline });
    const others = [
      await open(codec, { threads: 2, schedule: Schedule.Wavefront }),
      await open(codec, { threads: 4, schedule: Schedule.Wavefront }, RunAhead.OfInput),
    ];
    const random = seededRandom(5);
    const streams = codec === "hevc" ? [stream, stream, STREAMS.wavefronts.bytes] : [stream];
    try {
      for (let round = 0; round < ROUNDS; round++) {
        const bytes = round === 0 ? stream : spoil(streams[round % streams.length], random);
        const expected = outcome(single, bytes);
        if (round === 0) assert.equal(expected.errors, []);
        const chunk = round % 4 === 3 ? 1 + random(2000) : Infinity;
        for (const other of [pipeline, ...others]) assert.equal(outcome(other, bytes, { chunk }), expected, `${round}`);
      }
      assert.is(pipeline.exports.thimble_get(Counter.overlappedSlices), 0);
      for (const other of others) assert.ok(other.exports.thimble_get(Counter.overlappedSlices) > ROUNDS / 2);
      assert.ok(others[1].exports.thimble_get(Counter.overlappedPictures) > 0);
    } finally {
      for (const instance of [single, pipeline, ...others]) instance.close();
    }
  });

  /** For each picture as it comes out: how many have been pushed, and how many started. */
  async function leads(runAhead, unitsAtOnce) {
    const { units } = await encoded(codec);
    const instance = await open(codec, { threads: 2, schedule: Schedule.Wavefront }, runAhead);
    const { exports } = instance;
    const [pushedCounts, startedCounts] = [[], []];
    let pushed = 0;
    for (
      let status = exports.thimble_decode();
      status !== Status.Ended;
      status = instance.check(exports.thimble_decode())
    ) {
      for (let picture = exports.thimble_pull(); picture !== 0; picture = exports.thimble_pull()) {
        pushedCounts.push(pushed);
        startedCounts.push(exports.thimble_get(Counter.codedPictures));
        exports.thimble_release(picture);
      }
      if (status !== Status.NeedInput) continue;
      if (pushed === units.length) exports.thimble_flush();
      for (const unit of units.slice(pushed, pushed + unitsAtOnce)) {
        assert.ok(exports.thimble_input_room() >= unit.length);
        instance.bytes(exports.thimble_input(), unit.length).set(unit);
        exports.thimble_push(unit.length);
        exports.thimble_end_unit();
        pushed++;
      }
    }
    instance.close();
    return { pushed: pushedCounts, started: startedCounts };
  }

  test(`${codec}: threads run ahead of the caller only as far as it lets them`, async () => {
    const [inStep, oneAhead] = [
      [1, 2, 3, 4, 5],
      [2, 3, 4, 5, 5],
    ];
    assert.equal((await leads(RunAhead.Never, 5)).started, inStep);
    assert.equal((await leads(RunAhead.OfOutput, 5)).started, oneAhead);
    assert.equal((await leads(RunAhead.OfOutput, 1)).pushed, inStep);
    assert.equal(await leads(RunAhead.OfInput, 1), { pushed: oneAhead, started: oneAhead });
  });
}

test.run();
