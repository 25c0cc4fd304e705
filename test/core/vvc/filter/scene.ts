// Random pictures for the loop filters: blocky samples, and the coding units, slices and parameters that go with them.

import { seededRandom } from "../../../support/core";

export const [INTER, INTRA, IBC, PALETTE] = [0, 1, 2, 3];
export const [LUMA, CHROMA] = [1, 2];
export const clip = (low, high, value) => Math.min(Math.max(value, low), high);
export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** One slice of no coding units, with flat samples and SAO and ALF off. */
export function emptyScene({ width, height, ctb = 32, chromaFormat = 0, bitDepth = 8 }) {
  const planes = times(chromaFormat ? 3 : 1, (component) => {
    const shiftX = component && chromaFormat < 3 ? 1 : 0;
    const shiftY = component && chromaFormat < 2 ? 1 : 0;
    const size = { width: width >> shiftX, height: height >> shiftY };
    return { ...size, shiftX, shiftY, samples: new Int32Array(size.width * size.height) };
  });
  const slice = { index: 0, subpicture: 0, leavesSubpicture: true, deblocked: true, beta: [0, 0, 0], tc: [0, 0, 0] };
  const columns = Math.ceil(width / ctb);
  const ctus = times(columns * Math.ceil(height / ctb), (index) => ({
    x: (index % columns) * ctb,
    y: Math.floor(index / columns) * ctb,
    tile: 0,
    slice,
    units: [],
    sao: times(3, () => ({ type: 0, choice: 0, offsets: [0, 0, 0, 0] })),
    alf: [0, 0, 0, 0, 0],
  }));
  const ctuAt = (x, y) => ctus[Math.floor(y / ctb) * columns + Math.floor(x / ctb)];
  const borders = { acrossSlices: true, acrossTiles: true, virtualColumns: [], virtualRows: [] };
  return { width, height, ctb, chromaFormat, bitDepth, planes, ctus, ctuAt, ...borders, ladf: [], alfSets: [] };
}

function randomMotion(random) {
  const list = () => ({ picture: 1 + random(2), refIdx: random(2), x: random(12) - 6, y: random(10) - 5 });
  return [
    [list(), null],
    [null, list()],
    [list(), list()],
  ][random(3)];
}

/** A coding unit's transform units. The uncoded part of a subblock transform is there too, marked as implied. */
function transformUnits(unit, limit, random) {
  const { x, y, width, height, components, mode } = unit;
  const make = (area, parts = components) => {
    const joint = parts & CHROMA && !random(4) ? 1 + random(3) : 0;
    return { ...area, components: parts, joint, coded: random(2) | [2 * random(4), 2, 6, 4][joint] };
  };
  const tiles = (across, down, parts) =>
    times((width / across) * (height / down), (index) =>
      make(
        {
          x: x + ((index * across) % width),
          y: y + Math.floor((index * across) / width) * down,
          width: across,
          height: down,
        },
        parts,
      ),
    );
  const whole = () => tiles(Math.min(width, limit), Math.min(height, limit), components);
  const implied = (block) => ({ ...block, coded: 0, joint: 0, implied: true });
  if (mode === PALETTE || (mode !== INTRA && !unit.ciip && random(2))) return whole().map(implied);
  if (Math.max(width, height) > limit || unit.bdpcm || unit.ciip || !(components & LUMA) || random(2)) return whole();
  const horizontal = random(2);
  if (mode === INTRA && width * height > 32) {
    const luma = tiles(horizontal ? width : width / 4, horizontal ? height / 4 : height, LUMA);
    return components & CHROMA ? [...luma, make({ x, y, width, height }, CHROMA)] : luma;
  }
  const [place, side] = horizontal ? ["y", "height"] : ["x", "width"];
  if (mode !== INTER || unit[side] < 8) return whole();
  const second = random(2);
  const codedSize = unit[side] / (unit[side] > 8 && random(2) ? 4 : 2);
  const firstSize = second ? unit[side] - codedSize : codedSize;
  const halves = [
    make({ x, y, width, height, [side]: firstSize }),
    make({ x, y, width, height, [place]: unit[place] + firstSize, [side]: unit[side] - firstSize }),
  ];
  unit.sbt = { horizontal, second };
  return halves.map((half, index) => (index === second ? half : implied(half)));
}

