// H.266 8.8.3 over a whole picture, written for plainness: what the CTU pipeline must equal.

import { CHROMA, clip, INTRA, LUMA, PALETTE, sees, times } from "./scene";

// biome-ignore format: Table 43
const TC = [...times(18, () => 0), 3, 4, 4, 4, 4, 5, 5, 5, 5, 7, 7, 8, 9, 10, 10, 11, 13, 14, 15, 17, 19, 21, 24, 25,
  29, 33, 36, 41, 45, 51, 57, 64, 71, 80, 89, 100, 112, 125, 141, 157, 177, 198, 222, 250, 280, 314, 352, 395];
const BETA = [...times(16, () => 0), ...times(13, (step) => 6 + step), ...times(35, (step) => 20 + 2 * step)];
const LONG_WEIGHTS = { 3: [53, 32, 11], 5: [58, 45, 32, 19, 6], 7: [59, 50, 41, 32, 23, 14, 5] };
const LONG_LIMITS = { 3: [6, 4, 2], 5: [6, 5, 4, 3, 2], 7: [6, 5, 4, 3, 2, 1, 1] };
/** The weights in refMiddle of a side's samples, by its own length and the other side's. */
const MIDDLE = {
  35: "2222",
  53: "2222",
  37: "332",
  73: "2111111",
  55: "22211",
  57: "221111",
  75: "221111",
  77: "2111111",
};

/** The coding unit, transform block and motion at each 4 by 4 of luma. */
function blockMap(scene, components) {
  const cells = [];
  for (const unit of scene.ctus.flatMap((ctu) => ctu.units)) {
    for (const block of unit.blocks.filter((each) => each.components & components)) {
      for (let y = (block.y + 3) & ~3; y < block.y + block.height; y += 4) {
        for (let x = (block.x + 3) & ~3; x < block.x + block.width; x += 4) {
          const cell = (offset) => Math.floor(offset / unit.cell);
          const motion = unit.motion?.[unit.cell ? cell(y - unit.y) * cell(unit.width) + cell(x - unit.x) : 0];
          cells[(y / 4) * (scene.width / 4) + x / 4] = { unit, block, motion: (motion ?? []).filter(Boolean) };
        }
      }
    }
  }
  return (x, y) => cells[(y / 4) * (scene.width / 4) + x / 4];
}

function motionStrength(p, q) {
  const close = (a, b) => a.picture === b.picture && Math.abs(a.x - b.x) < 8 && Math.abs(a.y - b.y) < 8;
  const matches = (others) => p.motion.every((each, index) => close(each, others[index]));
  if (p.unit.mode !== q.unit.mode || p.motion.length !== q.motion.length) return 1;
  return matches(q.motion) || matches([...q.motion].reverse()) ? 0 : 1;
}

function transformStrength(p, q, component) {
  if (p.unit.bdpcm && q.unit.bdpcm) return 0;
  if ([p, q].some(({ unit }) => unit.mode === INTRA || unit.ciip)) return 2;
  return [p, q].some(({ block }) => (block.coded >> component) & 1 || (component && block.joint)) ? 1 : 0;
}

function lumaEdge(p, q, position, place, side) {
  const hasSubblocks = ({ unit }) => unit.kind === "affine" || unit.kind === "sbtmvp";
  const isSubblockEdge = hasSubblocks(q) && (position - q.unit[place]) % 8 === 0;
  const qp = (p.unit.qps[0] + q.unit.qps[0] + 1) >> 1;
  if (p.block === q.block) {
    const length = Math.min(position - q.block[place], q.block[place] + q.block[side] - position, 12) / 4;
    return { qp, strength: isSubblockEdge ? motionStrength(p, q) : 0, lengths: [length, length] };
  }
  const length = (each) => (each.block[side] < 32 ? 3 : hasSubblocks(each) ? 5 : 7);
  return {
    qp,
    strength: transformStrength(p, q, 0) || (p.unit !== q.unit || isSubblockEdge ? motionStrength(p, q) : 0),
    lengths: Math.min(p.block[side], q.block[side]) <= 4 ? [1, 1] : [length(p), length(q)],
  };
}

