import { suite } from "uvu";
import * as assert from "uvu/assert";
import { describeStream } from "../../../src/host/decode/describe";
import { targetFits, whyNotFit } from "../../../src/host/device";
import { ByteReader } from "../../../src/host/io/byte-reader";
import { loadProfile } from "../../../src/host/profiles";
import { devicePath, profilePath } from "../../support/device";
import { filePath, framesOf } from "../../support/files";

const test = suite("which devices a stream fits");

async function needsOf(path) {
  return (await describeStream(await ByteReader.open(path), { onWarning: assert.unreachable }))[1].needs;
}

test("the answer is the module's own, on both sides of each limit", async () => {
  const plain = filePath("plain.hevc");
  const [{ pictures }, { nalBytes }] = [await needsOf(plain), await needsOf(devicePath("grain.hevc"))];
  const sized = (width, height, count) => ({
    "picture.width": width,
    "picture.height": height,
    "picture.count": count,
  });
  const cases = [
    [plain, sized(96, 64, pictures), true],
    [plain, sized(96, 64, pictures - 1), false],
    [plain, sized(96, 192, Math.ceil(pictures / 2)), true],
    [plain, sized(80, 256, 8), false],
    [plain, sized(96, 48, 8), false],
    [plain, { "lineBuffers.width": 96 }, true],
    [plain, { "lineBuffers.width": 95 }, false],
    [filePath("deep.hevc"), {}, false],
    [filePath("deep.hevc"), { "picture.bitDepth": 10 }, true],
    [filePath("studio.hevc"), { "picture.bitDepth": 10 }, false],
    [devicePath("grain.hevc"), { nalBytes }, true],
    [devicePath("grain.hevc"), { nalBytes: nalBytes - 1 }, false],
  ];
  for (const [path, changes, fits] of cases) {
    const target = profilePath(changes);
    const decodes = await framesOf(path, { target }).then(Boolean, () => false);
    const reasons = whyNotFit(loadProfile(target), "hevc-dec", await needsOf(path));
    assert.equal([reasons.length === 0, decodes], [fits, fits], JSON.stringify(changes));
  }
});

test("each shipped target says yes, or why not", async () => {
  const fits = targetFits("hevc-dec", await needsOf(devicePath("full-hd.hevc")));
  const reasons = Object.fromEntries(fits.map(({ target, reasons }) => [target, reasons.join()]));
  assert.equal(
    fits.filter((fit) => fit.fits).map(({ target }) => target),
    ["phone", "stb-hd", "stb-slim", "stb-uhd"],
  );
  assert.match(reasons["camera-lite"], /1920x108\d.*1280x720/);
  assert.match(reasons["display-bridge"], "not hevc-dec");
});

test.run();
