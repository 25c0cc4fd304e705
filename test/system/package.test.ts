// Installs the package as a user would, outside the checkout. The git install takes what is committed.
import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, lstatSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { shippedProfiles } from "../../src/host/profiles";
import { EXPECTED, filePath, ROOT, scratchFolder } from "../support/files";
import { packed, projectWith, run } from "../support/package";

const PROFILE = { version: 1, extends: "camera-lite", picture: { width: 640, height: 360 } };
const TYPED_PROGRAM = `import { Decoder, decodeFile, Encoder, Mp4Output } from "thimble-codec";
for await (const frame of decodeFile("clip.mp4")) console.log(frame.width satisfies number, frame.colorSpace.matrix);
const mp4 = new Mp4Output();
new Encoder({ output: (chunk, metadata) => mp4.add(chunk, metadata), error: console.error });
new Decoder({ output() {}, error() {} }).addEventListener("dequeue", () => {});
// @ts-expect-error
decodeFile(42);
`;
const FOR_BROWSERS = `
declare const [context, native, config]: [CanvasRenderingContext2D, Encoder, VideoEncoderConfig];
for await (const frame of decodeFile(new Blob())) {
  context.drawImage(frame.toVideoFrame(), 0, 0);
  new VideoColorSpace(frame.colorSpace);
  native.encode(frame.toVideoFrame());
}
native.configure(config);
new Mp4Output(await (null as unknown as FileSystemFileHandle).createWritable());
new Blob([mp4.bytes]);
new Decoder({ output() {}, error() {} }).configure(null as unknown as VideoDecoderConfig);
`;

function bytesIn(folder) {
  const entries = readdirSync(folder, { recursive: true }).map((name) => lstatSync(join(folder, name)));
  return entries.reduce((sum, { blocks }) => sum + 512 * blocks, 0);
}

for (const [way, specifier] of [
  ["npm pack", packed],
  ["a git URL", () => `git+${pathToFileURL(ROOT)}`],
]) {
  test(`installed from ${way}, it decodes, encodes, and builds for a user's profile`, () => {
    const folder = projectWith(specifier());
    const thimble = (...args) => run(folder, "npx", "--no", "thimble", ...args);

    assert.is(thimble("decode", filePath("plain.mkv"), "--md5", "-o", "clip.y4m"), EXPECTED["plain.mkv"].coded);
    thimble("encode", "clip.y4m", "-o", "clip.mp4", "--qp", "30");
    assert.is(JSON.parse(thimble("decode", "clip.mp4", "--json")).frames, 24);

    writeFileSync(join(folder, "doorbell.json"), JSON.stringify(PROFILE));
    thimble("build", "--target", "doorbell.json", "-o", "firmware");
    assert.equal(readdirSync(join(folder, "firmware")).sort(), ["hevc-dec.wasm", "hevc-enc.wasm", "thimble.h"]);
    assert.ok(existsSync(join(folder, "node_modules/thimble-codec/dist/page/index.html")));
  });
}

test("without optional packages it is small, runs all that is shipped, and says what else to install", () => {
  const folder = projectWith("--omit=optional", packed());
  assert.ok(bytesIn(join(folder, "node_modules")) <= 30 * 2 ** 20);
  const cli = join(folder, "node_modules/thimble-codec/dist/node/cli.js");
  const env = { ...process.env, THIMBLE_CACHE: scratchFolder() };
  const thimble = (words) =>
    spawnSync(process.execPath, [cli, ...words.split(" ")], { cwd: folder, env, encoding: "utf8" });
  copyFileSync(filePath("plain.mkv"), join(folder, "clip.mkv"));
  const encodes = ["clip.mp4", "clip.vvc", "clip.dsc", "clip.heic"].map(
    (name) => `encode clip.mkv --frames 2 -o ${name}`,
  );
  const budgets = shippedProfiles().map(({ name }) => `budget --target ${name}`);
  const others = [
    "decode clip.vvc -o clip.png --scale x32",
    "decode clip.vvc --md5 --threads 2 --schedule edges",
    "info clip.mp4",
    "info node_modules/thimble-codec/samples/thimble.hevc",
    "simulate clip.mp4 --target stb-hd",
    "build --target phone -o firmware",
  ];
  for (const words of [...encodes, ...budgets, ...others]) {
    const { status, stderr } = thimble(words);
    assert.is(status, 0, `${words}: ${stderr}`);
  }
  const simpler = thimble("decode clip.mp4 --md5 --target phone --schedule edges");
  assert.equal([simpler.status, simpler.stdout], [0, thimble("decode clip.mp4 --md5").stdout]);
  assert.match(simpler.stderr, /edges will take one row at a time.*assemblyscript/);
  for (const [words, name] of [
    ["decode clip.vvc --scalar --md5", "assemblyscript"],
    ["decode clip.mp4 --md5 --runtime @wasmer/wasi", "@wasmer/wasi"],
  ]) {
    const { status, stderr } = thimble(words);
    assert.is(status, 1);
    assert.match(stderr, `npm install --save-exact ${name}@`);
  }

  const check = (name, program, ...flags) => {
    writeFileSync(join(folder, name), program);
    run(folder, join(ROOT, "node_modules/.bin/tsc"), "--noEmit", "--strict", "--target", "es2022", ...flags, name);
  };
  const nodeTypes = ["--types", "node", "--typeRoots", join(ROOT, "node_modules/@types")];
  check("node.ts", TYPED_PROGRAM, "--module", "nodenext", "--lib", "es2022", ...nodeTypes);
  check("browser.ts", TYPED_PROGRAM + FOR_BROWSERS, "--module", "preserve", "--lib", "es2022,dom");
});

test.run();