function codingUnit(scene, area, components, intraOnly, random) {
  const { width, height } = area;
  const small = Math.max(width, height) <= 32;
  const inter = !intraOnly && width * height > 16 && random(4);
  const other = [INTRA, INTRA, INTRA, IBC, PALETTE][random(small && components & LUMA ? 5 : 1)];
  const unit = { ...area, components, mode: inter ? INTER : other, qps: times(4, () => 28 + random(24)) };
  unit.bdpcm = unit.mode === INTRA && small && !random(3);
  if (unit.mode === IBC) unit.motion = [[{ picture: 0, refIdx: -1, x: -64 - 16 * random(2), y: 0 }, null]];
  if (unit.mode === INTER) {
    unit.kind = Math.min(width, height) < 8 ? "" : ["", "", "", "ciip", "affine", "sbtmvp", "gpm"][random(7)];
    unit.ciip = unit.kind === "ciip";
    unit.cell = { affine: 4, gpm: 4, sbtmvp: 8 }[unit.kind];
    const choices = times(2, () => randomMotion(random));
    unit.motion = times(unit.cell ? (width * height) / unit.cell ** 2 : 1, () => choices[random(2)]);
  }
  unit.blocks = transformUnits(unit, Math.min(scene.ctb, 64), random);
  return unit;
}

function codingTree(scene, area, components, intraOnly, random) {
  const { x, y, width, height } = area;
  if (x >= scene.width || y >= scene.height) return [];
  const descend = (parts, kind = components, intra = intraOnly) =>
    parts.flatMap((part) => codingTree(scene, part, kind, intra, random));
  if (x + width > scene.width || y + height > scene.height || (width > 64 && random(4))) {
    const half = width / 2;
    return descend(times(4, (at) => ({ x: x + (at & 1) * half, y: y + (at >> 1) * half, width: half, height: half })));
  }
  if (components === LUMA + CHROMA && width <= 64 && Math.min(width, height) >= 8 && !random(16)) {
    return [...descend([area], LUMA, true), ...descend([area], CHROMA, true)];
  }
  const [place, side] = random(2) ? ["y", "height"] : ["x", "width"];
  const quarters = random(3)
    ? [
        [0, 2],
        [2, 2],
      ]
    : [
        [0, 1],
        [1, 2],
        [3, 1],
      ];
  const quarter = area[side] / 4;
  if (width > 64 || quarter * quarters[0][1] < (components & LUMA ? 4 : 8) || !random(4)) {
    return [codingUnit(scene, area, components, intraOnly, random)];
  }
  return descend(
    quarters.map(([at, size]) => ({ ...area, [place]: area[place] + at * quarter, [side]: size * quarter })),
  );
}

/** Flat, rough or, now and then, at the ends of the range; with a small step at each block. */
function paint(scene, unit, random) {
  const peak = (1 << scene.bitDepth) - 1;
  scene.planes.forEach((plane, component) => {
    if (!(unit.components & (component ? CHROMA : LUMA))) return;
    const level = random(12) ? (120 + random(12)) << (scene.bitDepth - 8) : peak * random(2);
    const noise = [1, 1, 2, 4, 12, random(3) ? 30 : 2 * peak][random(6)];
    for (let y = unit.y >> plane.shiftY; y < (unit.y + unit.height) >> plane.shiftY; y++) {
      for (let x = unit.x >> plane.shiftX; x < (unit.x + unit.width) >> plane.shiftX; x++) {
        plane.samples[y * plane.width + x] = clip(0, peak, level + random(noise) - (noise >> 1));
      }
    }
  });
}

