// The fixtures have random headers and random bins, kept within the standard's limits and ended properly. Their six
// pictures are noise, but they mix tools and split limits as no encoder does. The md5s are those of VTM 23.13.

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
