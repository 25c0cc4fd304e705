import { spawnSync } from "node:child_process";
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { profilePath } from "../support/device";
import { filePath, scratchFolder, thimble } from "../support/files";

const test = suite("the simulator's report in Chromium");
const MARKUP = "<img src=x onerror=alert(1)>&amp;";

test("it draws every frame, stage and region, loads nothing, and shows markup as text", async () => {
  const [input, report] = [`${MARKUP}.hevc`, "report.html"].map((name) => join(scratchFolder(), name));
  copyFileSync(filePath("plain.hevc"), input);
  const target = profilePath({ description: MARKUP, mips: 2 }, "<b>board");
  const figures = JSON.parse(thimble(["simulate", input, "--target", target, "--html", report, "--json"]).out);
  assert.ok(figures.lateFrames > 0);

  const executablePath = process.env.CHROMIUM ?? String(spawnSync("which", ["chromium"]).stdout).trim();
  const browser = await chromium.launch({ executablePath });
  try {
    const page = await browser.newPage();
    const [requests, complaints] = [[], []];
    page.on("request", (request) => requests.push(request.url()));
    page.on("console", (message) => complaints.push(message.text()));
    await page.goto(pathToFileURL(report).href);
    assert.equal([requests.length, complaints], [1, []]);
    assert.is(await page.textContent("h1"), `${MARKUP}.hevc on <b>board`);
    assert.is(await page.textContent("h1 + p"), MARKUP);

    const selectors = ["img, script, b", "svg g", "svg .late", "#stages tbody tr", "#memory tbody tr"];
    const counts = await Promise.all(selectors.map((selector) => page.locator(selector).count()));
    const { frames, lateFrames, stages, regions, perFrame } = figures;
    assert.equal(counts, [0, frames, lateFrames, Object.keys(stages).length, regions.length]);

    const boxOf = (selector) =>
      page
        .locator(selector)
        .first()
        .evaluate((shape) => shape.getBoundingClientRect().toJSON());
    const [floor, deadline, top] = await Promise.all(["line.grid", "line.deadline", "svg g"].map(boxOf));
    const drawnLoad = (floor.y - top.y) / (floor.y - deadline.y);
    assert.ok(Math.abs(drawnLoad / perFrame[0].load - 1) < 0.02, "the first bar is as tall as its load");
  } finally {
    await browser.close();
  }
});

test.run();
