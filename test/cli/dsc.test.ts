import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { encodePpm } from "../../src/host/pictures/ppm";
import { psnr, testFrame } from "../support/dsc";
import { filePath, framesOf, md5Of, scratchFolder, thimble } from "../support/files";

function workspace() {
  const cwd = scratchFolder();
  const path = (name) => join(cwd, name);
  writeFileSync(path("in.ppm"), Buffer.concat(encodePpm(testFrame({ width: 121, height: 60, content: "flat" }))));
  writeFileSync(path("in.mp4"), readFileSync(filePath("plain.mp4")));
  return { cwd, path, run: (words) => thimble(words.split(" "), { cwd }) };
}

test("a picture goes to the link and back, and its PPS can be printed and used again", () => {
  const { path, run } = workspace();
  const made = JSON.parse(run("encode in.ppm -o a.dsc --bpp 12 --slice-width 61 --target display-bridge --json").out);
  assert.ok(made.frames === 1 && made.seconds > 0 && made.memoryBytes <= 512 * 1024 && made.moduleBytes > 0);
  assert.match(run("info a.dsc").out, /slice_width +61\n.*display-bridge +fits/s);
  assert.is(run("decode a.dsc -o out.ppm").status, 0);
  assert.ok(readFileSync(path("out.ppm")).equals(readFileSync(path("in.ppm"))));
  assert.is(run("encode in.ppm -o b.dsc --pps a.dsc").status, 0);
  assert.ok(readFileSync(path("b.dsc")).equals(readFileSync(path("a.dsc"))));
});

test("a video goes to numbered packed files, or down a pipe", async () => {
  const { cwd, path, run } = workspace();
  const source = await framesOf(path("in.mp4"));
  assert.is(run("encode in.mp4 -o link%04d.dsc --packing vertical --recon recon.y4m").status, 0);
  assert.is(readdirSync(cwd).filter((name) => name.endsWith(".dsc")).length, source.length);
  const frames = await framesOf(run("encode in.mp4 -o - --codec dsc --packing vertical").bytes);
  assert.is(frames.length, source.length);
  assert.is(md5Of(await framesOf(path("link0002.dsc"))), md5Of([frames[1]]));
  assert.ok(frames.every((frame, index) => psnr(source[index], frame) > 35));
  const recon = readFileSync(path("recon.y4m"));
  assert.ok(recon.subarray(-frames[0].planes[2].data.length).equals(frames.at(-1).planes[2].data));
});

test("wrong usage exits with 2, a forbidden choice with 1, and neither leaves a file", () => {
  const { cwd, run } = workspace();
  for (const [flags, status, message] of [
    ["--bpp 8.1", 2, "multiple of 1/16"],
    ["--pps in.ppm --vbr", 2, "cannot go with --pps"],
    ["--bpp 5", 1, "at least 6 bits per pixel"],
    ["--pps in.ppm", 1, "must be 128 bytes"],
  ]) {
    const result = run(`encode in.ppm -o out.dsc ${flags}`);
    assert.is(result.status, status, flags);
    assert.match(result.err, message);
  }
  assert.equal(readdirSync(cwd).sort(), ["in.mp4", "in.ppm"]);
});

test("a short file gives its picture, a report and status 1", () => {
  const { path, run } = workspace();
  writeFileSync(path("short.dsc"), run("encode in.ppm -o - --codec dsc").bytes.subarray(0, 2000));
  const { status, err } = run("decode short.dsc -o out.png");
  assert.equal([status, existsSync(path("out.png"))], [1, true]);
  assert.match(err, "ends early");
});

test.run();
