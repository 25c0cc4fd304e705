import { test } from "uvu";
import * as assert from "uvu/assert";
import { describeFile } from "../../../src/host";
import { concatenate, nalUnits, toAnnexB } from "../../../src/host/stream/nal";
import { fileBytes, framesOf, md5Of, unitsOf } from "../../support/files";
import { LIVE, LIVE_FRAMES, outcomeOf } from "../../support/muxers";

const REFRESH = await unitsOf("../hevc/refresh.hevc");
const WHOLE = await framesOf(fileBytes("../hevc/refresh.hevc"));
const only = (unit, isKept) => toAnnexB([...nalUnits(unit)].filter((nal) => isKept(nal[0] >> 1)));
const setsOf = (unit) => only(unit, (type) => type >= 32 && type <= 34);
const withoutSei = (units) => units.map((unit) => only(unit, (type) => type !== 39));

function meanError({ planes: [a] }, { planes: [b] }) {
  return a.data.reduce((sum, sample, at) => sum + Math.abs(sample - b.data[at]), 0) / a.data.length;
}

test("a feed with intra refresh and no recovery point is joined at once, concealed, and converges", async () => {
  const { frames } = await outcomeOf(concatenate([setsOf(REFRESH[0]), ...withoutSei(REFRESH.slice(3))]));
  assert.equal([frames.length, frames.every(({ concealed }) => concealed)], [21, true]);
  assert.ok(meanError(frames[20], WHOLE[23]) < meanError(frames[0], WHOLE[3]) / 8);
});

test("an ordinary stream that is joined late still starts at its key frame", async () => {
  const { md5, warnings } = await outcomeOf(concatenate([setsOf(LIVE[0]), ...LIVE.slice(2)]));
  assert.equal([md5, warnings], [md5Of(LIVE_FRAMES.slice(6)), []]);
});

test("the alternative transfer SEI stands above the VUI", async () => {
  const frames = await framesOf(fileBytes("hlg.hevc"));
  assert.equal(
    frames.map(({ colour }) => colour.transfer),
    [18, 18, 18, 18],
  );
  assert.is((await describeFile(fileBytes("hlg.hevc"))).colour.transfer, 18);
});

test.run();
