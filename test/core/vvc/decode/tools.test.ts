// The fixtures' README says how they were made.
import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { framesOf, md5Of } from "../../../support/files";

const fixture = (name) => readFileSync(new URL(`../../../fixtures/vvc-tools/${name}`, import.meta.url));
const [, ...rows] = String(fixture("manifest.tsv")).trim().split("\n");

for (const [name, md5] of rows.map((row) => row.split("\t"))) {
  test(`${name} decodes as in the reference decoder`, async () => {
    const onWarning = (warning) => assert.unreachable(String(warning));
    assert.is(md5Of(await framesOf(new Uint8Array(fixture(name)), { onWarning })), md5);
  });
}

test.run();
