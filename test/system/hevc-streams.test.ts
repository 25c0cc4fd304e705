// Streams that x265 makes from natural video, with its tools in seeded combinations, against their hashes and FFmpeg.
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compileModule } from "../../src/host/compile";
import { seededRandom } from "../support/core";
import { decodeAll, Flag, md5Of, Option, openDecoder } from "../support/decoder-module";
import { scratchFolder } from "../support/files";

const SOURCE = join(process.env.THIMBLE_DATA, "hevc/turing_caminandes_640x360.265");
const FORMATS = [
  "yuv420p",
  "yuv420p",
  "yuv420p10le",
  "yuv420p12le",
  "yuv422p",
  "yuv422p10le",
  "yuv444p",
  "yuv444p12le",
  "gray",
];
const SWITCHES = [
  "rect",
  "amp",
  "tskip",
  "signhide",
  "weightb",
  "weightp",
  "sao",
  "constrained-intra",
  "strong-intra-smoothing",
  "temporal-mvp",
  "b-pyramid",
  "open-gop",
  "wpp",
];
const ROUNDS = Number(process.env.THIMBLE_ROUNDS ?? 30);

function makeStream(seed) {
  const random = seededRandom(seed);
  const pick = (...choices) => choices[random(choices.length)];
  const switches = Object.fromEntries(SWITCHES.map((name) => [name, random(2)]));
  const parameters = {
    ...switches,
    ...{
      ctu: pick(16, 32, 64),
      "qg-size": 16,
      "max-tu-size": pick(8, 16, 32),
      crf: pick(4, 18, 28, 45),
      rd: pick(2, 3, 5),
    },
    ...{
      "tu-intra-depth": 1 + random(3),
      "tu-inter-depth": 1 + random(3),
      "max-merge": 1 + random(5),
      ref: 1 + random(4),
    },
    ...{ bframes: random(5), keyint: pick(4, 30), cbqpoffs: random(13) - 6, crqpoffs: random(13) - 6 },
    ...{
      deblock: `${random(9) - 4},${random(9) - 4}`,
      "scaling-list": pick("off", "default"),
      slices: switches.wpp ? 1 + random(2) : 1,
    },
    // x265 gets the CRC of chroma wrong, and FFmpeg checks only MD5.
    ...{ hash: 1, pools: 2, "frame-threads": 1, "log-level": "none" },
  };
  const path = join(scratchFolder(), "stream.hevc");
  execFileSync("ffmpeg", [
    ...["-v", "error", "-i", SOURCE, "-vf", `scale=${130 + 2 * random(60)}:${130 + 2 * random(60)}`, "-frames:v", "8"],
    ...["-pix_fmt", pick(...FORMATS), "-c:v", "libx265"],
    ...[
      "-x265-params",
      Object.entries(parameters)
        .map((pair) => pair.join("="))
        .join(":"),
      path,
    ],
  ]);
  const check = ["-v", "error", "-threads", "1", "-err_detect", "crccheck", "-i", path];
  const { stdout, stderr } = spawnSync("ffmpeg", [...check, "-fps_mode", "passthrough", "-f", "md5", "-"]);
  return {
    description: JSON.stringify(parameters),
    bytes: readFileSync(path),
    // Where FFmpeg misses the stream's own hashes, those alone decide.
    md5: String(stderr).includes("mismatching checksum") ? undefined : String(stdout).trim().slice("MD5=".length),
  };
}

test("every thread count and schedule gives the right pictures, again and again", async () => {
  const wasm = await compileModule("hevc-dec", { simd: true, threads: true, deep: true, fullChroma: true });
  // More threads than cores, so that they are forever being put to sleep at odd moments.
  const settings = [
    [1, 0],
    [2, 0],
    [2, 2],
    [3, 3],
    [4, 4],
    [8, 2],
    [8, 3],
    [8, 4],
  ];
  const decoders = await Promise.all(settings.map(([threads, schedule]) => openDecoder(wasm, { threads, schedule })));
  decoders[0].exports.thimble_set(Option.verify, 1);
  try {
    for (let seed = 0; seed < ROUNDS; seed++) {
      const { bytes, md5: reference, description } = makeStream(seed);
      const verified = decodeAll(decoders[0], bytes).pictures;
      assert.equal(
        verified.map(({ flags }) => flags & ~Flag.key),
        Array(8).fill(Flag.hashChecked),
        description,
      );
      const md5 = reference ?? md5Of(verified);
      for (const decoder of [...decoders, ...decoders, ...decoders]) {
        const { pictures, errors } = decodeAll(decoder, bytes);
        assert.equal(
          [md5Of(pictures), errors[0]?.message],
          [md5, undefined],
          `${description}; threads and schedule ${settings[decoders.indexOf(decoder)]}`,
        );
      }
    }
  } finally {
    for (const decoder of decoders) decoder.close();
  }
});

test.run();
