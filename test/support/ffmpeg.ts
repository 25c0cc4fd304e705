// FFmpeg as the judge of what the encoders write, and as the source of footage. For system tests only.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import * as assert from "uvu/assert";
import { copyFrame } from "../../src/host/frame";
import { ByteReader } from "../../src/host/io/byte-reader";
import { readY4m } from "../../src/host/pictures/y4m";
import { md5Of } from "./files";

function ffmpeg(words, input) {
  const options = { input, maxBuffer: 1 << 28 };
  const { status, stdout, stderr } = spawnSync("ffmpeg", ["-v", "error", "-threads", "1", ...words], options);
  assert.equal([status, String(stderr)], [0, ""]);
  return stdout;
}

/** FFmpeg checks the picture hashes, which cover the padding too. With several threads it follows the entry points. */
export function assertFfmpegAgrees(codec, { stream, pictures }, threads = 1) {
  const decoding = `-threads ${threads} -thread_type slice -err_detect crccheck+explode -f ${codec} -i -`;
  const md5 = ffmpeg(`${decoding} -fps_mode passthrough -f md5 -`.split(" "), stream);
  assert.is(String(md5).trim(), `MD5=${md5Of(pictures)}`);
}

/** The md5 of each frame that FFmpeg gets from a stream that may be damaged. */
export function ffmpegFrameMd5s(codec, stream) {
  const words = `-v quiet -threads 1 -flags +output_corrupt -f ${codec} -i - -fps_mode passthrough -f framemd5 -`;
  const { stdout } = spawnSync("ffmpeg", words.split(" "), { input: stream });
  return String(stdout).match(/\b[0-9a-f]{32}$/gm) ?? [];
}

export async function footage(name, count, filter = "null") {
  const input = join(process.env.THIMBLE_DATA, "raw", name);
  const output = `-frames:v ${count} -vf ${filter} -strict -1 -f yuv4mpegpipe -`;
  const y4m = ffmpeg(["-r", "30", "-i", input, ...output.split(" ")]);
  const frames = [];
  for await (const frame of readY4m(await ByteReader.open(y4m))) frames.push(copyFrame(frame));
  return frames;
}
