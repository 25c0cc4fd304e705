// The applications of examples/, built and run against the packed package.
import { spawn } from "node:child_process";
import { copyFileSync, cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { decode } from "fast-png";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { launchChromium, meanDifference, pixelsOf } from "../support/browser";
import { filePath, framesOf, ROOT } from "../support/files";
import { gridImage } from "../support/heif";
import { printed } from "../support/output";
import { packed, projectWith, run } from "../support/package";

const EXAMPLES = ["viewer", "recorder", "thumbnails"];
const STREAMS = {
  "plain.m2t": filePath("plain.m2t"),
  "plain.mkv": filePath("plain.mkv"),
  "deep.hevc": filePath("deep.hevc"),
  "vvc.mp4": join(ROOT, "test/fixtures/released/vvc.mp4"),
};

function toolsOf(name) {
  const { dependencies, devDependencies } = JSON.parse(
    readFileSync(join(ROOT, "examples", name, "package.json"), "utf8"),
  );
  const tools = Object.entries({ ...dependencies, ...devDependencies });
  return tools.filter(([tool]) => !/thimble|dev-server/.test(tool)).map((tool) => tool.join("@"));
}

test.before(async (context) => {
  context.project = projectWith(packed(), ...EXAMPLES.flatMap(toolsOf));
  for (const name of EXAMPLES) {
    const filter = (path) => !/node_modules|dist/.test(path.slice(ROOT.length));
    context[name] = join(context.project, name);
    cpSync(join(ROOT, "examples", name), context[name], { recursive: true, filter });
  }
  mkdirSync(join(context.viewer, "public"));
  for (const [name, path] of Object.entries(STREAMS)) copyFileSync(path, join(context.viewer, "public", name));
  context.browser = await launchChromium();
});

test.after(({ browser }) => browser?.close());

/** Runs one of Vite's servers in a folder while `use` has a page and its address. */
async function withServer({ project, browser }, cwd, args, use) {
  const vite = [join(project, "node_modules/vite/bin/vite.js"), ...args, "--host", "127.0.0.1", "--port", "0"];
  const page = await browser.newPage();
  page.setDefaultTimeout(90_000);
  const server = spawn(process.execPath, vite, {
    cwd,
    env: { ...process.env, NO_COLOR: "1" },
    stdio: ["ignore", "pipe", "inherit"],
  });
  try {
    await use(page, await printed(server, /http\S+\/(?=\s)/));
  } finally {
    server.kill();
    await page.close();
  }
}

async function watchStreams(page, url) {
  for (const [name, path] of Object.entries(STREAMS)) {
    const frames = await framesOf(path);
    await page.goto(`${url}?url=${name}`);
    await page.waitForSelector(`[role=status]:text-is('${frames.length} frames, 0 losses, ended')`);
    assert.ok(meanDifference((await pixelsOf(page)).data, frames.at(-1).toRgba()) < 4, name);
  }
}

/** The modules of which a bundle holds a build. */
function modulesIn(folder) {
  const bundle = readdirSync(folder)
    .map((name) => readFileSync(join(folder, name), "latin1"))
    .join();
  const isBundled = (name) => {
    const chunk = readFileSync(join(ROOT, "dist/browser/builds", name), "utf8");
    return bundle.includes(/[\w+/]{400}/.exec(chunk)[0]);
  };
  const builds = readdirSync(join(ROOT, "dist/browser/builds")).filter((name) => name.endsWith(".wasm.js"));
  return [...new Set(builds.filter(isBundled).map((name) => name.split(".")[0]))].sort();
}

test("the viewer plays under Vite's development server", (context) =>
  withServer(context, context.viewer, [], watchStreams));

test("the viewer plays as Vite builds it, with no encoder", async (context) => {
  run(context.viewer, "npm", "run", "build");
  assert.equal(modulesIn(join(context.viewer, "dist/assets")), ["dsc", "hevc-dec", "vvc-dec"]);
  await withServer(context, context.viewer, ["preview"], watchStreams);
});

test("Vite builds a worker that decodes, and Mediabunny's adapters", async (context) => {
  const folder = join(context.project, "worker");
  cpSync(join(context.viewer, "public"), join(folder, "public"), { recursive: true });
  const files = {
    "index.html": '<script type="module" src="./main.js"></script>',
    "worker.js": `import { decodeFile } from "thimble-codec";
      decodeFile("/plain.mkv").next().then(({ value }) => postMessage(value.width));`,
    "main.js": `import * as bunny from "mediabunny";
      import { ThimbleEncoder } from "thimble-codec/mediabunny";
      bunny.registerEncoder(ThimbleEncoder);
      new Worker(new URL("./worker.js", import.meta.url), { type: "module" }).onmessage = async ({ data }) => {
        const canvas = new OffscreenCanvas(data, 64);
        Object.assign(canvas.getContext("2d"), { fillStyle: "rgb(200 40 90)" }).fillRect(0, 0, data, 64);
        const output = new bunny.Output({ format: new bunny.Mp4OutputFormat(), target: new bunny.BufferTarget() });
        const source = new bunny.CanvasSource(canvas, { codec: "hevc", quality: bunny.QUALITY_HIGH });
        output.addVideoTrack(source);
        await output.start();
        await source.add(0, 0.04);
        await output.finalize();
        document.body.append(Object.assign(document.createElement("p"), { textContent: new Uint8Array(output.target.buffer) }));
      };`,
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  run(folder, join(context.project, "node_modules/.bin/vite"), "build");
  await withServer(context, folder, ["preview"], async (page, url) => {
    await page.goto(url);
    const [frame] = await framesOf(Uint8Array.from((await page.textContent("p")).split(",")));
    assert.ok(meanDifference(frame.toRgba(), Buffer.alloc(4 * 96 * 64, Uint8Array.of(200, 40, 90, 255))) < 2);
  });
});

test("the recorder records a camera as webpack builds it, with no decoder", async (context) => {
  run(context.recorder, "npm", "run", "build");
  assert.equal(modulesIn(join(context.recorder, "dist")), ["dsc", "hevc-enc", "vvc-enc"]);
  await withServer(context, context.recorder, ["preview", "..", "--outDir", "recorder"], async (page, url) => {
    await page.goto(url);
    await page.click("button");
    await page.waitForFunction(() => Number.parseInt(document.querySelector("[role=status]").textContent, 10) >= 8);
    await page.click("button");
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("a")]);
    const frames = await framesOf(await download.path());
    assert.is(await page.textContent("[role=status]"), `${frames.length} frames`);
    // Chromium's stand-in for a camera is mostly green.
    const [red, green, blue] = frames.at(-1).toRgba().subarray(-4);
    assert.ok(frames[0].width === 640 && green > 100 && red < 40 && blue < 40, `${[red, green, blue]}`);
  });
});

test("thumbnails are made of a photograph and of a turned HDR video", async ({ thumbnails }) => {
  writeFileSync(join(thumbnails, "photo.heic"), gridImage(192, 128));
  run(thumbnails, "npm", "start", "--", "photo.heic", filePath("rotated.mov"));
  for (const [name, source, options] of [
    ["photo.heic", join(thumbnails, "photo.heic"), { scale: "320x" }],
    ["rotated.mov", filePath("rotated.mov"), { scale: "x320", start: 0.8008 / 3 }],
  ]) {
    const [frame] = await framesOf(source, options);
    const { data, width } = decode(readFileSync(join(thumbnails, "thumbnails", `${name}.png`)));
    assert.ok(width === frame.width && meanDifference(data, frame.toRgba({ sdr: true })) < 1, name);
  }
});

test.run();
