// Makes a PNG thumbnail of each photograph (HEIC) and video (MOV, MP4, MKV, TS) that is named.
import { mkdirSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { encode } from "fast-png";
import { decodeFile, describeFile } from "thimble-codec";

const SIDE = 320;
const FOLDER = "thumbnails";

async function thumbnail(path) {
  const { displayWidth, displayHeight, duration = 0 } = await describeFile(path);
  const scale = displayWidth >= displayHeight ? { width: SIDE } : { height: SIDE };
  // A video's first frames are often black. Frames come upright, and `sdr` maps HDR and wide colour for a plain screen.
  for await (const frame of decodeFile(path, { start: duration / 3, scale })) {
    return encode({ width: frame.width, height: frame.height, data: frame.toRgba({ sdr: true }) });
  }
}

const paths = process.argv.slice(2);
if (paths.length === 0) console.error("Usage: npm start -- FILE...");
mkdirSync(FOLDER, { recursive: true });
for (const path of paths) {
  try {
    const name = join(FOLDER, `${basename(path)}.png`);
    writeFileSync(name, await thumbnail(path));
    console.log(name);
  } catch (error) {
    console.error(`${path}: ${error.message}`);
    process.exitCode = 1;
  }
}
