import { spawnSync } from "node:child_process";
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
  const { text, ...size } = await page.$eval(selector, (canvas) => {
    const { width, height } = canvas;
    const { data } = canvas.getContext("2d").getImageData(0, 0, width, height);
    return {
      width,
      height,
      text: btoa(
        new Array(data.length)
          .fill(0)
          .map((_, at) => String.fromCharCode(data[at]))
          .join(""),
      ),
    };
  });
  return { ...size, data: Buffer.from(text, "base64") };
}

export function meanDifference(a, b) {
  return a.length === b.length ? a.reduce((sum, value, at) => sum + Math.abs(value - b[at]), 0) / a.length : Infinity;
}
