// Installs the package as a user would, outside the checkout. The git install takes what is committed.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { EXPECTED, filePath, ROOT, scratchFolder } from "../support/files";

const PROFILE = { version: 1, extends: "camera-lite", picture: { width: 640, height: 360 } };
const TYPED_PROGRAM = `import { Decoder, decodeFile } from "thimble-codec";
for await (const frame of decodeFile("clip.mp4")) console.log(frame.width satisfies number, Decoder);
// @ts-expect-error
decodeFile(42);
`;

function run(cwd, program, ...args) {
  const { status, stdout, stderr } = spawnSync(program, args, { cwd, encoding: "utf8" });
  assert.is(status, 0, `${program} ${args.join(" ")}\n${stdout}${stderr}`);
  return stdout.trim();
}

function packed() {
  const folder = scratchFolder();
  run(ROOT, "npm", "pack", "--ignore-scripts", "--pack-destination", folder);
  return join(folder, readdirSync(folder)[0]);
}

for (const [way, specifier] of [
  ["npm pack", packed],
  ["a git URL", () => `git+${pathToFileURL(ROOT)}`],
]) {
  test(`installed from ${way}, it decodes, encodes, and builds for a user's profile`, () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
    run(folder, "npm", "install", "--prefer-offline", "--no-audit", specifier());
    const thimble = (...args) => run(folder, "npx", "--no", "thimble", ...args);

    assert.is(thimble("decode", filePath("plain.mkv"), "--md5", "-o", "clip.y4m"), EXPECTED["plain.mkv"].coded);
    thimble("encode", "clip.y4m", "-o", "clip.mp4", "--qp", "30");
    assert.is(JSON.parse(thimble("decode", "clip.mp4", "--json")).frames, 24);

    writeFileSync(join(folder, "doorbell.json"), JSON.stringify(PROFILE));
    thimble("build", "--target", "doorbell.json", "-o", "firmware");
    assert.equal(readdirSync(join(folder, "firmware")).sort(), ["hevc-dec.wasm", "hevc-enc.wasm"]);
    assert.ok(existsSync(join(folder, "node_modules/thimble-codec/dist/page/index.html")));

    writeFileSync(join(folder, "typed.ts"), TYPED_PROGRAM);
    run(folder, join(ROOT, "node_modules/.bin/tsc"), "--noEmit", "--strict", "--module", "nodenext", "typed.ts");
  });
}

test.run();
