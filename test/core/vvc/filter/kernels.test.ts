// The scalar and the SIMD form of each loop filter kernel give the same samples, and leave the same ones alone.

import { test } from "uvu";
import * as assert from "uvu/assert";
import { loadEntry, seededRandom } from "../../../support/core";
import { clip, times } from "./scene";

const entry = new URL("kernels.entry.ts", import.meta.url);
const forms = [
  await loadEntry(entry, { deep: true, fullChroma: true }),
  await loadEntry(entry, { simd: true, deep: true, fullChroma: true }),
];
const WIDTH = 64;
const HEIGHT = 48;

/** Runs `kernel` in both forms on smooth, rough and extreme samples of each depth; if `hasStages`, also in two halves. */
function compare(name, kernel, hasStages = false) {
  const ways = forms.flatMap((core) => (hasStages ? [false, true] : [false]).map((isStaged) => [core, isStaged]));
  test(name, () => {
    let changed = 0;
    for (let seed = 0; seed < 90; seed++) {
      const [scalar, ...others] = ways.map(([core, isStaged]) => {
        core.useStages(isStaged);
        const random = seededRandom(seed);
        const depth = 8 + (seed % 3);
        const peak = (1 << depth) - 1;
        const [level, noise] = [[0, peak, random(peak)][random(3)], [2, 3, 8, 40, 99 * peak][seed % 5]];
        const sample = () => clip(0, peak, level + random(noise) - (noise >> 1));
        const picture = new (depth > 8 ? Uint16Array : Uint8Array)(core.u8.buffer, core.free, WIDTH * HEIGHT);
        const before = times(picture.length, sample);
        const [patchStart, tables] = [core.free + 16384, core.free + 65536];
        picture.set(before);
        core.u16.set(times(8 * core.patchStride(), sample), patchStart / 2);
        core.usePicture(WIDTH * picture.BYTES_PER_ELEMENT, depth);
        const at = (x, y) => core.free + (y * WIDTH + x) * picture.BYTES_PER_ELEMENT;
        const patch = patchStart + 4 * core.patchStride() + 16;
        const extra = kernel({ core, random, depth, at, patch, tables }) ?? [];
        if (extra.length || before.some((value, index) => value !== picture[index])) changed++;
        return [...picture, ...extra].join();
      });
      assert.ok(
        others.every((other) => other === scalar),
        `seed ${seed}`,
      );
    }
    assert.ok(changed > 45 * ways.length, "most runs change something");
  });
}

const half = (random, threshold, length) => threshold | (length << 9) | (random(8) ? 0 : 0x8000);
const rule = (random, depth, lengthP, lengthQ) =>
  half(random, random(400 >> (10 - depth)), lengthP) | (half(random, random(89) << (depth - 8), lengthQ) << 16);

compare(
  "luma deblocking",
  ({ core, random, depth, at, tables }) => {
    const vertical = random(2);
    const lists = [[], []];
    for (const across of [8, 24, 40]) {
      const [lengthP, lengthQ] = random(3)
        ? times(2, () => 3 + 2 * random(3))
        : times(2, () => 1 + (across & 16 ? 1 : 0));
      for (let along = 4 * random(2); along < HEIGHT; along += 4) {
        const place = vertical ? at(across, along) : at(along, across);
        lists[Math.max(lengthP, lengthQ) > 3 ? 0 : 1].push(place, rule(random, depth, lengthP, lengthQ));
      }
    }
    const [long, short] = [tables, tables + 4096];
    core.i32.set(lists[0], long / 4);
    core.i32.set(lists[1], short / 4);
    core.lumaEdges(long, long + 4 * lists[0].length, short, short + 4 * lists[1].length, vertical);
  },
  true,
);

compare(
  "chroma deblocking",
  ({ core, random, depth, at, tables }) => {
    const [vertical, paired] = [random(2), random(2)];
    const list = times(10, (index) => {
      const [across, along] = [8 + 8 * (index & 1), 4 * (index >> 1)];
      const lengthP = vertical || random(2) ? 3 : 1;
      const rules = times(4, () => (random(6) ? rule(random, depth, lengthP, 1 + 2 * random(2)) : 0));
      return [
        vertical ? at(across, along) : at(along, across),
        ...rules.map((_, each) => rules[paired ? each : each & 2]),
      ];
    }).flat();
    core.i32.set(list, tables / 4);
    core.chromaEdges(tables, tables + 4 * list.length, at(0, 24) - at(0, 0), vertical, paired);
  },
  true,
);

