import { suite } from "uvu";
import * as assert from "uvu/assert";
import { failureOf } from "../../support/files";
import { drawnFrame, samplesIn } from "../../support/frames";

const test = suite("copyTo");
const frame = drawnFrame({ width: 6, height: 4 }, (plane, x, y) => 60 * (plane + 1) + 10 * y + x);

async function copied(options, from = frame) {
  const bytes = new Uint8Array(from.allocationSize(options));
  const layout = await from.copyTo(bytes, options);
  return [[...bytes], layout.flatMap(({ offset, stride }) => [offset, stride])];
}

test("the default is the frame's own planes, with no gaps", async () => {
  assert.equal(await copied(), [[0, 1, 2].flatMap((plane) => samplesIn(frame, plane)), [0, 6, 24, 3, 30, 3]]);
});

test("a rectangle goes where the layout says, and nothing else is written", async () => {
  const layout = [
    { offset: 1, stride: 3 },
    { offset: 8, stride: 1 },
    { offset: 7, stride: 1 },
  ];
  const [bytes] = await copied({ rect: { x: 4, y: 2, width: 2, height: 2 }, layout });
  assert.equal(bytes, [0, 84, 85, 0, 94, 95, 0, 192, 132]);
});

test("NV12 has Cb and Cr in turn", async () => {
  const options = { format: "NV12", rect: { x: 2, width: 3, height: 1 } };
  assert.equal(await copied(options), [
    [62, 63, 64, 121, 181, 122, 182],
    [0, 3, 3, 4],
  ]);
});

test("RGB formats have toRgba's pixels", async () => {
  const rgba = [...frame.toRgba()];
  assert.equal(await copied({ format: "RGBA" }), [rgba, [0, 24]]);
  const [bgrx] = await copied({
    format: "BGRX",
    rect: { x: 2, y: 2, width: 1, height: 2 },
    layout: [{ offset: 0, stride: 5 }],
  });
  assert.equal(
    bgrx,
    [14, 20].flatMap((pixel) => [...[2, 1, 0, 3].map((channel) => rgba[4 * pixel + channel]), 0]),
  );
});

test("other depths and chroma formats are converted", async () => {
  const deep = drawnFrame({ width: 2, height: 2, depth: 10, chromaFormat: 3 }, (plane) => 400 + 40 * plane);
  assert.equal((await copied({ format: "I420" }, deep))[0], [100, 100, 100, 100, 110, 120]);
  const grey = drawnFrame({ width: 1, height: 1, chromaFormat: 0 }, () => 65);
  assert.equal((await copied({ format: "I444P10" }, grey))[0], [4, 1, 0, 2, 0, 2]);
});

test("what cannot be honoured throws, and writes nothing", async () => {
  const plane = (offset, stride) => ({ offset, stride });
  const cases = [
    [{ format: "I420A" }, "NotSupportedError: cannot copy a frame of I420 as I420A"],
    [{ format: "RGBA", colorSpace: "display-p3" }, "NotSupportedError"],
    [{ rect: { x: 1, width: 2, height: 2 } }, "TypeError: rect must start on a chroma sample"],
    [{ rect: { x: 4, width: 4, height: 2 } }, "TypeError: rect must be whole samples within"],
    [{ rect: { width: 0, height: 2 } }, "TypeError: rect"],
    [{ layout: [plane(0, 6)] }, "TypeError: layout must have 3"],
    [{ format: "RGBA", layout: [plane(0, 23)] }, "a stride of at least 24"],
    [{ format: "NV12", layout: [plane(0, 6), plane(23, 6)] }, "layout[1] overlaps layout[0]"],
  ];
  const bytes = new Uint8Array(95);
  for (const [options, message] of cases) {
    assert.throws(
      () => frame.allocationSize(options),
      (error) => String(error).includes(message),
    );
    assert.match(String(await failureOf(frame.copyTo(bytes, options))), message);
  }
  assert.match((await failureOf(frame.copyTo(bytes, { format: "RGBA" }))).message, "holds 95 bytes");
  assert.ok(bytes.every((byte) => byte === 0));
  assert.throws(() => frame.toVideoFrame(), /no VideoFrame here/);
});

test.run();
