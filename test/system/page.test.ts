import { spawn } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { roundSize } from "../../src/host/device/sizes";
import { halfSampleScene } from "../core/vvc/encode/support";
import { launchChromium, meanDifference, pixelsOf } from "../support/browser";
import { seededRandom } from "../support/core";
import { clipOf, scene, y4mOf } from "../support/encoding";
import { CLI, fileBytes, filePath, framesOf, ROOT, scratchFolder, thimble } from "../support/files";
import { gridImage } from "../support/heif";
import { printed } from "../support/output";

const PHONE = { width: 360, height: 640 };
const PROFILE = join(scratchFolder(), "tight.json");
const OPEN_GOP = readFileSync(join(ROOT, "test/fixtures/hevc/open-gop.hevc"));
/** 12 frames, then 4 that an 8-bit device refuses, then 24. */
const PART_DEEP = Buffer.concat(["live.hevc", "deep.hevc", "plain.hevc"].map(fileBytes));

const budgetOf = (target) => JSON.parse(thimble(["budget", "--target", target, "--json"]).out);
const encoded = (frames, ...flags) => thimble(["encode", "-", "-o", "-", ...flags], { input: y4mOf(frames) }).bytes;

test.before(async (context) => {
  // Each of its modules fits the flash, and the two together do not.
  const flash = budgetOf("stb-hd").flash.bytes - 53 * 1024;
  writeFileSync(PROFILE, JSON.stringify({ version: 1, extends: "stb-hd", budget: { flash }, mips: 1 }));
  context.server = spawn(process.execPath, [CLI, "play", "--target", PROFILE], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  process.once("exit", () => context.server.kill());
  context.url = await printed(context.server, /http\S+(?=\s)/);
  context.browser = await launchChromium();
});

test.after.each(({ browser }) => Promise.all(browser.contexts().map((session) => session.close())));

test.after(async ({ server, browser }) => {
  server.kill();
  await browser?.close();
});

async function openPage({ browser, url }, device, viewport = { width: 900, height: 500 }) {
  const page = await browser.newPage({ viewport });
  page.setDefaultTimeout(60_000);
  await page.goto(url);
  await page.waitForSelector("#device option", { state: "attached" });
  if (device) await page.selectOption("#device", device);
  return page;
}

/** Drops a file on the page, and gives the status once it has played or failed. */
async function drop(page, name, bytes = fileBytes(name)) {
  const dispatch = ([name, bytes]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([Uint8Array.from(bytes)], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  };
  await page.evaluate(dispatch, [name, [...bytes]]);
  await page.waitForSelector("#play:text('Play again')");
  return page.textContent("#status");
}

const atFrame = (page, number, total) => page.waitForSelector(`#position:text-is('Frame ${number} of ${total}')`);
const pictureOf = (page) => pixelsOf(page, "#picture");

async function assertShows(page, frame, { most = 0.01, sdr = false } = {}) {
  const difference = meanDifference((await pictureOf(page)).data, frame.toRgba({ sdr }));
  assert.ok(difference < most, `the pictures differ by ${difference}`);
}

/** Ticks or unticks each layer, and gives the picture that follows. */
async function withLayers(page, ...layers) {
  for (const layer of layers) {
    const before = await page.$eval("#picture", (canvas) => canvas.toDataURL());
    await page.$eval(`#${layer}`, (box) => box.click());
    await page.waitForFunction((url) => document.getElementById("picture").toDataURL() !== url, before, {
      polling: 50,
    });
  }
  return pictureOf(page);
}

test("plays each container without cross-origin isolation, and shows its rate and load", async (context) => {
  const page = await openPage(context, "stb-hd");
  assert.is(await page.evaluate("crossOriginIsolated"), false);
  for (const name of ["plain.m2t", "plain.mkv", "mirrored.mp4"]) {
    assert.is(await drop(page, name), "Ended after 24 frames");
    // The page turns pixels and the library planes, so a turned frame's chroma differs a little.
    await assertShows(page, (await framesOf(filePath(name))).at(-1), {
      most: name.startsWith("mirrored") ? 1.5 : 0.01,
    });
    assert.match(await page.textContent("#format"), "29.97 frames a second");
  }
  assert.match(await page.textContent("#ram-text"), /^[\d.]+ MB of 60 MB$/);
  assert.ok((await page.$eval("#load", ({ value }) => value)) > 0);
});

for (const [name, bytes] of [["edited.mp4"], ["plain.m2t"], ["fields.hevc"], ["open-gop.hevc", OPEN_GOP]]) {
  test(`the bar reaches every frame of ${name}, in any order`, async (context) => {
    const [page, frames] = [await openPage(context), await framesOf(bytes ?? fileBytes(name))];
    await drop(page, name, bytes);
    for (const index of [...frames.keys()].sort((a, b) => ((a * 11) % 29) - ((b * 11) % 29))) {
      await page.fill("#seek", `${index + 1}`);
      await atFrame(page, index + 1, frames.length);
      await assertShows(page, frames[index]);
    }
  });
}

test("buttons and keys step, seek, pause and restart", async (context) => {
  const [page, frames] = [await openPage(context), await framesOf(filePath("plain.mp4"))];
  await drop(page, "plain.mp4");
  const keys = { ArrowLeft: 23, Home: 1, ArrowRight: 2, "Shift+ArrowRight": 24, "Shift+ArrowLeft": 1, End: 24 };
  for (const [action, number] of [...Object.entries(keys), ["#back", 23], ["#step", 24]]) {
    await (action.startsWith("#") ? page.click(action) : page.keyboard.press(action));
    await atFrame(page, number, 24);
    await assertShows(page, frames[number - 1]);
  }
  await page.evaluate(`new MutationObserver(([{ target }], observer) => {
    if (target.textContent !== "Frame 3 of 24") return;
    observer.disconnect();
    document.body.dispatchEvent(new KeyboardEvent("keydown", { key: " ", bubbles: true }));
  }).observe(document.getElementById("position"), { childList: true })`);
  await page.click("#restart");
  await atFrame(page, 3, 24);
  await page.click("#play:text-is('Play')");
  await page.waitForSelector("#status:text('Ended after 24 frames')");
});

test("choosing the same file again plays it", async (context) => {
  const page = await openPage(context);
  for (let round = 0; round < 2; round++) {
    await page.setInputFiles("#file", filePath("live.hevc"));
    // A chooser tells of no change when the input already holds the file.
    assert.equal(await page.$eval("#file", ({ files }) => files.length), 0);
    await page.waitForSelector("#status:text('Ended after 12 frames')");
    await page.click("#back");
    await atFrame(page, 11, 12);
  }
});

test("DSC plays, on a device that has it", async (context) => {
  const [page, bytes] = [await openPage(context), encoded(clipOf(64, 48, 3, scene()), "--codec", "dsc")];
  assert.is(await drop(page, "three.dsc", bytes), "Ended after 3 frames");
  assert.match(await page.textContent("#warnings"), "tight has no DSC decoder, so this plays on");
  await page.keyboard.press("Home");
  await atFrame(page, 1, 3);
  await assertShows(page, (await framesOf(bytes))[0]);
  await page.selectOption("#device", "stb-hd");
  await page.waitForSelector("#status:text('stb-hd has no DSC decoder; these have one')");
});

test("sample aspect is applied, and HDR is tone-mapped", async (context) => {
  const page = await openPage(context);
  const [frame] = clipOf(64, 48, 1, scene(), 10);
  await drop(page, "wide.hevc", encoded([{ ...frame, sampleAspect: { numerator: 3, denominator: 2 } }]));
  const { width, height } = await pictureOf(page);
  assert.equal([width, height], [96, 48]);
  const bytes = encoded([frame], "--colour", "pq");
  const [hdr] = await framesOf(bytes);
  await drop(page, "hdr.hevc", bytes);
  await assertShows(page, hdr, { sdr: true });
  assert.ok(meanDifference(hdr.toRgba(), hdr.toRgba({ sdr: true })) > 5);
});

test("the meters have names, agree with thimble budget, and say over", async (context) => {
  const [page, { flash, ram, lineBuffers }] = [await openPage(context), budgetOf(PROFILE)];
  const held = ({ bytes, limit }) => `${roundSize(bytes)} of ${roundSize(limit)}`;
  await drop(page, "plain.mp4");
  await page.waitForSelector(`#flash-text:text-is('${held(flash)}: over by 53 KB')`);
  assert.equal(
    [await page.textContent("#ram-text"), await page.textContent("#lines-text")],
    [ram, lineBuffers].map(held),
  );
  assert.match(await page.textContent("#load-text"), /% on average: over$/);
  const isRed = (name) => page.getByRole("meter", { name, exact: true }).evaluate(({ value, high }) => value > high);
  assert.equal(await Promise.all(["Load", "RAM", "Flash", "Line buffers"].map(isRed)), [true, false, true, false]);
});

test("a device refuses what it cannot take, and the frames are counted", async (context) => {
  const page = await openPage(context, "camera-lite");
  assert.match(await drop(page, "deep.hevc"), /Cannot play: .*10 bits/);
  assert.is(await drop(page, "part-deep.hevc", PART_DEEP), "Ended after 40 frames");
  await page.fill("#seek", "12");
  await atFrame(page, 12, 40);
  for (const [button, number] of [
    ["#step", 17],
    ["#back", 12],
  ]) {
    await page.click(button);
    await atFrame(page, number, 40);
  }
  assert.is(await page.textContent("#refused"), "camera-lite refused 4 frames.");
});

test("the overlay needs no compiler, and stays on the right frame after a refusal", async (context) => {
  for (const codec of ["hevc", "vvc"])
    assert.ok(readFileSync(join(ROOT, `dist/modules/${codec}-dec.simd.deep.fullChroma.overlay.wasm`)).length > 0);
  const lastWithBlocks = async (name, bytes) => {
    const page = await openPage(context, "camera-lite");
    await drop(page, name, bytes);
    return (await withLayers(page, "blocks")).data;
  };
  assert.is(meanDifference(await lastWithBlocks("part-deep.hevc", PART_DEEP), await lastWithBlocks("plain.hevc")), 0);
});

test("each layer of the overlay shows through all the others", async (context) => {
  const page = await openPage(context);
  const drifting = clipOf(136, 72, 4, halfSampleScene(seededRandom(6)));
  await drop(page, "drifting.vvc", encoded(drifting, "--codec", "vvc", "--qp", "24", "--threads", "1"));
  const layers = ["ctus", "blocks", "borders", "sif"];
  const all = await withLayers(page, ...layers);
  for (const layer of layers) {
    const without = await withLayers(page, layer);
    assert.ok(all.data.filter((value, at) => Math.abs(value - without.data[at]) > 40).length > 200, layer);
    await withLayers(page, layer);
  }
});

test("the overlay covers every tile of a photograph", async (context) => {
  const page = await openPage(context);
  assert.is(await drop(page, "tiled.heic", gridImage(192, 128)), "Ended after 1 frame");
  const { data, width, height } = await withLayers(page, "ctus");
  const isYellowNear = (across, down) => {
    const row = 4 * Math.round(down * height) * width;
    const at = (x) => row + 4 * (Math.round(across * width) + x);
    return [-1, 0].some((x) => data[at(x)] > 200 && data[at(x) + 1] > 160 && data[at(x) + 2] < 70);
  };
  // Each tile is 96 wide, so its CTUs of 64 start again at the middle.
  for (const down of [0.25, 0.75])
    assert.equal(
      [64, 96, 128, 160].map((x) => isYellowNear(x / 192, down)),
      [true, true, false, true],
    );
});

test("on a phone, the first screen says what the page is for, and messages are in view", async (context) => {
  const page = await openPage(context, "camera-lite", PHONE);
  const isInView = async (selector) => {
    const { x, y, width, height } = await page.locator(selector).first().boundingBox();
    return x >= 0 && y >= 0 && x + width <= PHONE.width && y + height <= PHONE.height;
  };
  assert.ok((await isInView("#welcome p")) && (await isInView("#devices dd")));
  assert.match(await page.textContent("#devices"), /camera-lite[^.]+\. Takes HEVC up to 1280x720, 8-bit 4:2:0/);
  await drop(page, "part-deep.hevc", PART_DEEP);
  for (const selector of ["#status", "#refused", "#warnings", "#picture", "#play"])
    assert.ok(await isInView(selector), selector);
  await drop(page, "avc.mp4");
  assert.ok(await isInView("#status.failed"));
  assert.is(await page.evaluate("document.documentElement.scrollWidth"), PHONE.width);
});

test("markup in a file's name or contents shows as text", async (context) => {
  const page = await openPage(context);
  const name = '<img src=x onerror="document.title=1"><b>clip</b>.mp4';
  const bytes = Buffer.from(Buffer.from(fileBytes("avc.mp4")).toString("latin1").replaceAll("avc1", "<hr>"), "latin1");
  assert.match(await drop(page, name, bytes), "<hr>");
  assert.equal([await page.textContent("#name"), await page.locator("img, b, hr").count()], [name, 0]);
});

test.run();
