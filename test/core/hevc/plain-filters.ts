// HEVC's in-loop filters over a whole picture at a time, as the standard states them, to hold the CTU pipeline against.

const BETAS = Array.from({ length: 52 }, (_, q) => (q < 16 ? 0 : q < 29 ? q - 10 : 2 * q - 38));
const TCS = [
  ...Array(18).fill(0),
  ...Array(9).fill(1),
  2,
  2,
  2,
  2,
  3,
  3,
  3,
  3,
  4,
  4,
  4,
  5,
  5,
  6,
  6,
  7,
  8,
  9,
  10,
  11,
  13,
  14,
  16,
  18,
  20,
  22,
  24,
];
const CHROMA_QPS = [29, 30, 31, 32, 33, 33, 34, 34, 35, 35, 36, 36, 37, 37];
const clip3 = (low, high, value) => Math.min(Math.max(value, low), high);

function isClosed(scene, a, b) {
  if (a.tile !== b.tile && !scene.opensTiles) return true;
  return a.slice !== b.slice && !(a.order > b.order ? a : b).slice.isOpen;
}

function strength(scene, p, q) {
  if (p === q || !q.ctu.slice.isDeblocked || isClosed(scene, p.ctu, q.ctu)) return 0;
  if (p.isIntra || q.isIntra) return 2;
  return Number(p.isCoded || q.isCoded || Math.abs(p.mv - q.mv) >= 4);
}

/** `lines` holds p3 to q3 of four lines, and `seen` the same samples as the decisions are to see them. */
function filterLuma(lines, seen, beta, tc, peak) {
  const bend = (line, first, step) => Math.abs(line[first] - 2 * line[first + step] + line[first + 2 * step]);
  const [dp, dq] = [
    [3, -1],
    [4, 1],
  ].map((side) => bend(seen[0], ...side) + bend(seen[3], ...side));
  if (dp + dq >= beta) return lines;
  const isStrong = [seen[0], seen[3]].every(
    (s) =>
      2 * (bend(s, 3, -1) + bend(s, 4, 1)) < beta >> 2 &&
      Math.abs(s[0] - s[3]) + Math.abs(s[7] - s[4]) < beta >> 3 &&
      Math.abs(s[3] - s[4]) < (5 * tc + 1) >> 1,
  );
  const strong = ([p3, p2, p1, p0, q0, q1]) => [
    p3,
    (2 * p3 + 3 * p2 + p1 + p0 + q0 + 4) >> 3,
    (p2 + p1 + p0 + q0 + 2) >> 2,
    (p2 + 2 * p1 + 2 * p0 + 2 * q0 + q1 + 4) >> 3,
  ];
  const weak = ([p3, p2, p1, p0], delta, bends) => {
    const second = clip3(-(tc >> 1), tc >> 1, (((p2 + p0 + 1) >> 1) - p1 + delta) >> 1);
    return [p3, p2, bends < (beta + (beta >> 1)) >> 3 ? p1 + second : p1, p0 + delta];
  };
  return lines.map((s) => {
    const mirrored = s.toReversed();
    if (isStrong)
      return [...strong(s), ...strong(mirrored).reverse()].map((value, at) =>
        clip3(s[at] - 2 * tc, s[at] + 2 * tc, value),
      );
    const step = (9 * (s[4] - s[3]) - 3 * (s[5] - s[2]) + 8) >> 4;
    if (Math.abs(step) >= 10 * tc) return s;
    const delta = clip3(-tc, tc, step);
    return [...weak(s, delta, dp), ...weak(mirrored, -delta, dq).reverse()].map((value) => clip3(0, peak, value));
  });
}

function filterChroma(lines, tc, peak) {
  return lines.map((s) => {
    const delta = clip3(-tc, tc, (4 * (s[4] - s[3]) + s[2] - s[5] + 4) >> 3);
    return s.with(3, clip3(0, peak, s[3] + delta)).with(4, clip3(0, peak, s[4] - delta));
  });
}

