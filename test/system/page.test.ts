import { spawn, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { CLI, EXPECTED, fileBytes, filePath, framesOf, ROOT } from "../support/files";

const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];
const executablePath = process.env.CHROMIUM ?? String(spawnSync("which", ["chromium"]).stdout).trim();

test.before(async (context) => {
  context.server = spawn(process.execPath, [CLI, "play"], { stdio: ["ignore", "pipe", "inherit"] });
  process.once("exit", () => context.server.kill());
  [context.url] = /http\S+/.exec(await once(context.server.stdout, "data"));
  context.browser = await chromium.launch({ executablePath, args: FLAGS });
});

test.after(async ({ server, browser }) => {
  server.kill();
  await browser?.close();
});

async function openPage({ browser, url }) {
  const page = await browser.newPage();
  // A device's module may have to be compiled first.
  page.setDefaultTimeout(300_000);
  await page.goto(url);
  await page.waitForSelector("#device option", { state: "attached" });
  return page;
}

/** Drops a file on the page, and gives the status once it has played or failed. */
async function drop(page, name, bytes) {
  const dispatch = ([name, bytes]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([Uint8Array.from(bytes)], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  };
  await page.evaluate(dispatch, [name, [...bytes]]);
  await page.waitForSelector("#play:text('Play again')");
  return page.textContent("#status");
}

const pixelsOf = (page) =>
  page.$eval("#picture", (canvas) => [...canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data]);

test("plays each container without cross-origin isolation, and shows load and memory", async (context) => {
  const page = await openPage(context);
  assert.is(await page.evaluate("crossOriginIsolated"), false);
  for (const name of ["plain.m2t", "plain.mkv", "mirrored.mp4"]) {
    assert.is(await drop(page, name, fileBytes(name)), "Ended after 24 frames");
    const [shown, expected] = [await pixelsOf(page), (await framesOf(filePath(name))).at(-1).toRgba()];
    assert.ok(expected.reduce((sum, value, at) => sum + Math.abs(value - shown[at]), 0) / expected.length < 3, name);
  }
  assert.match(await page.textContent("#ram-text"), /^[\d.]+ MB of 60 MB$/);
  assert.ok((await page.$eval("#load", ({ value }) => value)) > 0);
});

test("the overlay marks the blocks at the border", async (context) => {
  const page = await openPage(context);
  await drop(page, "live.hevc", fileBytes("live.hevc"));
  const greenAt = (across) =>
    page.$eval(
      "#picture",
      (canvas, x) => canvas.getContext("2d").getImageData(canvas.width * x, canvas.height * 0.06, 1, 1).data[1],
      across,
    );
  const places = [0.5, 0.95];
  const before = await Promise.all(places.map(greenAt));
  await page.check("#borders");
  await page.waitForSelector("#picture:not([width='72'])");
  const changes = (await Promise.all(places.map(greenAt))).map((green, index) => Math.abs(green - before[index]) > 12);
  assert.equal(changes, [false, true]);
});

test("a device refuses what it cannot take", async (context) => {
  const page = await openPage(context);
  await page.selectOption("#device", "camera-lite");
  assert.match(await drop(page, "deep.hevc", fileBytes("deep.hevc")), /Cannot play: .*10 bits/);
});

test("markup in a file's name or contents shows as text", async (context) => {
  const page = await openPage(context);
  const name = '<img src=x onerror="document.title=1"><b>clip</b>.mp4';
  const bytes = Buffer.from(Buffer.from(fileBytes("avc.mp4")).toString("latin1").replaceAll("avc1", "<hr>"), "latin1");
  assert.match(await drop(page, name, bytes), "<hr>");
  assert.equal([await page.textContent("#name"), await page.locator("img, b, hr").count()], [name, 0]);
});

for (const isIsolated of [false, true]) {
  test(`the library's browser build decodes in a worker, on ${isIsolated ? "two threads when isolated" : "one thread"}`, async ({
    browser,
    url,
  }) => {
    const headers = isIsolated
      ? { "cross-origin-opener-policy": "same-origin", "cross-origin-embedder-policy": "require-corp" }
      : {};
    const worker = `import { decodeFile } from "/dist/browser/index.js";
      const result = { bytes: [] };
      const onEnd = ({ threads }) => { result.threads = threads; };
      for await (const frame of decodeFile("/test/fixtures/files/large.hevc", { threads: 2, onEnd })) {
        result.bytes.push(frame.planes.map(({ data }) => [...data]));
      }
      postMessage(result);`;
    const session = await browser.newContext();
    await session.route(`${url}**`, (route) => {
      const path = new URL(route.request().url()).pathname;
      const made = {
        "/": { body: "", contentType: "text/html" },
        "/worker.js": { body: worker, contentType: "text/javascript" },
      };
      return route
        .fulfill({ headers, ...(made[path] ?? { path: join(ROOT, path) }) })
        .catch(() => route.fulfill({ status: 404 }));
    });
    const page = await session.newPage();
    await page.goto(url);
    const { bytes, threads } = await page.evaluate(`new Promise((resolve, reject) => Object.assign(
      new Worker("/worker.js", { type: "module" }), { onmessage: ({ data }) => resolve(data), onerror: ({ message }) => reject(message) }))`);
    const md5 = createHash("md5").update(Uint8Array.from(bytes.flat(2)));
    assert.equal([md5.digest("hex"), threads], [EXPECTED["large.hevc"].coded, isIsolated ? 2 : 1]);
  });
}

test.run();