compare("copying to a patch", ({ core, random, at, patch }) => {
  core.toPatch(patch, at(random(8), 0), 4 + 4 * random(12), 1 + random(8));
  return core.u16.subarray(patch / 2 - 8, patch / 2 + 5 * core.patchStride());
});

compare("ALF classification", ({ core, random, patch, tables }) => {
  const blocks = 2 + 2 * random(20);
  core.u8.set(
    times(25, (kind) => 24 - kind),
    tables + 1024,
  );
  core.classes(tables, patch, blocks, 1 + random(2), tables + 1024);
  return core.u8.subarray(tables, tables + 4 * blocks);
});

function writeFilter(core, address, taps, clipped, random) {
  const extreme = random(2);
  const coefficients = times(12, (tap) => (tap >= taps ? 0 : extreme ? [-128, 128][random(2)] : random(41) - 20));
  const centre = -2 * coefficients.reduce((sum, each) => sum + each);
  core.i16.set(
    [...coefficients, centre, 1, 0, 0, ...times(12, () => [1024, 128, 32, 8][clipped * random(4)])],
    address / 2,
  );
  return address;
}

compare("luma ALF", ({ core, random, at, patch, tables }) => {
  const clipped = random(2);
  core.i32.set(
    times(12, (block) => writeFilter(core, tables + 64 + 64 * block, 12, clipped, random)),
    tables / 4,
  );
  core.lumaAlf(at(8, 1), patch, 8 + 8 * random(6), 1 + random(4), tables, !random(4), clipped);
});

compare("chroma ALF", ({ core, random, at, patch, tables }) => {
  const clipped = random(2);
  core.chromaAlf(
    at(4, 1),
    patch,
    4 + 4 * random(12),
    1 + random(8),
    writeFilter(core, tables, 6, clipped, random),
    !random(4),
    clipped,
  );
});

compare("cross-component ALF", ({ core, random, at, patch, tables }) => {
  const weights = times(7, () => (8 << random(4)) * (1 - 2 * random(2)));
  core.i16.set(weights.toSpliced(3, 0, -weights.reduce((sum, each) => sum + each)), tables / 2);
  core.crossAlf(at(4, 1), patch, 4 + 4 * random(12), random(3), random(2), tables);
});

compare("luma mapping", ({ core, random, depth, at, patch, tables }) => {
  const size = 1 << (depth - 4);
  const even = random(2);
  core.u8.fill(0, tables, tables + 4096);
  for (let piece = 0; piece < 16; piece++) {
    if (even) core.setEvenPiece(tables, depth, piece, random(8 * size), random(8 * size));
    else core.setCurvePiece(tables, depth, piece * size, (piece + 1) * size, random(1 << depth), random(16385));
  }
  core.mapLuma(at(4, 1), patch, 4 + 4 * random(12), 2 + 2 * random(4), tables);
});

test("mapping there and back gives what both mappings do, where they cancel and where they do not", () => {
  const counts = { kept: 0, changed: 0 };
  for (let seed = 0; seed < 40; seed++) {
    for (const core of forms) {
      const random = seededRandom(seed);
      const [block, forward, inverse] = [core.free, core.free + 16384, core.free + 32768];
      core.u8.fill(0, forward, inverse + 4096);
      for (let piece = 0, pivot = 0; piece < 16; piece++) {
        const rise = piece < 12 ? 64 + random(8) : 30 + random(10);
        core.setEvenPiece(forward, 10, piece, pivot, rise);
        core.setCurvePiece(inverse, 10, pivot, pivot + rise, 64 * piece, Math.floor(2 ** 17 / rise));
        pivot += rise;
      }
      core.findKeptRun(forward, inverse, 10);
      core.usePicture(core.patchStride(), 10);
      const [width, level] = [16 << random(3), 600 + random(200)];
      const samples = core.u16.subarray(block / 2, (block + 16 * core.patchStride()) / 2);
      const before = times(samples.length, () => level + (random(300) ? random(20) : 200));
      samples.set(before);
      core.mapThereAndBack(block, core.patchStride(), width, 16, forward, inverse);
      const found = samples.join();
      counts[found === before.join() ? "kept" : "changed"]++;
      samples.set(before);
      for (const curve of [forward, inverse]) core.mapLuma(block, block, width, 16, curve);
      assert.ok(found === samples.join(), `seed ${seed}`);
    }
  }
  assert.ok(counts.kept && counts.changed);
});

test.run();
