import { suite } from "uvu";
import * as assert from "uvu/assert";
import { filePath, thimble } from "../support/files";

const test = suite("thimble methods");
const distinct = (values) => new Set(values).size;

test("measures every choice of the five methods", () => {
  const { status, out, err } = thimble(["methods", filePath("live.hevc"), "--frames", "2", "--json"]);
  assert.is(status, 0, err);
  const { frames, width, methods } = JSON.parse(out);
  assert.equal([frames, width, Object.values(methods).map((choices) => choices.length)], [2, 72, [4, 3, 6, 5, 8]]);
  for (const { choice, psnr, encoder, decoder } of Object.values(methods).flat())
    assert.ok(psnr > 20 && encoder.instructions > decoder.instructions && decoder.instructions > 72 * 68, choice);

  const { deblocking, filters, sif, borders, link } = methods;
  assert.is(distinct(deblocking.map(({ bits, psnr }) => `${bits} ${psnr}`)), 1);
  assert.ok(deblocking[1].decoder.memoryBytes > deblocking[0].decoder.memoryBytes);
  const [wavefront, edges] = deblocking.slice(2).map(({ decoder }) => decoder);
  assert.ok(edges.stages.deblocking > 1.1 * wavefront.stages.deblocking, "edges reads its samples twice");
  assert.equal(
    [filters[0].decoder.stages.deblocking > 0, filters[2].decoder.stages.SAO < filters[0].decoder.stages.SAO],
    [true, true],
  );
  assert.ok(sif[1].decoder.lineBufferBytes < sif[0].decoder.lineBufferBytes && sif[1].bits > sif[0].bits);
  const [free, top, , , left, both] = sif.map(({ decoder }) => decoder.lineBufferBytes);
  assert.equal([left, both], [free, top], "only the top edge has a line buffer");
  assert.ok(borders[2].decoder.instructions > borders[0].decoder.instructions);
  assert.ok(link[1].psnr > link[7].psnr);
});

test("prints one method as a table, of any kind of picture", () => {
  const { out } = thimble(["methods", filePath("studio.hevc"), "--only", "link"]);
  assert.match(out, /^2 frames of 64x64.*Choice +Bits +PSNR.*--packing spread +[\d,]+ +\d+\.\d\d /s);
  assert.not.match(out, "--sif");
  assert.is(thimble(["methods", filePath("studio.hevc"), "--only", "all"]).status, 2);
});

test.run();
