import { test } from "uvu";
import * as assert from "uvu/assert";
import { compileModule } from "../../../../src/host/compile";
import { describeStream } from "../../../../src/host/decode/describe";
import { rawFormat } from "../../../../src/host/encode/raw-formats";
import { ByteReader } from "../../../../src/host/io/byte-reader";
import { ModuleInstance } from "../../../../src/host/module/instance";
import { decodeAll, openDecoder } from "../../../support/decoder-module";
import { clipOf, encodeClip, openEncoder, scene } from "../../../support/encoding";
import { failureOf } from "../../../support/files";
import { assertDecoderAgrees } from "./support";

const CODED_SIZES = { min: [376, 272], pow2: [384, 272], ctu: [384, 320] };

async function codedSizeOf({ stream }) {
  const [{ codedWidth, codedHeight }] = await describeStream(await ByteReader.open(stream), {
    onWarning: assert.unreachable,
  });
  return [codedWidth, codedHeight];
}

test("each padding gives its coded size, and pads nothing onto whole CTUs", async () => {
  for (const [padding, size] of Object.entries(CODED_SIZES)) {
    const padded = await encodeClip("vvc", clipOf(374, 268, 1, scene()), { padding, preset: "fast", qp: 40 });
    assert.equal(await codedSizeOf(padded), size);
    await assertDecoderAgrees(padded);
    const whole = await encodeClip(
      "vvc",
      clipOf(384, 320, 1, () => 128),
      { padding, preset: "fast" },
    );
    assert.equal(await codedSizeOf(whole), [384, 320]);
  }
});

test("where nothing calls for a split, the borders take the fewest blocks", async () => {
  const wasm = await compileModule("vvc-dec", { overlay: true, optimize: false });
  for (const [padding, fewest] of Object.entries({ min: 40, pow2: 30, ctu: 30 })) {
    for (const preset of ["fast", "balanced", "best"]) {
      const { stream } = await encodeClip(
        "vvc",
        clipOf(374, 268, 2, () => 128),
        { padding, preset },
      );
      const limits = { width: 384, lineWidth: 384, height: 320, area: 384 * 320, bitDepth: 8, chromaFormat: 1 };
      const instance = await openDecoder(await ModuleInstance.create(wasm), limits);
      const counts = [];
      decodeAll(instance, stream, {
        inspect: (at) => counts.push(instance.words(instance.exports.thimble_overlay(at), 1)[0]),
      });
      assert.equal(counts, [fewest, fewest], `${padding}, ${preset}: ${counts}`);
    }
  }
});

test("every remainder of a CTU round-trips, across and down", async () => {
  for (let rest = 8; rest < 64; rest += 8) {
    for (const preset of ["fast", "best"]) {
      await assertDecoderAgrees(
        await encodeClip("vvc", clipOf(64 + rest, 64 - rest, 2, scene()), { preset, hash: "md5" }),
      );
      await assertDecoderAgrees(await encodeClip("vvc", clipOf(rest, rest, 2, scene()), { preset, hash: "md5" }));
    }
  }
});

test("an odd size is refused with the way out", async () => {
  const { message } = await failureOf(openEncoder("vvc", rawFormat("i420", 375, 268)));
  assert.match(message, /375x268.*odd.*374x268/);
});

test("with the wrap fill, motion comes in from the picture's other side", async () => {
  const turning = (width) =>
    clipOf(width, 64, 4, (x, y, time, plane) => {
      const u = (x + 12 * time) % width;
      return plane ? 128 : 128 + 50 * Math.sin((2 * Math.PI * 3 * u) / width) + 40 * Math.sin((u * u + 7 * y * y) / 90);
    });
  const interBytes = async (width, fill) => {
    const result = await encodeClip("vvc", turning(width), { fill, qp: 27, hash: "md5", preset: "best" });
    await assertDecoderAgrees(result);
    return result.stream.length - result.units[0].length;
  };
  assert.ok((await interBytes(128, "wrap")) < 0.5 * (await interBytes(128, "replicate")));
  assert.ok((await interBytes(124, "wrap")) < 0.7 * (await interBytes(124, "replicate")));
  // The tool cannot state this width, so only the padding wraps.
  assert.ok((await interBytes(126, "wrap")) > 0.7 * (await interBytes(126, "replicate")));
});

test.run();
