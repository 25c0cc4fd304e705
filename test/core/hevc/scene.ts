// Random blocky pictures with their blocks, slices, tiles and SAO parameters.
import { seededRandom } from "../../support/core";

function makeBlocks(scene, ctu, x, y, log2Size, random) {
  const size = 1 << log2Size;
  if (x >= scene.width || y >= scene.height) return [];
  if (log2Size > 3 && (x + size > scene.width || y + size > scene.height || random(4) > 0)) {
    return [0, 1, 2, 3].flatMap((child) =>
      makeBlocks(scene, ctu, x + ((child & 1) * size) / 2, y + ((child >> 1) * size) / 2, log2Size - 1, random),
    );
  }
  const flags = { isIntra: random(3) === 0, isCoded: random(3) === 0, isUnfiltered: random(12) === 0 };
  return [{ ctu, x, y, log2Size, ...flags, qp: 24 + random(24), mv: random(8), level: 110 + random(24) }];
}

function makeSao(random) {
  const type = random(3);
  const offsets = [1, 1, -1, -1].map((sign) => sign * random(8));
  return { type, offsets, variant: type === 1 ? 12 + random(6) : random(4) };
}

function makeCtus(scene, hasTiles, random) {
  const [columns, rows] = [scene.width, scene.height].map((length) => Math.ceil(length / (1 << scene.log2CtbSize)));
  const spans = (count) => {
    const cut = 1 + random(count - 1);
    return hasTiles
      ? [
          [0, cut],
          [cut, count],
        ]
      : [[0, count]];
  };
  const across = spans(columns);
  const tiles = spans(rows).flatMap(([top, bottom]) => across.map(([left, right]) => ({ left, right, top, bottom })));
  const ctus = [];
  for (const tile of tiles) {
    for (let row = tile.top; row < tile.bottom; row++) {
      for (let column = tile.left; column < tile.right; column++) {
        const order = ctus.length;
        const fresh = {
          firstCtu: order,
          isOpen: random(2) === 0,
          isDeblocked: random(6) > 0,
          betaOffset: random(7) - 3,
          tcOffset: random(7) - 3,
        };
        const ctu = { column, row, order, tile, slice: order > 0 && random(4) > 0 ? ctus.at(-1).slice : fresh };
        ctu.sao = [0, 1, 2].map(() => makeSao(random));
        ctu.blocks = makeBlocks(
          scene,
          ctu,
          column << scene.log2CtbSize,
          row << scene.log2CtbSize,
          scene.log2CtbSize,
          random,
        );
        ctus.push(ctu);
      }
    }
  }
  return ctus;
}

export function makeScene(seed, { log2CtbSize, format, depth, hasTiles = false }) {
  const random = seededRandom(seed);
  const [width, height] = [0, 0].map(() => (2 << log2CtbSize) + 8 + 8 * random(6));
  const scene = { width, height, log2CtbSize, format, depth, opensTiles: random(3) > 0 };
  scene.ctus = makeCtus(scene, hasTiles, random);
  const grid = [];
  for (const block of scene.ctus.flatMap(({ blocks }) => blocks)) {
    const cells = 1 << (block.log2Size - 3);
    for (let at = 0; at < cells * cells; at++)
      grid[(block.y / 8 + Math.floor(at / cells)) * 64 + block.x / 8 + (at % cells)] = block;
  }
  scene.blockAt = (x, y) => grid[(y >> 3) * 64 + (x >> 3)];
  scene.planes = (format === 0 ? [0] : [0, 1, 2]).map((cIdx) => {
    const [shiftX, shiftY] = [Number(cIdx > 0 && format < 3), Number(cIdx > 0 && format < 2)];
    const plane = { isLuma: cIdx === 0, shiftX, shiftY, width: width >> shiftX, height: height >> shiftY };
    plane.samples = Uint16Array.from({ length: plane.width * plane.height }, (_, at) => {
      const { level } = scene.blockAt((at % plane.width) << shiftX, Math.floor(at / plane.width) << shiftY);
      return (level << (depth - 8)) + random(3 << (depth - 8));
    });
    return plane;
  });
  return scene;
}