function chromaEdge(p, q, component, side, shift) {
  const large = Math.min(p.block[side], q.block[side]) >> shift >= 8;
  const strength = p.block === q.block ? 0 : transformStrength(p, q, component);
  const qp = ({ unit, block }) => unit.qps[block.joint === 2 ? 3 : component];
  return {
    qp: (qp(p) + qp(q) + 1) >> 1,
    strength: large || strength === 2 ? strength : 0,
    lengths: large ? [3, 3] : [1, 1],
  };
}

/** Every segment with a boundary strength, of both directions. */
export function segmentsOf(scene) {
  const segments = [];
  scene.planes.forEach((plane, component) => {
    const blockAt = blockMap(scene, component ? CHROMA : LUMA);
    for (const vertical of [true, false]) {
      const [place, side, shift] = vertical ? ["x", "width", plane.shiftX] : ["y", "height", plane.shiftY];
      for (let y = 0; y < scene.height; y += 4) {
        for (let x = 0; x < scene.width; x += 4) {
          const [position, px, py] = vertical ? [x, x - 4, y] : [y, x, y - 4];
          const { slice } = scene.ctuAt(x, y);
          if (!slice.deblocked || !sees(scene, x, y, px, py) || !sees(scene, px, py, x, y)) continue;
          if (component && (position >> shift) % 8) continue;
          const [p, q] = [blockAt(px, py), blockAt(x, y)];
          const edge = component ? chromaEdge(p, q, component, side, shift) : lumaEdge(p, q, position, place, side);
          if (!vertical && y % scene.ctb === 0) edge.lengths[0] = Math.min(edge.lengths[0], component ? 1 : 3);
          const kept = [p, q].map(({ unit }) => unit.mode === PALETTE);
          if (edge.strength) segments.push({ ...edge, x, y, vertical, component, slice, kept });
        }
      }
    }
  });
  return segments;
}

const curvature = (side, from = 0) => Math.abs(side[from] - 2 * side[from + 1] + side[from + 2]);
const weighted = (weights, side) => [...weights].reduce((sum, weight, index) => sum + weight * side[index], 0);
const toward = (sample, target, limit) => clip(sample - limit, sample + limit, target);

function isSmooth([p, q], beta, tc) {
  const slope = Math.abs(p[3] - p[0]) + Math.abs(q[3] - q[0]);
  return (
    2 * (curvature(p) + curvature(q)) < beta >> 2 && slope < beta >> 3 && Math.abs(p[0] - q[0]) < (5 * tc + 1) >> 1
  );
}

function suitsLongFilter(line, lengths, beta, tc) {
  let [curve, slope] = [0, 0];
  line.forEach((side, index) => {
    const length = lengths[index];
    const near = Math.abs(side[3] - side[0]) + (length === 7 ? Math.abs(side[4] - side[5] - side[6] + side[7]) : 0);
    curve += length > 3 ? (curvature(side) + curvature(side, 3) + 1) >> 1 : curvature(side);
    slope += length > 3 ? (near + Math.abs(side[3] - side[length]) + 1) >> 1 : near;
  });
  return 2 * curve < beta >> 4 && slope < (3 * beta) >> 5 && Math.abs(line[0][0] - line[1][0]) < (5 * tc + 1) >> 1;
}

