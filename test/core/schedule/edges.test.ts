// The `edges` schedule, watched in the real decoders.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { Schedule } from "../../../src/host/abi";
import { compileEntry } from "../../../src/host/compile/cache";
import { seededRandom } from "../../support/core";
import { decodeAll, md5Of, openDecoder, splitUnits } from "../../support/decoder-module";
import { STREAMS } from "../hevc/streams";

const test = suite("the edges schedule");
const [DECIDE_VERTICAL, FILTER_VERTICAL, DECIDE_HORIZONTAL, FILTER_HORIZONTAL, FINISH] = [0, 1, 2, 3, 4];
const FIELDS = ["worker", "stage", "column", "row", "start", "end", "changesSamples", "changesSlot"];
const LOG_BYTES = 16 << 16;
const BUILD = { simd: true, threads: true, deep: true, fullChroma: true, edgeStages: true, guards: true };

const vvcFixture = (name) => readFileSync(new URL(`../../fixtures/vvc-tools/${name}`, import.meta.url));
const [, ...VVC_ROWS] = String(vvcFixture("manifest.tsv")).trim().split("\n");

/** `batchRows` is for one thread and for two, on the stream that is watched. */
const CODECS = {
  hevc: { streams: Object.values(STREAMS), watched: STREAMS.wavefronts.bytes, batchRows: [4, 8] },
  vvc: {
    streams: VVC_ROWS.map((row) => row.split("\t")).map(([name, md5]) => ({ bytes: vvcFixture(name), md5 })),
    watched: vvcFixture("422-10bit-ctu32-192x144.266"),
    batchRows: [2, 4],
  },
};

async function open(codec, threads, schedule = Schedule.Edges) {
  const entry = fileURLToPath(new URL(`${codec}.entry.ts`, import.meta.url));
  // The width leaves the store room for the controller's full batches, even of the smallest CTUs.
  const limits = { threads, schedule, width: 1024, lineWidth: 1024 };
  const decoder = await openDecoder(await compileEntry(entry, { ...BUILD, optimize: false }), limits);
  decoder.exports.memory.grow(LOG_BYTES >> 16);
  return decoder;
}

/** Decodes a stream, and gives the calls of its stages too, in the order in which they started. */
function trace(decoder, bytes, pauseNanoseconds = 0) {
  const log = decoder.words(decoder.memoryBytes - LOG_BYTES, LOG_BYTES / 4);
  log.set([0, 0, pauseNanoseconds]);
  const result = decodeAll(decoder, bytes);
  const calls = Array.from({ length: log[1] }, (_, index) =>
    Object.fromEntries(FIELDS.map((field, word) => [field, log[4 + index * FIELDS.length + word]])),
  );
  return { ...result, calls: calls.sort((a, b) => a.start - b.start) };
}

/** For each batch of each picture, the calls of each stage. */
function batchesOf(calls, batchRows) {
  const [pictures, batches] = [{}, {}];
  for (const call of calls) {
    const place = `${call.stage} ${call.column} ${call.row}`;
    pictures[place] = (pictures[place] ?? 0) + 1;
    const batch = `${pictures[place]} ${Math.floor(call.row / batchRows)}`;
    batches[batch] ??= [[], [], [], [], []];
    batches[batch][call.stage].push(call);
  }
  return Object.values(batches);
}

async function watch(codec, threads, schedule, batchRows, pauseNanoseconds = 0) {
  const decoder = await open(codec, threads, schedule);
  try {
    return batchesOf(trace(decoder, CODECS[codec].watched, pauseNanoseconds).calls, batchRows);
  } finally {
    decoder.close();
  }
}

/** Whether all of each stage has ended when the next starts. */
function isApart(batch) {
  const stages = batch.filter((calls) => calls.length > 0);
  return stages.slice(1).every(([{ start }], index) => stages[index].every(({ end }) => end < start));
}

const distinct = (calls, field) => [...new Set(calls.map((call) => call[field]))];

