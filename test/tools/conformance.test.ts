import { spawnSync } from "node:child_process";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { releasedPath } from "../compatibility/surface";
import { EXPECTED, filePath, framesOf, md5Of, ROOT, scratchFolder } from "../support/files";

test("counts the streams of a manifest, names each failure, and excuses none of a multi-layer one", async () => {
  const folder = scratchFolder();
  for (const name of ["good", "wrong"]) copyFileSync(filePath("live.hevc"), join(folder, name));
  const hashed = readFileSync(releasedPath("strict.vvc"));
  const layered = md5Of(await framesOf(releasedPath("strict.vvc")));
  for (const name of ["layers", "wrong-layers"]) writeFileSync(join(folder, name), hashed);
  writeFileSync(join(folder, "cut-layers"), hashed.subarray(0, -70));
  const { coded } = EXPECTED["live.hevc"];
  const rows = [
    `good\thevc\tMain\t${coded}`,
    "wrong\thevc\tMain\t0",
    `absent\thevc\tMain\t${coded}`,
    `layers\tvvc\tMultilayer Main 10\t${layered}`,
    "wrong-layers\tvvc\tMultilayer Main 10\t0",
    `cut-layers\tvvc\tMultilayer Main 10\t${layered}`,
    "other\tpng\t-\t0",
  ];
  writeFileSync(join(folder, "manifest.tsv"), ["file\tcodec\tprofile\tmd5", ...rows].join("\r\n"));
  const { status, stdout } = spawnSync(
    process.execPath,
    [...process.execArgv, join(ROOT, "tools/conformance/main.ts"), folder, "--debug"],
    { encoding: "utf8" },
  );
  assert.is(status, 1);
  assert.match(
    stdout,
    /^FAIL wrong: wrong md5.*\nFAIL absent: cannot read.*\nFAIL wrong-layers: .*\nFAIL cut-layers: .*\n2 passed, 4 failed\n$/,
  );
});

test.run();