/** Each filter takes its own side, the other side and its side's index, and returns the samples that it changes. */
function lumaFilter(ends, lengths, beta, tc) {
  if (Math.max(...lengths) > 3 && ends.every((line) => suitsLongFilter(line, lengths, beta, tc))) {
    return (own, other, index) => {
      const [length, facing] = [lengths[index], lengths[1 - index]];
      const middle =
        (weighted(MIDDLE[`${length}${facing}`], own) + weighted(MIDDLE[`${facing}${length}`], other) + 8) >> 4;
      const outer = (own[length] + own[length - 1] + 1) >> 1;
      return LONG_WEIGHTS[length].map((weight, at) =>
        toward(own[at], (middle * weight + outer * (64 - weight) + 32) >> 6, (tc * LONG_LIMITS[length][at]) >> 1),
      );
    };
  }
  const curves = [0, 1].map((index) => curvature(ends[0][index]) + curvature(ends[1][index]));
  if (curves[0] + curves[1] >= beta) return () => [];
  if (lengths[0] > 2 && ends.every((line) => isSmooth(line, beta, tc))) {
    const taps = [
      ["221", "21"],
      ["222", "2"],
      ["1132", "1"],
    ];
    return (own, other) =>
      taps.map(([a, b], at) => toward(own[at], (weighted(a, own) + weighted(b, other) + 4) >> 3, (3 - at) * tc));
  }
  return (own, other, index) => {
    const [p, q] = index ? [other, own] : [own, other];
    const step = (9 * (q[0] - p[0]) - 3 * (q[1] - p[1]) + 8) >> 4;
    if (Math.abs(step) >= 10 * tc) return [];
    const delta = clip(-tc, tc, step) * (index ? -1 : 1);
    if (lengths[0] === 1 || curves[index] >= (beta + (beta >> 1)) >> 3) return [own[0] + delta];
    return [own[0] + delta, own[1] + clip(-(tc >> 1), tc >> 1, (((own[2] + own[0] + 1) >> 1) - own[1] + delta) >> 1)];
  };
}

function chromaFilter(ends, lengths, beta, tc) {
  if (lengths[1] === 3 && ends.every((line) => isSmooth(line, beta, tc))) {
    const taps = [
      ["2111", "111"],
      ["1212", "11"],
      ["1123", "1"],
    ];
    return (own, other, index) =>
      taps
        .slice(0, lengths[index])
        .map(([a, b], at) => toward(own[at], (weighted(a, own) + weighted(b, other) + 4) >> 3, tc));
  }
  return (own, other, index) => {
    const [p, q] = index ? [other, own] : [own, other];
    return [own[0] + clip(-tc, tc, (4 * (q[0] - p[0]) + p[1] - q[1] + 4) >> 3) * (index ? -1 : 1)];
  };
}

/** Filters the segments in order. The decisions read `judged`, which only a wrong decoder keeps apart from `planes`. */
export function deblock(scene, planes, segments, judged = planes) {
  for (const { x, y, vertical, component, slice, kept, qp, strength, lengths } of segments) {
    const { width, shiftX, shiftY } = scene.planes[component];
    const [across, along, count] = vertical ? [1, width, 4 >> shiftY] : [width, 1, 4 >> shiftX];
    const first = (y >> shiftY) * width + (x >> shiftX);
    const place = (line, index, at) => first + line * along + (index ? at : -1 - at) * across;
    const readable = (index) => (component && lengths[index] < lengths[1] ? 1 : 7);
    const read = (from, line) =>
      times(2, (index) => times(8, (at) => from[component][place(line, index, Math.min(at, readable(index)))]));
    const ends = [read(judged, 0), read(judged, count - 1)];
    const level = (ends[0][0][0] + ends[0][1][0] + ends[1][0][0] + ends[1][1][0]) >> 2;
    const offset = component ? 0 : (scene.ladf.findLast(([bound], index) => !index || level > bound)?.[1] ?? 0);
    const beta = BETA[clip(0, 63, qp + offset + slice.beta[component])] << (scene.bitDepth - 8);
    const tc10 = TC[clip(0, 65, qp + offset + 2 * (strength - 1) + slice.tc[component])];
    const filter = (component ? chromaFilter : lumaFilter)(
      ends,
      lengths,
      beta,
      Math.round(tc10 / 2 ** (10 - scene.bitDepth)),
    );
    for (let line = 0; line < count; line++) {
      const sides = read(planes, line);
      for (const index of [0, 1].filter((each) => !kept[each])) {
        filter(sides[index], sides[1 - index], index).forEach((sample, at) => {
          planes[component][place(line, index, at)] = clip(0, (1 << scene.bitDepth) - 1, sample);
        });
      }
    }
  }
}
