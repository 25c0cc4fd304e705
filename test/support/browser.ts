import { spawnSync } from "node:child_process";
import { decode } from "fast-png";
import { chromium } from "playwright-core";

const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--use-fake-device-for-media-stream",
  "--use-fake-ui-for-media-stream",
];

export function launchChromium() {
  const executablePath = process.env.CHROMIUM ?? String(spawnSync("which", ["chromium"]).stdout).trim();
  return chromium.launch({ executablePath, args: FLAGS });
}

/** A canvas's size and its RGBA bytes. */
export async function pixelsOf(page, selector = "canvas") {
  const url = await page.$eval(selector, (canvas) => canvas.toDataURL());
  const { width, height, data } = decode(Buffer.from(url.split(",")[1], "base64"));
  return { width, height, data: Buffer.from(data) };
}

export function meanDifference(a, b) {
  return a.length === b.length ? a.reduce((sum, value, at) => sum + Math.abs(value - b[at]), 0) / a.length : Infinity;
}
