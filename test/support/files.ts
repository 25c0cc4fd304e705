import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { decodeFile } from "../../src/host";
import { RawPacker } from "../../src/host/pictures/raw";
import { accessUnits } from "../../src/host/stream/unit-splitter";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const CLI = join(ROOT, "dist/node/cli.js");

export const filePath = (name) => join(ROOT, "test/fixtures/files", name);
export const fileBytes = (name) => new Uint8Array(readFileSync(filePath(name)));

/** FFmpeg's md5 of each file, as coded and as shown. */
export const EXPECTED = Object.fromEntries(
  readFileSync(filePath("manifest.tsv"), "utf8")
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split("\t"))
    .map(([name, , coded, shown]) => [name, { coded, shown }]),
);

export const md5 = (bytes) => createHash("md5").update(bytes).digest("hex");

export function md5Of(frames) {
  const [hash, packer] = [createHash("md5"), new RawPacker()];
  for (const frame of frames) for (const piece of packer.pack(frame)) hash.update(piece);
  return hash.digest("hex");
}

export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

export const framesOf = (source, options = {}) => collect(decodeFile(source, { threads: 1, ...options }));

/** The bytes as a pipe gives them: in order only, and cut anywhere. */
export async function* inPieces(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

export async function unitsOf(name) {
  const units = [];
  const packets = (async function* () {
    yield { data: fileBytes(name) };
  })();
  for await (const { data } of accessUnits("hevc", packets)) units.push(data.slice());
  return units;
}

/** What a promise rejects with. */
export const failureOf = (promise) =>
  promise.then(
    () => Promise.reject(new Error("it should have failed")),
    (error) => error,
  );

/** A new folder, which is removed when the process ends. */
export function scratchFolder() {
  scratchRoot ??= mkdtempSync(join(tmpdir(), "thimble-test-"));
  return mkdtempSync(join(scratchRoot, "folder-"));
}

let scratchRoot: string | undefined;
process.once("exit", () => scratchRoot && rmSync(scratchRoot, { recursive: true, force: true }));

/** Runs the built command. */
export function thimble(args, options = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], { maxBuffer: 1 << 28, ...options });
  return { status, bytes: stdout, out: String(stdout), err: String(stderr) };
}
