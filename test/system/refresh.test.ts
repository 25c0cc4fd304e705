import { test } from "uvu";
import * as assert from "uvu/assert";
import { concatenate, nalUnits } from "../../src/host/stream/nal";
import { encodeClip } from "../support/encoding";
import { assertFfmpegAgrees, ffmpegFrameMd5s, footage } from "../support/ffmpeg";
import { framesOf, md5Of } from "../support/files";

const PERIOD = 6;
const START_CODE = Uint8Array.of(0, 0, 0, 1);

const withoutLastSlice = (unit) => concatenate([...nalUnits(unit)].slice(0, -1).flatMap((nal) => [START_CODE, nal]));

for (const codec of ["hevc", "vvc"]) {
  for (const preset of ["realtime", "balanced"]) {
    test(`${codec} ${preset}: FFmpeg and our decoder are exact within two periods of a join or a loss`, async () => {
      const frames = await footage("foreman_cif.264", 3 * PERIOD + 3, "crop=208:136");
      const encoded = await encodeClip(codec, frames, { preset, refresh: PERIOD, sliceBytes: 200 });
      const { units, pictures } = encoded;
      assertFfmpegAgrees(codec, encoded);
      for (const at of [2, PERIOD, PERIOD + 1]) {
        const expected = pictures.slice(at + 2 * PERIOD - 1).map((picture) => md5Of([picture]));
        for (const damaged of [units.slice(at), units.with(at, withoutLastSlice(units[at]))]) {
          const stream = concatenate(damaged);
          const ours = (await framesOf(stream, { onWarning() {} })).map((frame) => md5Of([frame]));
          assert.equal(ours.slice(-expected.length), expected, `ours, at ${at}`);
          assert.equal(ffmpegFrameMd5s(codec, stream).slice(-expected.length), expected, `FFmpeg, at ${at}`);
        }
      }
    });
  }
}

test.run();
