// What a release's users built against it runs today's modules, unchanged.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { releasedPath } from "../compatibility/surface";
import { profilePath } from "../support/device";
import { EXPECTED, fileBytes, framesOf, md5, md5Of, scratchFolder, thimble } from "../support/files";

/** Builds a module as the release's manual says, and gives a function that runs one of its C programs. */
function releasedHost(module, changes = {}) {
  const cwd = scratchFolder();
  const built = thimble(["build", "--target", profilePath({ modules: [module], ...changes }), "-o", cwd]);
  assert.is(built.status, 0, built.err);
  const make = ["-s", "-f", releasedPath("c-host/Makefile"), `MODULE=${module}.wasm`, "CFLAGS=-O0"];
  return (program, input, words = []) => {
    execFileSync("make", [...make, program], { cwd });
    return execFileSync(join(cwd, program), words, { input });
  };
}

test("the released C player decodes HEVC and VVC", async () => {
  assert.is(md5(releasedHost("hevc-dec")("player", fileBytes("plain.hevc"))), EXPECTED["plain.hevc"].coded);
  const stream = releasedPath("strict.vvc");
  const run = releasedHost("vvc-dec", { "picture.bitDepth": 10 });
  assert.is(md5(run("player", readFileSync(stream))), md5Of(await framesOf(stream)));
});

test("the released C host runs the encoder's command", async () => {
  const run = releasedHost("hevc-enc", { simd: false });
  const stream = run("command", readFileSync(releasedPath("source.y4m")), ["--preset", "fast", "--hash", "md5"]);
  assert.equal(
    (await framesOf(new Uint8Array(stream), { verify: true })).map(({ hash }) => hash),
    ["right", "right"],
  );
});

test("every module that the release's package had can still be imported by its name", () => {
  const { resolve } = createRequire(import.meta.url);
  for (const name of readFileSync(releasedPath("modules.txt"), "utf8").trim().split("\n")) {
    assert.ok(existsSync(resolve(`thimble-codec/modules/${name}`)), name);
  }
});

test.run();
