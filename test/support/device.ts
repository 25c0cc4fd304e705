import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadProfile } from "../../src/host/profiles";
import { ROOT, scratchFolder } from "./files";

export const devicePath = (name) => join(ROOT, "test/fixtures/device", name);

/** A small device whose features are those of builds that come with the package. */
const SMALL = {
  version: 1,
  modules: ["hevc-dec"],
  picture: { width: 320, height: 256, count: 8 },
  nalBytes: "64 KB",
  simd: true,
  budget: { flash: "1 MB", ram: "16 MB" },
};

/** Writes the small device's profile with some changes, each by its dotted path, and gives the file's path. */
export function profilePath(changes = {}, name = "board") {
  const fields = structuredClone(SMALL);
  for (const [path, value] of Object.entries(changes)) {
    const [group, member] = path.split(".");
    fields[group] = member ? { ...fields[group], [member]: value } : value;
  }
  const file = join(scratchFolder(), `${name}.json`);
  writeFileSync(file, JSON.stringify(fields));
  return file;
}

export const profileWith = (changes) => loadProfile(profilePath(changes));

/** A file under $THIMBLE_DATA, with what its manifest says of it. */
export function dataFile(name) {
  const folder = process.env.THIMBLE_DATA;
  const rows = readFileSync(join(folder, "manifest.tsv"), "utf8")
    .split("\n")
    .map((line) => line.split("\t"));
  const row = rows.find(([file]) => file === name);
  const cell = (column) => row[rows[0].indexOf(column)];
  return { path: join(folder, name), md5: cell("md5"), bitDepth: Number(/p(\d+)le/.exec(cell("pix_fmt"))?.[1] ?? 8) };
}

/** A profile with these and `edges` takes a build that comes with the package, which saves a compile. */
export const SHIPPED_WITH_EDGES = { "picture.bitDepth": 10, "picture.chromaFormat": "4:4:4", layers: 2 };
