import { init, WASI } from "@wasmer/wasi";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compileModule } from "../../../src/host/compile";
import { readNeeds, readUse } from "../../../src/host/decode/records";
import { ModuleInstance } from "../../../src/host/module/instance";
import { decodeAll, Flag, md5Of, Option, openDecoder, splitUnits } from "../../support/decoder-module";
import { debugBuild, STREAMS, startsPicture, typeOf } from "./streams";

function checkStream(decoder, name, options = {}) {
  const { pictures, errors } = decodeAll(decoder, STREAMS[name].bytes, options);
  assert.equal(errors, []);
  assert.is(md5Of(pictures), STREAMS[name].md5, name);
  return pictures;
}

for (const simd of [true, false]) {
  test(`the ${simd ? "SIMD" : "scalar"} build gives every stream's md5, and each picture its own hash`, async () => {
    const decoder = await openDecoder(await debugBuild({ simd }));
    decoder.exports.thimble_set(Option.verify, 1);
    for (const name of Object.keys(STREAMS)) {
      for (const { flags } of checkStream(decoder, name)) assert.is(flags & ~Flag.key, Flag.hashChecked);
    }
  });
}

test("the module runs under @wasmer/wasi", async () => {
  await init();
  const wasm = await compileModule("hevc-dec", { simd: true });
  const { exports } = await new WASI({}).instantiate(await WebAssembly.compile(wasm), {});
  checkStream(await openDecoder(new ModuleInstance(exports, wasm.length)), "tools");
});

test("input may be cut anywhere, and be longer than the window", async () => {
  const largest = Math.max(...splitUnits(STREAMS.wavefronts.bytes).map((unit) => unit.length));
  const decoder = await openDecoder(await debugBuild(), { nalBytes: largest });
  for (const chunk of [1, 2, 7, Infinity]) checkStream(decoder, "wavefronts", { chunk });
});

test("a NAL unit past the limit is refused with both sizes, and the stream goes on", async () => {
  const sizes = splitUnits(STREAMS["open-gop"].bytes).map((unit) => unit.length - 3);
  const nalBytes = Math.max(...sizes) - 2;
  const { pictures, errors } = decodeAll(
    await openDecoder(await debugBuild(), { nalBytes }),
    STREAMS["open-gop"].bytes,
  );
  assert.match(errors[0].message, new RegExp(`at least \\d+ bytes, and the limit is ${nalBytes}`));
  assert.ok(pictures.length >= 6);
});

test("the number of pictures in use is enough, and one fewer is refused", async () => {
  const wasm = await debugBuild();
  const probe = await openDecoder(wasm);
  checkStream(probe, "tools");
  const needs = { ...readNeeds(probe), pictures: readUse(probe).pictures };
  checkStream(await openDecoder(wasm, needs), "tools");
  const { errors } = decodeAll(
    await openDecoder(wasm, { ...needs, pictures: needs.pictures - 1 }),
    STREAMS.tools.bytes,
  );
  assert.is(
    errors[0].message,
    `the stream keeps ${needs.pictures} pictures, and there is room for ${needs.pictures - 1}`,
  );
});

test("joining in mid-stream starts at the next CRA picture, without its leading pictures", async () => {
  const decoder = await openDecoder(await debugBuild());
  const whole = checkStream(decoder, "open-gop");
  const units = splitUnits(STREAMS["open-gop"].bytes);
  assert.ok(
    units.some((unit) => typeOf(unit) === 8),
    "the stream has RASL pictures",
  );
  const second = units.filter(startsPicture)[1];
  const joined = decodeAll(
    await openDecoder(await debugBuild()),
    Buffer.concat(units.slice(units.indexOf(second))).subarray(9),
  );
  assert.equal(joined.errors, []);
  assert.is(md5Of(joined.pictures), md5Of(whole.slice(6)));
});

test("unknown NAL units and other layers are passed over", async () => {
  const strays = Buffer.from([0, 0, 1, 45 << 1, 1, 9, 9, 0, 0, 1, 25 << 1, 1, 200, 0, 0, 1, 2, 9, 200, 7]);
  const decoder = await openDecoder(await debugBuild());
  const { pictures, errors } = decodeAll(
    decoder,
    Buffer.concat(splitUnits(STREAMS.tools.bytes).flatMap((unit) => [unit, strays])),
  );
  assert.equal(errors, []);
  assert.is(md5Of(pictures), STREAMS.tools.md5);
});

test("a CTU with 8x16 samples inside the picture is split, with no flag, into two 8x8 blocks", async () => {
  const decoder = await openDecoder(await debugBuild({ overlay: true }));
  const corners = [];
  const inspect = (picture) => {
    const overlay = decoder.exports.thimble_overlay(picture);
    const words = new Uint16Array(decoder.exports.memory.buffer, overlay + 4, 5 * decoder.words(overlay, 1)[0]);
    const blocks = Array.from({ length: words.length / 5 }, (_, index) => [
      ...words.subarray(5 * index, 5 * index + 5),
    ]);
    assert.is(
      blocks.reduce((area, [, , width, height]) => area + width * height, 0),
      72 * 80,
    );
    corners.push(
      blocks
        .filter(([x, y]) => x >= 64 && y >= 64)
        .map(([x, y, width, height, flags]) => [x, y, width, height, flags & 2]),
    );
  };
  checkStream(decoder, "open-gop", { inspect });
  assert.equal(
    corners,
    Array(18).fill([
      [64, 64, 8, 8, 2],
      [64, 72, 8, 8, 2],
    ]),
  );
});

test.run();
