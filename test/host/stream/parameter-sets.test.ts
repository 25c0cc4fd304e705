import { test } from "uvu";
import * as assert from "uvu/assert";
import { nalUnits, toAnnexB } from "../../../src/host/stream/nal";
import { ParameterSetLog } from "../../../src/host/stream/parameter-sets";

const [SLICE, SPS, PPS, PICTURE_HEADER] = [0, 15, 16, 19];
const nal = (type, payload) => Uint8Array.of(0, (type << 3) | 1, payload);

test("a build that takes over gets the parameter sets, and then the picture header in force", () => {
  const log = new ParameterSetLog("vvc");
  log.note(toAnnexB([nal(SPS, 1), nal(PPS, 2), nal(PICTURE_HEADER, 3), nal(SLICE, 4)]));
  log.note(toAnnexB([nal(PPS, 5), nal(PICTURE_HEADER, 6), nal(SLICE, 7)]));
  assert.equal([...nalUnits(log.toAnnexB())], [nal(SPS, 1), nal(PPS, 2), nal(PPS, 5), nal(PICTURE_HEADER, 6)]);
});

test.run();
