import { test } from "uvu";
import { controlCases, thinned } from "../support/controls";
import { encodeClip } from "../support/encoding";
import { assertFfmpegAgrees } from "../support/ffmpeg";

for (const codec of ["hevc", "vvc"]) {
  for (const [name, makeFrames, options] of controlCases(codec, 16)) {
    test(`FFmpeg reproduces ${codec} ${name}`, async () => {
      const result = await encodeClip(codec, makeFrames(), options);
      assertFfmpegAgrees(codec, result, options.threads);
      if (!(options.temporalLayers > 1)) return;
      const units = result.units.filter(({ length }) => length > 0);
      assertFfmpegAgrees(codec, thinned(codec, { ...result, units }, options.temporalLayers - 2));
    });
  }
}

test.run();
