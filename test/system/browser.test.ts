// The library's browser build with no bundler: the package's folder, served as it is.
import { createHash } from "node:crypto";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { launchChromium } from "../support/browser";
import { EXPECTED, ROOT } from "../support/files";

const ORIGIN = "http://localhost/";
const ISOLATING = { "cross-origin-opener-policy": "same-origin", "cross-origin-embedder-policy": "require-corp" };

test.before(async (context) => {
  context.browser = await launchChromium();
});
test.after(({ browser }) => browser?.close());

/** Decodes in a worker. Every request is answered here, so none leaves the browser. */
async function decodeInWorker({ browser }, headers, preamble = "") {
  const worker = `import { decodeFile, setModulesUrl } from "/dist/browser/index.js";
    ${preamble}
    const result = { bytes: [] };
    const onEnd = ({ threads }) => { result.threads = threads; };
    for await (const frame of decodeFile("/test/fixtures/files/large.hevc", { threads: 2, onEnd })) {
      result.bytes.push(frame.planes.map(({ data }) => [...data]));
    }
    postMessage(result);`;
  const made = {
    "/": { body: "", contentType: "text/html" },
    "/worker.js": { body: worker, contentType: "text/javascript" },
  };
  const [session, modules] = [await browser.newContext(), []];
  await session.route("**", (route) => {
    const path = new URL(route.request().url()).pathname;
    if (path.includes("-dec.")) modules.push(path);
    return route
      .fulfill({ headers, ...(made[path] ?? { path: join(ROOT, path) }) })
      .catch(() => route.fulfill({ status: 404 }));
  });
  const page = await session.newPage();
  await page.goto(ORIGIN);
  const { bytes, threads } = await page.evaluate(`new Promise((resolve, reject) => Object.assign(
    new Worker("/worker.js", { type: "module" }), { onmessage: ({ data }) => resolve(data), onerror: ({ message }) => reject(message) }))`);
  assert.is(
    createHash("md5")
      .update(Uint8Array.from(bytes.flat(2)))
      .digest("hex"),
    EXPECTED["large.hevc"].coded,
  );
  return { threads, modules };
}

test("it loads one build, and uses two threads only when the page is isolated", async (context) => {
  const [alone, isolated] = [await decodeInWorker(context, {}), await decodeInWorker(context, ISOLATING)];
  assert.equal([alone.threads, alone.modules.length, isolated.threads, isolated.modules.length], [1, 1, 2, 1]);
});

test("setModulesUrl makes it fetch .wasm files instead", async (context) => {
  const { modules } = await decodeInWorker(context, {}, 'setModulesUrl("/dist/modules");');
  assert.equal(modules, ["/dist/modules/hevc-dec.simd.wasm"]);
});

test.run();
