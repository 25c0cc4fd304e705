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

/** Runs a function on a page, and gives it the library. */
async function withLibrary({ browser }, source) {
  const page = await browser.newPage();
  await page.route("**", (route) => {
    const path = new URL(route.request().url()).pathname;
    const answer = path === "/" ? { body: "", contentType: "text/html" } : { path: join(ROOT, path) };
    return route.fulfill(answer).catch(() => route.fulfill({ status: 404 }));
  });
  await page.goto(ORIGIN);
  return page.evaluate(`import("/dist/browser/index.js").then(${source})`).finally(() => page.close());
}

test("a VideoFrame of any format draws as toRgba does", async (context) => {
  const results = await withLibrary(
    context,
    `async ({ decodeFile, DecodedFrame }) => {
    const first = async (name) => { for await (const frame of decodeFile("/test/fixtures/" + name)) return frame; };
    const frames = await Promise.all(["files/plain.hevc", "files/deep.hevc", "files/studio.hevc", "hevc/grey.hevc"].map(first));
    frames.push(new DecodedFrame({ ...frames[1], colour: { ...frames[1].colour, primaries: 9, transfer: 16 } }));
    return frames.map((frame) => {
      const native = frame.toVideoFrame({ sdr: true });
      const canvas = new OffscreenCanvas(frame.width, frame.height).getContext("2d");
      canvas.drawImage(native, 0, 0);
      const [drawn, ours] = [canvas.getImageData(0, 0, frame.width, frame.height).data, frame.toRgba({ sdr: true })];
      return [native.format, drawn.reduce((sum, value, at) => sum + Math.abs(value - ours[at]), 0) / ours.length];
    });
  }`,
  );
  assert.equal(
    [0, 3, 4].map((index) => results[index][0]),
    ["I420", "RGBX", "RGBX"],
  );
  assert.ok(
    results.every(([, difference]) => difference < 3),
    JSON.stringify(results),
  );
});

test("a real VideoFrame keeps its grey and its shape through the encoder, at another size", async (context) => {
  const shown = await withLibrary(
    context,
    `async ({ decodeFile, Encoder }) => {
    const chunks = [];
    const encoder = new Encoder({ output: ({ data }) => chunks.push(data), error: console.error });
    encoder.configure({ codec: "hevc", width: 32, height: 32, qp: 10 });
    const colorSpace = { primaries: "bt709", transfer: "bt709", matrix: "bt709", fullRange: true };
    const size = { codedWidth: 64, codedHeight: 64, displayWidth: 128, displayHeight: 64 };
    const input = new VideoFrame(new Uint8Array(6144).fill(128).fill(20, 0, 4096), { format: "I420", timestamp: 0, colorSpace, ...size });
    encoder.encode(input);
    input.close();
    await encoder.flush();
    for await (const frame of decodeFile(new Blob(chunks))) return [frame.toRgba()[0], frame.displayWidth, frame.displayHeight];
  }`,
  );
  assert.equal(shown, [20, 64, 32]);
});

test.run();
