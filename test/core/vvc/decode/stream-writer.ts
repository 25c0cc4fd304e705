// Writes very plain VVC streams, as lists of NAL units, so that a test can state each oddity exactly.

import { se, u, ue } from "../filter/aps-writer";
import { sliceData } from "./slice-writer";

export const Nal = {
  Trail: 0,
  Stsa: 1,
  Rasl: 3,
  Idr: 8,
  Cra: 9,
  Gdr: 10,
  Sps: 15,
  Pps: 16,
  Header: 19,
  End: 21,
  Sei: 23,
};
const SIF_UUID = [...Buffer.from("7468696d626c4e538946b31c5ad20e71", "hex")];

const align = (bits) => bits.padEnd(Math.ceil(bits.length / 8) * 8, "0");
const flag = (value) => u(1, Number(value));

export function nalUnit(type, bits, temporalId = 0, layer = 0) {
  const bytes = [layer, (type << 3) | (temporalId + 1)];
  for (const byte of (align(bits).match(/.{8}/g) ?? []).map((text) => Number.parseInt(text, 2))) {
    if (byte <= 3 && bytes.at(-1) === 0 && bytes.at(-2) === 0) bytes.push(3);
    bytes.push(byte);
  }
  return Buffer.from([0, 0, 1, ...bytes]);
}

export const typeOf = (unit) => unit[4] >> 3;

export function declaration(policy, edges, { version = 1, uuid = SIF_UUID, size = 19 } = {}) {
  const payload = [...uuid, version, policy, edges].slice(0, size);
  return nalUnit(Nal.Sei, `${[5, size, ...payload].map((byte) => u(8, byte)).join("")}1`);
}

function sps({ width, height, bitDepth, reorder, cropRight, amvr, chromaLocation }) {
  const profile = `${u(7, 1)}0${u(8, 51)}10${align("000").slice(2)}${u(8, 0)}${u(8, 0)}`;
  const window = cropRight ? `1${ue(0)}${ue(cropRight / 2)}${ue(0)}${ue(0)}` : "0";
  const bits = [
    `${u(8, 0)}${u(3, 1)}${u(2, 1)}${u(2, 0)}1${profile}`, // two sublayers, 4:2:0, CTUs of 32
    `10${ue(width)}${ue(height)}${window}0${ue(bitDepth - 8)}00${u(4, 4)}0${u(4, 0)}`, // GDR, 8 bits of POC
    `0${ue(reorder + 2)}${ue(reorder)}${ue(0)}`, // the DPB
    `${ue(1)}0${ue(2)}${ue(0)}0${ue(2)}${ue(0)}`, // no split but at the borders
    `00001${se(0)}${ue(0)}${ue(0)}${ue(1)}`, // no transform tools, chroma QP as luma
    `00000001${ue(0)}`, // no filters, weights or lists
    `00${flag(amvr)}0000${ue(0)}00000${ue(0)}`, // of the inter tools, AMVR alone
    "000011000000000", // no intra or quantization tools, no timing
  ].join("");
  if (chromaLocation === undefined) return `${bits}001`;
  return `${align(`${bits}1${ue(1)}`)}${align(`10000001${ue(chromaLocation)}1`)}01`;
}

function pps({ width, height, qp, slicePerRow }) {
  const [columns, rows] = [width, height].map((size) => Math.ceil(size / 32));
  const slices = `${u(2, 0)}${ue(0)}${ue(0)}${ue(columns - 1)}${ue(rows - 1)}0${ue(rows - 1)}${rows > 2 ? "0" : ""}`;
  const partition = slicePerRow ? `00${slices}${ue(1)}${ue(0)}0` : "10";
  const tools = `0${ue(0)}${ue(0)}0000${se(qp - 26)}00101${slicePerRow ? "0000" : ""}000`;
  return `${u(11, 0)}${ue(width)}${ue(height)}000${partition}${tools}1`;
}

const LEVELS = [3, -2, 1, -3, 2, -1, 3];

export class Writer {
  constructor(format = {}) {
    this.format = { width: 96, height: 64, bitDepth: 8, reorder: 0, qp: 51, amvr: true, ...format };
  }

  parameterSets() {
    return [nalUnit(Nal.Sps, sps(this.format)), nalUnit(Nal.Pps, pps(this.format))];
  }

  /** `reference` is the POC that a P picture predicts from, and `kept` those that it holds for later pictures. */
  picture(type, poc, { reference, kept = [], temporalId = 0, recovery = 0, choose } = {}) {
    const isIntra = reference === undefined;
    const entry = type >= Nal.Idr ? `10${flag(type === Nal.Gdr)}` : "00";
    const order = `${ue(0)}${u(8, poc & 255)}${type === Nal.Gdr ? ue(recovery) : ""}`;
    const header = `${entry}${isIntra ? "0" : "10"}${order}${isIntra ? "" : "1"}`;
    const pocs = isIntra ? kept : [reference, ...kept];
    const steps = pocs.map((other, index) => other - (pocs[index - 1] ?? poc));
    const lists = `${ue(pocs.length)}${steps.map((step) => ue(Math.abs(step) - 1) + flag(step < 0)).join("")}${ue(0)}`;
    const rest = [
      isIntra ? "" : ue(1),
      type >= Nal.Idr ? "0" : "",
      type === Nal.Idr ? "" : lists,
      !isIntra && pocs.length > 1 ? "0" : "",
      `${se(0)}1`,
    ].join("");
    const byDefault = (x, y) => (isIntra ? LEVELS[((x + 3 * y) / 8 + poc) % 7] : x === 0 ? "quarter" : "merge");
    const slice = (start, top, bottom) =>
      nalUnit(
        type,
        align(start + rest) + sliceData(this.format, top, bottom, isIntra, choose ?? byDefault),
        temporalId,
      );
    const rows = Math.ceil(this.format.height / 32);
    if (!this.format.slicePerRow) return [slice(`1${header}`, 0, rows)];
    const slices = Array.from({ length: rows }, (_, row) =>
      slice(`0${u(Math.ceil(Math.log2(rows)), row)}`, row, row + 1),
    );
    return [nalUnit(Nal.Header, `${header}1`, temporalId), ...slices];
  }

  /** A random access picture with its parameter sets, then P pictures that each predict from the one before. */
  lowDelay(count, type = Nal.Idr, firstPoc = 0) {
    const later = Array.from({ length: count - 1 }, (_, i) =>
      this.picture(Nal.Trail, firstPoc + i + 1, { reference: firstPoc + i }),
    );
    return [[...this.parameterSets(), ...this.picture(type, firstPoc)], ...later];
  }
}
