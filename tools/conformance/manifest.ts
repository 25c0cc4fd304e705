import { existsSync, readFileSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import { UsageError } from "../../src/cli/support/command";
import { CORRECTIONS, type Correction } from "./corrections";

const MANIFEST = "manifest.tsv";

export interface Entry {
  /** As the manifest spells it. */
  name: string;
  path: string;
  md5: string;
  /** A VVC stream that is decoded as an output layer set. */
  isMultiLayer: boolean;
  /** Whether the manifest says that it is 4:2:0 at 10 bits. */
  isMain10: boolean;
  correction?: Correction;
}

/** The manifest in a folder, or in the one above it. */
function findManifest(folder: string): string {
  const path = [join(folder, MANIFEST), join(dirname(folder), MANIFEST)].find(existsSync);
  if (!path) throw new UsageError(`there is no ${MANIFEST} in ${folder} or in the folder above it`);
  return path;
}

/**
 * The streams that a manifest lists within a folder. It is tab-separated under a line of column names: `file`, `md5`
 * (or `decoded_md5`), and optionally `codec`, `profile` and `pix_fmt`.
 */
export function readManifest(given: string): Entry[] {
  const isFile = given.endsWith(".tsv");
  const folder = isFile ? dirname(resolve(given)) : resolve(given);
  const manifest = isFile ? resolve(given) : findManifest(folder);
  const lines = readFileSync(manifest, "utf8").trim().split(/\r?\n/);
  const [names, ...rows] = lines.map((line) => line.split("\t"));
  if (!names.includes("file") || !names.some((name) => name.endsWith("md5"))) {
    throw new UsageError(`${manifest} needs the columns file and md5`);
  }
  return rows
    .map((cells): Record<string, string> => Object.fromEntries(names.map((name, index) => [name, cells[index]])))
    .filter(({ file, codec = "dsc" }) => file && ["hevc", "vvc", "dsc"].includes(codec))
    .map(({ file, md5, decoded_md5, profile = "", pix_fmt }) => ({
      name: file,
      path: resolve(dirname(manifest), file),
      md5: md5 ?? decoded_md5,
      isMain10: pix_fmt === "yuv420p10le",
      correction: CORRECTIONS[md5],
      isMultiLayer: profile.startsWith("Multilayer"),
    }))
    .filter(({ path }) => isFile || path.startsWith(folder + sep));
}
