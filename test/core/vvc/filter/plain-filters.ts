// SAO (H.266 8.8.4) and ALF (8.8.5) over a whole picture, a sample at a time: what the CTU pipeline must equal.

import { deblock, segmentsOf } from "./plain-deblocking";
import { clip, sees, times } from "./scene";

const EDGE_STEPS = [
  [1, 0],
  [0, 1],
  [1, 1],
  [-1, 1],
];
// biome-ignore format: the lower half of each diamond
const LUMA_TAPS = [[0, 3], [1, 2], [0, 2], [-1, 2], [2, 1], [1, 1], [0, 1], [-1, 1], [-2, 1], [3, 0], [2, 0], [1, 0]];
const CHROMA_TAPS = [2, 5, 6, 7, 10, 11].map((tap) => LUMA_TAPS[tap]);
// biome-ignore format: in the order of the coefficients
const CROSS_TAPS = [[0, -1], [-1, 0], [1, 0], [-1, 1], [0, 1], [1, 1], [0, 2]];
const TURNS = [([x, y]) => [x, y], ([x, y]) => [y, x], ([x, y]) => [-x, y], ([x, y]) => [y, -x]];

export const samplesOf = (scene) => scene.planes.map((plane) => plane.samples.slice());

function eachSample(scene, visit) {
  scene.planes.forEach((plane, component) => {
    for (let y = 0; y < plane.height; y++) {
      for (let x = 0; x < plane.width; x++)
        visit(plane, component, x, y, scene.ctuAt(x << plane.shiftX, y << plane.shiftY));
    }
  });
}

/** `mistake` makes it wrong at CTU borders, by "skipping" or "substituting", or wrong by working "in place". */
export function sao(scene, source, mistake = "") {
  const result = mistake === "in place" ? source : source.map((samples) => samples.slice());
  eachSample(scene, ({ width, shiftX, shiftY }, component, x, y, ctu) => {
    const { type, choice, offsets } = ctu.sao[component];
    const sample = source[component][y * width + x];
    let offset = type === 1 ? (offsets[((sample >> (scene.bitDepth - 5)) - choice) & 31] ?? 0) : 0;
    if (type === 2) {
      let shape = 2;
      for (const sign of [-1, 1]) {
        const [otherX, otherY] = [x + sign * EDGE_STEPS[choice][0], y + sign * EDGE_STEPS[choice][1]];
        if (!sees(scene, x << shiftX, y << shiftY, otherX << shiftX, otherY << shiftY)) return;
        const leavesCtu = scene.ctuAt(otherX << shiftX, otherY << shiftY) !== ctu;
        if (leavesCtu && mistake === "skipping") return;
        if (!leavesCtu || mistake !== "substituting")
          shape += Math.sign(sample - source[component][otherY * width + otherX]);
      }
      offset = [offsets[0], offsets[1], 0, offsets[2], offsets[3]][shape];
    }
    result[component][y * width + x] = clip(0, (1 << scene.bitDepth) - 1, sample + offset);
  });
  return result;
}

/** Reads round the sample at (x, y). What is out of its sight is replaced by the nearest sample that is not. */
function readerAt(scene, source, component, x, y) {
  const { width, shiftX, shiftY } = scene.planes[component];
  const visible = (otherX, otherY) => sees(scene, x << shiftX, y << shiftY, otherX << shiftX, otherY << shiftY);
  const clear = visible(x - 6, y - 6) && visible(x + 6, y + 6);
  return (dx, dy) => {
    while (!clear && !visible(x, y + dy)) dy -= Math.sign(dy);
    while (!clear && (!visible(x + dx, y) || (dx * dy > 0 && !visible(x + dx, y + dy)))) dx -= Math.sign(dx);
    return source[component][(y + dy) * width + x + dx];
  };
}

/** The first and the last row that row `y` may read, relative to it, between ALF's virtual boundaries. */
function rowsInReach(y, ctbHeight, trailing) {
  const below = (y + trailing) % ctbHeight;
  return [-below, ctbHeight - 1 - below];
}