function deblock(scene, plane, isVertical, decideOn, shuffle) {
  const { samples, width, height, shiftX, shiftY, isLuma } = plane;
  const scale = scene.depth - 8;
  const segments = [];
  for (let y = isVertical ? 0 : 8; y < height; y += isVertical ? 4 : 8) {
    for (let x = isVertical ? 8 : 0; x < width; x += isVertical ? 8 : 4) segments.push([x, y]);
  }
  for (const [x, y] of shuffle(segments)) {
    const q = scene.blockAt(x << shiftX, y << shiftY);
    const p = scene.blockAt((x << shiftX) - Number(isVertical), (y << shiftY) - Number(!isVertical));
    const bS = strength(scene, p, q);
    if (bS < (isLuma ? 1 : 2)) continue;
    const qp = (p.qp + q.qp + 1) >> 1;
    const mapped = isLuma || scene.format !== 1 || qp < 30 ? qp : (CHROMA_QPS[qp - 30] ?? qp - 6);
    const tc = TCS[clip3(0, 53, mapped + 2 * (bS - 1) + 2 * q.ctu.slice.tcOffset)] << scale;
    const beta = BETAS[clip3(0, 51, qp + 2 * q.ctu.slice.betaOffset)] << scale;
    const index = (line, at) => (isVertical ? (y + line) * width + x + at - 4 : (y + at - 4) * width + x + line);
    const read = (from) => [0, 1, 2, 3].map((line) => Array.from({ length: 8 }, (_, at) => from[index(line, at)]));
    const peak = 2 ** scene.depth - 1;
    const lines = isLuma
      ? filterLuma(read(samples), read(decideOn), beta, tc, peak)
      : filterChroma(read(samples), tc, peak);
    for (const [line, values] of lines.entries()) {
      for (const [at, value] of values.entries()) if (!(at < 4 ? p : q).isUnfiltered) samples[index(line, at)] = value;
    }
  }
}

function offset(scene, plane, cIdx, mutant) {
  const { samples, width, height, shiftX, shiftY } = plane;
  const before = mutant === "SAO in place" ? samples : samples.slice();
  for (let at = 0; at < samples.length; at++) {
    const [x, y, c] = [at % width, Math.floor(at / width), before[at]];
    const { ctu, isUnfiltered } = scene.blockAt(x << shiftX, y << shiftY);
    const { type, variant, offsets } = ctu.sao[cIdx];
    if (type === 0 || isUnfiltered) continue;
    let change = offsets[((c >> (scene.depth - 5)) - variant) & 31] ?? 0;
    if (type === 2) {
      const [dx, dy] = [
        [1, 0],
        [0, 1],
        [1, 1],
        [1, -1],
      ][variant];
      const signs = [1, -1].map((side) => {
        const [xN, yN] = [x + side * dx, y + side * dy];
        if (xN < 0 || yN < 0 || xN >= width || yN >= height) return Number.NaN;
        const other = scene.blockAt(xN << shiftX, yN << shiftY).ctu;
        const isShut = isClosed(scene, ctu, other) || (mutant === "SAO within the CTU" && other !== ctu);
        return isShut ? Number.NaN : Math.sign(c - before[yN * width + xN]);
      });
      change = [offsets[0], offsets[1], 0, offsets[2], offsets[3]][2 + signs[0] + signs[1]] ?? 0;
    }
    samples[at] = clip3(0, 2 ** scene.depth - 1, c + change);
  }
}

export const MUTANTS = ["horizontal edges first", "joint decisions", "SAO in place", "SAO within the CTU"];

/** The filtered planes of a scene. `shuffle` orders the segments of one direction. */
export function filterWholePicture(scene, { mutant = "", shuffle = (segments) => segments } = {}) {
  return scene.planes.map((original, cIdx) => {
    const plane = { ...original, samples: original.samples.slice() };
    for (const isVertical of mutant === "horizontal edges first" ? [false, true] : [true, false]) {
      deblock(scene, plane, isVertical, mutant === "joint decisions" ? original.samples : plane.samples, shuffle);
    }
    offset(scene, plane, cIdx, mutant);
    return plane.samples;
  });
}