/** Three tiles by two at most, in runs that make slices; or each a subpicture. */
function partition(scene, random) {
  const cuts = (size, count) => times(count, () => scene.ctb * (1 + random(Math.ceil(size / scene.ctb))));
  const [columnCuts, rowCuts] = [cuts(scene.width, 2), cuts(scene.height, 1)];
  const subpictures = !random(3);
  let slice = null;
  const slices = times(6, (index) => {
    if (slice && !subpictures && random(2)) return slice;
    const offsets = () => times(3, () => 2 * random(9) - 8);
    const place = { index, subpicture: subpictures ? index : 0, leavesSubpicture: random(2) > 0 };
    slice = { ...place, deblocked: random(6) > 0, beta: offsets(), tc: offsets() };
    return slice;
  });
  for (const ctu of scene.ctus) {
    ctu.tile = 3 * rowCuts.filter((cut) => cut <= ctu.y).length + columnCuts.filter((cut) => cut <= ctu.x).length;
    ctu.slice = slices[ctu.tile];
  }
  const boundaries = (size) => times(random(2) * random(4), () => 8 + 8 * random(size / 8 - 1));
  scene.acrossSlices = random(2) > 0;
  scene.acrossTiles = random(3) > 0;
  scene.virtualColumns = boundaries(scene.width);
  scene.virtualRows = boundaries(scene.height);
}

function alfSet(clipped, extreme, random) {
  const filter = (taps) => ({
    coefficients: times(taps, () => (extreme ? [-128, 127][random(2)] : random(31) - 12)),
    clips: times(taps, () => (clipped ? random(4) : 0)),
  });
  const cross = () => times(4, () => times(7, () => ((1 << random(8)) >> 1) * (1 - 2 * random(2))));
  const luma = times(25, () => filter(12));
  return { luma, map: times(25, () => random(25)), chroma: times(8, () => filter(6)), cross: [cross(), cross()] };
}

export function randomScene(seed, format, { partitioned = false } = {}) {
  const random = seededRandom(seed);
  const scene = emptyScene(format);
  if (partitioned) partition(scene, random);
  if (!random(3)) scene.ladf = times(3, (index) => [(60 * index) << (scene.bitDepth - 8), random(21) - 10]);
  scene.alfSets = times(4, (index) => alfSet(index & 1, index > 1, random));
  for (const ctu of scene.ctus) {
    const area = { x: ctu.x, y: ctu.y, width: scene.ctb, height: scene.ctb };
    ctu.units = codingTree(scene, area, scene.chromaFormat ? LUMA + CHROMA : LUMA, false, random);
    for (const unit of ctu.units) paint(scene, unit, random);
    ctu.sao = times(3, () => {
      const type = [0, 1, 2, 2][random(4)];
      const offsets = times(4, (index) => (type === 1 ? random(15) - 7 : random(8) * (index < 2 ? 1 : -1)));
      return { type, choice: type === 1 ? [14, 15, 30][random(3)] : random(4), offsets };
    });
    const choices = [random(2) ? 16 + random(4) : random(16), random(32), random(32), random(16), random(16)];
    ctu.alf = choices.map((choice, part) => (random(4) && (!part || scene.chromaFormat) ? 1 + choice : 0));
  }
  return scene;
}

/** Whether the filters of the CTU at one luma position may read the sample at another. */
export function sees(scene, x, y, otherX, otherY) {
  if (otherX < 0 || otherY < 0 || otherX >= scene.width || otherY >= scene.height) return false;
  if (scene.virtualColumns.some((at) => x < at !== otherX < at)) return false;
  if (scene.virtualRows.some((at) => y < at !== otherY < at)) return false;
  const [own, other] = [scene.ctuAt(x, y), scene.ctuAt(otherX, otherY)];
  return (
    (scene.acrossSlices || own.slice === other.slice) &&
    (scene.acrossTiles || own.tile === other.tile) &&
    (own.slice.leavesSubpicture || own.slice.subpicture === other.slice.subpicture)
  );
}
