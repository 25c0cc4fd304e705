// From HDR and wide gamuts to BT.709 or sRGB. Shadows are shown as if HDR's reference white, 203 cd/m2 (BT.2408), were
// the target's white. Brighter light is compressed more and more, so that the highlights keep their detail.
import { clip3 } from "../base/math";
import { mixLines } from "./kernels/lines";
import { Matrix } from "./kernels/matrix";
import { applyCurve, applyGain, LAST_ENTRY, TABLE_BYTES } from "./kernels/tone";
import { toneTables } from "./memory";
import { Mapping, matrix, source, target } from "./records";

const enum Primaries {
  Bt709 = 1,
  Bt2020 = 9,
  DciP3 = 11,
  DisplayP3 = 12,
}

const enum Transfer {
  Bt709 = 1,
  Linear = 8,
  Srgb = 13,
  Pq = 16,
  Hlg = 18,
}

const enum Table {
  ToLight,
  HlgDisplay,
  Highlights,
  ToSignal,
}

// In cd/m2. Light is held as a fraction of PQ's greatest.
const PQ_PEAK: f32 = 10000;
const USUAL_PEAK: i32 = 1000;
const REFERENCE_WHITE: i32 = 203;

// BT.2100, tables 4 and 5.
const M1: f32 = 0.1593017578125;
const M2: f32 = 78.84375;
const C1: f32 = 0.8359375;
const C2: f32 = 18.8515625;
const C3: f32 = 18.6875;
const HLG_A: f32 = 0.17883277;
const HLG_B: f32 = 0.28466892;
const HLG_C: f32 = 0.55991073;
const HLG_GAMMA: f32 = 1.2;

/** What the tables were made for. They cost more than a small picture does. */
let tabledSource: i32 = 0;
let tabledTarget: i32 = 0;
let tabledPeak: i32 = 0;

function pqToLight(signal: f32): f32 {
  const power = Mathf.pow(signal, 1 / M2);
  return Mathf.pow(max<f32>(power - C1, 0) / (C2 - C3 * power), 1 / M1);
}

/** An SDR source with a camera's curve is read by the target's, so that only its gamut changes. */
function toLight(signal: f32, transfer: i32): f32 {
  if (transfer === Transfer.Pq) return pqToLight(signal);
  if (transfer === Transfer.Linear) return signal;
  if (transfer === Transfer.Hlg) {
    return signal <= 0.5 ? (signal * signal) / 3 : (Mathf.pow(Mathf.E, (signal - HLG_C) / HLG_A) + HLG_B) / 12;
  }
  if (transfer !== Transfer.Srgb && target().transfer !== Transfer.Srgb) return Mathf.pow(signal, 2.4);
  return signal <= 0.04045 ? signal / 12.92 : Mathf.pow((signal + 0.055) / 1.055, 2.4);
}

/** For an sRGB display, or for one of BT.1886. */
function toSignal(light: f32): f32 {
  const power = Mathf.pow(light, 1 / 2.4);
  if (target().transfer !== Transfer.Srgb) return power;
  return light <= 0.0031308 ? light * 12.92 : 1.055 * power - 0.055;
}

/** Reinhard's curve with a white point, as a gain. It is 1 / reference white in the shadows, and takes `peak` to 1. */
function highlightGain(light: f32, peak: i32): f32 {
  const white = f32(REFERENCE_WHITE) / PQ_PEAK;
  const level = light / white;
  const top = f32(peak) / f32(REFERENCE_WHITE);
  return level >= top ? 1 / light : (1 + level / (top * top)) / ((1 + level) * white);
}

function table(which: Table): usize {
  return toneTables + which * TABLE_BYTES;
}

function fillTables(transfer: i32, peak: i32): void {
  for (let entry = 0; entry <= LAST_ENTRY; entry++) {
    const value = f32(entry) / f32(LAST_ENTRY);
    const light = value * value;
    store<f32>(table(Table.ToLight) + 4 * entry, toLight(value, transfer));
    store<f32>(table(Table.HlgDisplay) + 4 * entry, (Mathf.pow(light, HLG_GAMMA - 1) * f32(USUAL_PEAK)) / PQ_PEAK);
    store<f32>(table(Table.Highlights) + 4 * entry, highlightGain(light, peak));
    store<f32>(table(Table.ToSignal) + 4 * entry, toSignal(light));
  }
}

function isHdr(): bool {
  return source().transfer === Transfer.Pq || source().transfer === Transfer.Hlg;
}

/** To BT.709's primaries, in linear light. P3's two whites are both taken for white. */
function setGamut(gamut: Matrix, primaries: i32): void {
  if (primaries === Primaries.DciP3 || primaries === Primaries.DisplayP3) {
    gamut.setRow(0, 1.22494, -0.22494, 0);
    gamut.setRow(1, -0.04206, 1.04206, 0);
    gamut.setRow(2, -0.01964, -0.07864, 1.09828);
  } else if (primaries === Primaries.Bt2020 || (isHdr() && primaries !== Primaries.Bt709)) {
    gamut.setRow(0, 1.66049, -0.58764, -0.07285);
    gamut.setRow(1, -0.12455, 1.1329, -0.00835);
    gamut.setRow(2, -0.01815, -0.10058, 1.11873);
  } else {
    for (let row = 0; row < 3; row++) gamut.setRow(row, f32(row === 0), f32(row === 1), f32(row === 2));
  }
}

export function needsToneMapping(): bool {
  return source().colourPrimaries !== target().colourPrimaries || source().transfer !== target().transfer;
}

export function canToneMap(): bool {
  const transfer = target().transfer;
  return (
    DEEP && target().colourPrimaries === Primaries.Bt709 && (transfer === Transfer.Bt709 || transfer === Transfer.Srgb)
  );
}

export function forgetToneTables(): void {
  tabledPeak = 0;
}

export function prepareToneMapping(): void {
  const transfer = source().transfer;
  const stated = transfer === Transfer.Pq ? source().peakLuminance : 0;
  const peak = stated > 0 ? clip3(REFERENCE_WHITE, i32(PQ_PEAK), stated) : USUAL_PEAK;
  setGamut(matrix(Mapping.Gamut), source().colourPrimaries);
  if (transfer === tabledSource && target().transfer === tabledTarget && peak === tabledPeak) return;
  fillTables(transfer, peak);
  tabledSource = transfer;
  tabledTarget = target().transfer;
  tabledPeak = peak;
}

/** Turns three lines of the source's R, G and B into the target's. Colours outside its gamut are clipped. */
export function toneMapLines(lines: usize, pitch: usize, count: i32): void {
  for (let index = 0; index < 3; index++) applyCurve(lines + index * pitch, table(Table.ToLight), false, count);
  if (source().transfer === Transfer.Hlg) applyGain(lines, pitch, table(Table.HlgDisplay), true, count);
  mixLines(lines, pitch, matrix(Mapping.Gamut), count);
  if (isHdr()) applyGain(lines, pitch, table(Table.Highlights), false, count);
  for (let index = 0; index < 3; index++) applyCurve(lines + index * pitch, table(Table.ToSignal), true, count);
}