function classify(scene, source, left, top) {
  const read = readerAt(scene, source, 0, left, top);
  const [first, last] = rowsInReach(top, scene.ctb, 4);
  const [vertical, horizontal, falling, rising] = [1, 0, 2, 3].map((direction) => {
    const [dx, dy] = EDGE_STEPS[direction];
    let sum = 0;
    for (let y = Math.max(-2, first); y <= Math.min(5, last); y++) {
      for (let x = -2 + (y & 1); x < 6; x += 2) {
        sum += Math.abs(2 * read(x, y) - read(x - dx, Math.max(y - dy, first)) - read(x + dx, Math.min(y + dy, last)));
      }
    }
    return sum;
  });
  const axes = [Math.max(vertical, horizontal), Math.min(vertical, horizontal)];
  const diagonals = [Math.max(falling, rising), Math.min(falling, rising)];
  const axial = diagonals[0] * axes[1] <= axes[0] * diagonals[1];
  const [high, low] = axial ? axes : diagonals;
  const strength = 2 * high > 9 * low ? 2 : high > 2 * low ? 1 : 0;
  const activity = Math.min(((vertical + horizontal) * (first > -2 || last < 5 ? 3 : 2)) >> (scene.bitDepth - 1), 15);
  const kind = Number("0122222333333334"[activity]) + 5 * (strength && strength + 2 * Number(axial));
  return { kind, turn: TURNS[2 * Number(falling <= rising) + Number(vertical <= horizontal)] };
}

function diamond(scene, read, taps, filter, [first, last]) {
  const reach = Math.min(-first, last);
  const centre = read(0, 0);
  let sum = 0;
  taps.forEach(([dx, dy], tap) => {
    const limit = 1 << (scene.bitDepth - [0, 3, 5, 7][filter.clips[tap]]);
    const rows = clip(-reach, reach, dy);
    sum +=
      filter.coefficients[tap] *
      (clip(-limit, limit, read(dx, rows) - centre) + clip(-limit, limit, read(-dx, -rows) - centre));
  });
  return reach ? (sum + 64) >> 7 : (sum + 512) >> 10;
}

function crossCorrection(scene, source, x, y, coefficients) {
  const [first, last] = rowsInReach(y, scene.ctb, 4);
  if (scene.chromaFormat > 1 && first > -2) return 0;
  const reach = Math.min(-first, last);
  const read = readerAt(scene, source, 0, x, y);
  const sum = CROSS_TAPS.reduce(
    (total, [dx, dy], tap) => total + coefficients[tap] * (read(dx, clip(-reach, reach, dy)) - read(0, 0)),
    0,
  );
  return clip(-(1 << (scene.bitDepth - 1)), (1 << (scene.bitDepth - 1)) - 1, (sum + 64) >> 7);
}

/** `fixedSets` are the sixteen that need no APS. */
export function alf(scene, source, fixedSets) {
  const result = source.map((samples) => samples.slice());
  const classes = [];
  const add = (samples, at, change) => {
    samples[at] = clip(0, (1 << scene.bitDepth) - 1, samples[at] + change);
  };
  eachSample(scene, ({ width, shiftX, shiftY }, component, x, y, ctu) => {
    const choice = ctu.alf[component] - 1;
    const cross = component ? ctu.alf[component + 2] - 1 : -1;
    const read = readerAt(scene, source, component, x, y);
    if (choice >= 0 && !component) {
      if (x % 4 === 0 && y % 4 === 0) classes[x >> 2] = classify(scene, source, x, y);
      const { kind, turn } = classes[x >> 2];
      const set = fixedSets[choice] ?? scene.alfSets[choice - 16];
      add(
        result[0],
        y * width + x,
        diamond(scene, read, LUMA_TAPS.map(turn), set.luma[set.map[kind]], rowsInReach(y, scene.ctb, 4)),
      );
    } else if (choice >= 0) {
      const filter = scene.alfSets[choice >> 3].chroma[choice & 7];
      add(
        result[component],
        y * width + x,
        diamond(scene, read, CHROMA_TAPS, filter, rowsInReach(y, scene.ctb >> shiftY, 2)),
      );
    }
    if (cross < 0) return;
    const coefficients = scene.alfSets[cross >> 2].cross[component - 1][cross & 3];
    add(result[component], y * width + x, crossCorrection(scene, source, x << shiftX, y << shiftY, coefficients));
  });
  return result;
}

/** The tables themselves are facts, which the conformance streams check. */
export function readFixedSets(core) {
  const signed = new Int8Array(core.u8.buffer, core.FIXED_COEFFICIENTS.value);
  const luma = times(64, (index) => ({
    coefficients: signed.slice(12 * index, 12 * index + 12),
    clips: times(12, () => 0),
  }));
  return times(16, (set) => ({ luma, map: times(25, (kind) => core.u8[core.FIXED_SETS.value + 25 * set + kind]) }));
}

export function deblocked(scene) {
  const planes = samplesOf(scene);
  deblock(scene, planes, segmentsOf(scene));
  return planes;
}

export const filtered = (scene, fixedSets) => alf(scene, sao(scene, deblocked(scene)), fixedSets);
