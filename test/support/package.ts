// The package as a user gets it, outside the checkout.
import { spawnSync } from "node:child_process";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as assert from "uvu/assert";
import { ROOT, scratchFolder } from "./files";

export function run(cwd, program, ...args) {
  const { status, stdout, stderr } = spawnSync(program, args, { cwd, encoding: "utf8" });
  assert.is(status, 0, `${program} ${args.join(" ")}\n${stdout}${stderr}`);
  return stdout.trim();
}

let tarball: string | undefined;

export function packed() {
  if (tarball) return tarball;
  const folder = scratchFolder();
  run(ROOT, "npm", "pack", "--ignore-scripts", "--pack-destination", folder);
  tarball = join(folder, readdirSync(folder)[0]);
  return tarball;
}

/** A new project, after `npm install` with these arguments. */
export function projectWith(...args) {
  const folder = scratchFolder();
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  run(folder, "npm", "install", "--prefer-offline", "--no-audit", ...args);
  return folder;
}