function damaged(bytes, random) {
  const units = splitUnits(Buffer.from(bytes));
  const hit = 3 + random(units.length - 3);
  if (random(3) === 0) return Buffer.concat(units.toSpliced(hit, 1));
  units[hit][5 + random(units[hit].length - 5)] ^= 1 << random(8);
  return Buffer.concat(units);
}

for (const [codec, { streams, batchRows }] of Object.entries(CODECS)) {
  test(`${codec}: in a batch, each stage ends before the next starts, and threads share each`, async () => {
    const batches = await watch(codec, 2, Schedule.Edges, batchRows[1], 300_000);
    assert.ok(batches.every(isApart));
    assert.ok(batches.every((stages) => stages.every((calls) => calls.length === stages[FINISH].length)));
    assert.is(distinct(batches[0][FINISH], "row").length, batchRows[1]);
    for (let stage = 0; stage <= FINISH; stage++) {
      assert.ok(
        batches.some((stages) => distinct(stages[stage], "worker").length === 2),
        `stage ${stage}`,
      );
    }
  });

  test(`${codec}: no other schedule keeps them apart, even in a batch of one row`, async () => {
    for (const schedule of [Schedule.Auto, Schedule.Serial, Schedule.Pipeline, Schedule.Wavefront]) {
      const batches = await watch(codec, 2, schedule, 1);
      assert.ok(batches.length > 0 && !batches.some(isApart), `schedule ${schedule}`);
    }
  });

  test(`${codec}: deciding changes only the store, and filtering only the samples`, async () => {
    const batches = await watch(codec, 1, Schedule.Edges, batchRows[0]);
    const changes = (stage) =>
      ["changesSlot", "changesSamples"].filter((field) =>
        batches.some((stages) => stages[stage].some((call) => call[field])),
      );
    assert.ok(batches.every(isApart));
    assert.equal([DECIDE_VERTICAL, DECIDE_HORIZONTAL].map(changes), [["changesSlot"], ["changesSlot"]]);
    assert.equal([FILTER_VERTICAL, FILTER_HORIZONTAL].map(changes), [["changesSamples"], ["changesSamples"]]);
  });

  test(`${codec}: whole and damaged streams give the pictures of the serial schedule, on 1 to 8 threads`, async () => {
    const serial = await open(codec, 1, Schedule.Serial);
    const staged = await Promise.all([1, 2, 3, 8].map((threads) => open(codec, threads)));
    const outcome = (decoder, bytes) => {
      const { pictures, errors } = trace(decoder, bytes);
      return { md5: md5Of(pictures), errors: errors.map(({ message }) => message) };
    };
    const random = seededRandom(1);
    let reported = 0;
    try {
      for (const [index, { bytes, md5 }] of streams.entries()) {
        for (const input of [bytes, damaged(bytes, random)]) {
          const expected = outcome(serial, input);
          if (input === bytes) assert.equal(expected, { md5, errors: [] });
          reported += Number(expected.errors.length > 0);
          for (const decoder of staged) assert.equal(outcome(decoder, input), expected, `stream ${index}`);
        }
      }
    } finally {
      for (const decoder of [serial, ...staged]) decoder.close();
    }
    assert.ok(reported > streams.length / 3);
  });

  test(`${codec}: the store is claimed only when the schedule is chosen`, async () => {
    const stores = [];
    for (const schedule of [Schedule.Wavefront, Schedule.Edges]) {
      const decoder = await open(codec, 1, schedule);
      stores.push(decoder.regions().filter(({ name }) => name === "edge decisions").length);
      decoder.close();
    }
    assert.equal(stores, [0, 1]);
  });
}

test("the vertical edges of a row that touches the next slice come first", async () => {
  // The stream's slices start at rows 0, 3 and 6.
  const [first, second] = await watch("hevc", 1, Schedule.Edges, 4);
  for (const stage of [DECIDE_VERTICAL, FILTER_VERTICAL]) {
    assert.equal([...distinct(first[stage], "row"), ...distinct(second[stage], "row")], [2, 0, 1, 3, 5, 4, 6, 7]);
  }
});

test.run();
