// Codes the data of very plain VVC slices: CTUs of 32, split only at the borders, with few tools.

/** initValue in I and P slices, and shiftIdx. */
const VARIABLES = {
  skip0: [0, 57, 5],
  skip1: [26, 59, 4],
  skip2: [28, 45, 8],
  predMode: [35, 40, 5],
  merge: [26, 21, 4],
  mergeIdx: [34, 20, 4],
  mvdAbove0: [14, 44, 9],
  mvdAbove1: [45, 43, 5],
  mvp: [42, 34, 12],
  amvr: [35, 59, 0],
  precision: [35, 60, 4],
  coded: [6, 5, 4],
  mpm: [45, 36, 6],
  notPlanar: [28, 20, 5],
  chromaMode: [34, 25, 5],
  cbCoded: [12, 25, 5],
  crCoded: [33, 25, 2],
  lumaCoded: [15, 23, 5],
  lastX8: [21, 6, 5],
  lastY8: [6, 6, 5],
  lastX16: [6, 14, 5],
  lastY16: [14, 6, 5],
  lastX32: [14, 29, 4],
  lastY32: [14, 14, 5],
  above1: [25, 0, 9],
  parity: [33, 18, 8],
  above3: [25, 17, 1],
};

/** The arithmetic encoder of H.266 9.3.5. */
class Coder {
  bits = "";
  low = 0;
  range = 510;
  outstanding = 0;
  variables = {};

  constructor(isIntra, qp) {
    for (const [name, [intra, inter, shiftIdx]] of Object.entries(VARIABLES)) {
      const value = isIntra ? intra : inter;
      const state = Math.min(Math.max(((((value >> 3) - 4) * (qp - 16)) >> 1) + (value & 7) * 18 + 1, 1), 127);
      const shift = (shiftIdx >> 2) + 2;
      this.variables[name] = { fast: state << 3, slow: state << 7, shift, slowShift: shift + 3 + (shiftIdx & 3) };
    }
  }

  put(bit) {
    this.bits += `${bit}${`${1 - bit}`.repeat(this.outstanding)}`;
    this.outstanding = 0;
  }

  settle(half) {
    if (this.low >= 2 * half) this.put(1);
    else if (this.low < half) this.put(0);
    else this.outstanding++;
    this.low -= this.low >= 2 * half ? 2 * half : this.low >= half ? half : 0;
  }

  renormalise() {
    for (; this.range < 256; this.range *= 2, this.low *= 2) this.settle(256);
  }

  bin(name, bin) {
    const variable = this.variables[name];
    const probability = variable.slow + 16 * variable.fast;
    const likely = probability >> 14;
    const unlikelyRange = (((this.range >> 5) * ((likely ? 32767 - probability : probability) >> 9)) >> 1) + 4;
    this.range -= unlikelyRange;
    if (bin !== likely) [this.low, this.range] = [this.low + this.range, unlikelyRange];
    variable.fast += ((1023 * bin) >> variable.shift) - (variable.fast >> variable.shift);
    variable.slow += ((16383 * bin) >> variable.slowShift) - (variable.slow >> variable.slowShift);
    this.renormalise();
  }

  bins(values) {
    for (const [name, bin] of Object.entries(values)) this.bin(name, Number(bin));
  }

  bypass(bin) {
    this.low = 2 * this.low + bin * this.range;
    this.settle(512);
  }

  /** end_of_slice_one_bit, with the stop bit. */
  finish() {
    this.low += this.range - 2;
    this.range = 2;
    this.renormalise();
    this.put(this.low >> 9);
    return `${this.bits.slice(1)}${(this.low >> 8) & 1}1`;
  }
}

/** Planar prediction and a DC level from -3 to 3, not 0. */
function writeIntra(coder, size, level) {
  coder.bins({ mpm: 1, notPlanar: 0, chromaMode: 0, cbCoded: 0, crCoded: 0, lumaCoded: 1 });
  coder.bins({ [`lastX${size}`]: 0, [`lastY${size}`]: 0, above1: Math.abs(level) > 1 });
  if (Math.abs(level) > 1) coder.bins({ parity: level & 1, above3: 0 });
  coder.bypass(Number(level < 0));
}

/** "merge" skips with the first candidate. "half" and "quarter" add that much of a sample to the predictor's x. */
function writeInter(coder, mode, skippedNeighbours) {
  coder.bin(`skip${skippedNeighbours}`, Number(mode === "merge"));
  if (mode === "merge") return coder.bin("mergeIdx", 0);
  coder.bins({ predMode: 0, merge: 0, mvdAbove0: 1 });
  coder.bins({ mvdAbove0: 0, mvdAbove1: 0 });
  coder.bypass(0);
  coder.bins({ mvp: 0, amvr: mode === "half" });
  coder.bins(mode === "half" ? { precision: 0, coded: 0 } : { coded: 0 });
}

function unitsOf(x, y, size, width, height) {
  if (x >= width || y >= height) return [];
  if (x + size <= width && y + size <= height) return [{ x, y, size }];
  const half = size / 2;
  return [0, 1, 2, 3].flatMap((i) => unitsOf(x + (i & 1) * half, y + (i >> 1) * half, half, width, height));
}

/** The bits of the CTU rows from `top` to `bottom`. `choose(x, y)` gives a unit's level, or its mode in a P slice. */
export function sliceData({ width, height, qp }, top, bottom, isIntra, choose) {
  const coder = new Coder(isIntra, qp);
  const skipped = [];
  const isSkipped = (x, y) => Number(skipped.some((u) => x >= u.x && x < u.x + u.size && y >= u.y && y < u.y + u.size));
  for (let y = 32 * top; y < 32 * bottom; y += 32) {
    for (let x = 0; x < width; x += 32) {
      for (const unit of unitsOf(x, y, 32, width, height)) {
        const choice = choose(unit.x, unit.y);
        if (isIntra) writeIntra(coder, unit.size, choice);
        else writeInter(coder, choice, isSkipped(unit.x - 1, unit.y) + isSkipped(unit.x, unit.y - 1));
        if (choice === "merge") skipped.push(unit);
      }
    }
  }
  return coder.finish();
}
