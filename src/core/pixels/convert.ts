// Converts a picture's colours, band by band: the source's planes come in, and then the target's go out.
import { PixelLayout } from "../abi/pixels";
import { Status } from "../abi/status";
import { fail } from "../base/errors";
import { lowBits } from "../base/math";
import {
  checkFormats,
  depthOf,
  hasTwoBytes,
  isPacked,
  planeCount,
  planeHeight,
  planeWidth,
  rowBytes,
  shiftX,
  shiftY,
  sitingX,
  sitingY,
} from "./format";
import { doubleLine, dropAlpha, interleaveRows, loadLine, mixLines, storeLine, storePixels } from "./kernels/lines";
import { addLuma, chromaTerms, SUM_BITS, TERM_BITS } from "./kernels/quick-rgba";
import { setCodesToRgb } from "./matrices";
import { BAND_ROWS, checkWidth, describeRows, inputBand, line, OVERRUN, outputBand } from "./memory";
import { Mapping, matrix, quickGains, source, target } from "./records";
import { canToneMap, needsToneMapping, prepareToneMapping, toneMapLines } from "./tone";

/** The first row of the band in hand. */
let top: i32 = 0;
/** How many of that band's planes, the source's and then the target's, have been told of. */
let planesTold: i32 = 0;
let isQuick: bool = false;
let isCopy: bool = false;

/** Whether the target is the source's own samples of R, G and B, side by side. */
function onlyInterleaves(): bool {
  const isRgb = source().layout === PixelLayout.RgbPlanes && target().layout === PixelLayout.Rgb;
  const depth = target().lumaDepth;
  return isRgb && source().lumaDepth === depth && source().chromaDepth === depth && !needsToneMapping();
}

/** Whether ./kernels/quick-rgba can do the job. */
function suitsQuickKernels(): bool {
  const isYcbcr = shiftX(source(), 1) === 1 && matrix(Mapping.SourceToRgb).at(0, 1) === 0;
  const isShallow = max(depthOf(source(), 0), depthOf(source(), 1)) <= 14 && !hasTwoBytes(target());
  return planeCount(source()) === 3 && isYcbcr && isShallow && isPacked(target()) && !needsToneMapping();
}

/** An entry of the source's matrix, for output from 0 to 255 with this many fractional bits. */
function fixedPoint(entry: f32, bits: i32): i32 {
  return i32(nearest<f32>(entry * 255 * f32(1 << bits)));
}

function setGains(): void {
  const gains = quickGains();
  const toRgb = matrix(Mapping.SourceToRgb);
  const lumaDepth = source().lumaDepth;
  const chromaDepth = source().chromaDepth;
  const chromaBits = TERM_BITS + chromaDepth - 1;
  gains.lumaShift = 15 - lumaDepth;
  gains.chromaShift = 14 - chromaDepth;
  gains.luma = fixedPoint(toRgb.at(0, 0), SUM_BITS + lumaDepth);
  gains.redByCr = fixedPoint(toRgb.at(0, 2), chromaBits);
  gains.greenByCb = fixedPoint(toRgb.at(1, 1), chromaBits);
  gains.greenByCr = fixedPoint(toRgb.at(1, 2), chromaBits);
  gains.blueByCb = fixedPoint(toRgb.at(2, 1), chromaBits);
  const black = toRgb.at(0, 3) + toRgb.at(0, 2) * f32(1 << (chromaDepth - 1));
  gains.offset = fixedPoint(black, TERM_BITS) + (1 << (TERM_BITS - 1));
}

export function startConverting(): bool {
  if (!checkFormats() || !checkWidth(source().width)) return false;
  if (source().width !== target().width || source().height !== target().height || target().chromaFormat !== 3) {
    return fail(Status.Misuse, ascii("a conversion's target is 4:4:4 or RGB, of the source's size"));
  }
  if (needsToneMapping()) {
    if (!canToneMap()) return fail(Status.Unsupported, ascii("tone mapping needs a deep build, and BT.709 or sRGB"));
    if (DEEP) prepareToneMapping();
  }
  setCodesToRgb(matrix(Mapping.SourceToTarget), target());
  matrix(Mapping.RgbToTarget).setInverse(matrix(Mapping.SourceToTarget));
  setCodesToRgb(matrix(Mapping.SourceToRgb), source());
  matrix(Mapping.SourceToTarget).setChain(matrix(Mapping.SourceToRgb), matrix(Mapping.RgbToTarget));
  isCopy = onlyInterleaves();
  isQuick = suitsQuickKernels();
  if (isQuick) setGains();
  top = 0;
  planesTold = 0;
  return true;
}

/** Where a luma row lies in a source plane, in quarters of that plane's rows. */
function quartersDown(plane: i32, y: i32): i32 {
  const exact = ((4 * y) >> shiftY(source(), plane)) - sitingY(source(), plane);
  return min(max(exact, 0), 4 * (planeHeight(source(), plane) - 1));
}

function inputPlane(plane: i32): usize {
  return inputBand + plane * BAND_ROWS * rowBytes(source(), 0);
}

/** The source's row at or above a luma row. */
function inputRow(plane: i32, y: i32): usize {
  return (
    inputPlane(plane) + ((quartersDown(plane, y) >> 2) - (quartersDown(plane, top) >> 2)) * rowBytes(source(), plane)
  );
}

function outputRow(plane: i32, y: i32): usize {
  return outputBand + (plane * BAND_ROWS + y - top) * rowBytes(target(), 0) + plane * OVERRUN;
}

function convertRowQuickly<Sample>(y: i32): void {
  const count = planeWidth(source(), 1);
  const pitch = line(1) - line(0);
  const quarters = quartersDown(1, y) & 3;
  chromaTerms<Sample>(
    line(0),
    pitch,
    inputRow(1, y),
    inputRow(2, y),
    rowBytes(source(), 1),
    quarters,
    count,
    quickGains(),
  );
  for (let index = 0; index < 3; index++) {
    const terms = line(index);
    store<i16>(terms - 2, load<i16>(terms));
    store<i16>(terms + 2 * count, load<i16>(terms + 2 * count - 2));
  }
  const isBlueFirst = target().layout === PixelLayout.Bgra;
  const first = line(isBlueFirst ? 2 : 0);
  const isCentred = sitingX(source(), 1) === 1;
  addLuma<Sample>(outputRow(0, y), inputRow(0, y), first, line(1) - first, isCentred, source().width, quickGains());
}

function loadLines<Sample>(y: i32): void {
  for (let plane = 0; plane < 3; plane++) {
    const count = planeWidth(source(), plane);
    const isHalved = shiftX(source(), plane) === 1;
    if (plane >= planeCount(source())) memory.fill(line(plane), 0, 4 * source().width);
    else {
      const quarters = quartersDown(plane, y) & 3;
      loadLine<Sample>(line(isHalved ? 3 : plane), inputRow(plane, y), rowBytes(source(), plane), quarters, count);
      if (isHalved) doubleLine(line(plane), line(3), sitingX(source(), plane) === 1, count);
    }
  }
}

function storeLines<Sample>(y: i32): void {
  for (let plane = 0; plane < planeCount(target()); plane++) {
    const peak = lowBits(depthOf(target(), plane));
    if (isPacked(target())) storePixels<Sample>(outputRow(0, y), line(0), line(1) - line(0), peak, target().width);
    else storeLine<Sample>(outputRow(plane, y), line(plane), peak, target().width);
  }
}

function convertRow<Sample>(y: i32): void {
  const width = source().width;
  const pitch = line(1) - line(0);
  loadLines<Sample>(y);
  if (DEEP && needsToneMapping()) {
    mixLines(line(0), pitch, matrix(Mapping.SourceToRgb), width);
    toneMapLines(line(0), pitch, width);
    mixLines(line(0), pitch, matrix(Mapping.RgbToTarget), width);
  } else mixLines(line(0), pitch, matrix(Mapping.SourceToTarget), width);
  if (DEEP && hasTwoBytes(target())) storeLines<u16>(y);
  else storeLines<u8>(y);
}

function convertBand<Sample>(count: i32): void {
  for (let y = top; y < top + count; y++) {
    if (isCopy) interleaveRows<Sample>(outputRow(0, y), inputRow(0, y), inputRow(1, y), inputRow(2, y), source().width);
    else if (isQuick) convertRowQuickly<Sample>(y);
    else convertRow<Sample>(y);
    if (target().layout !== PixelLayout.Rgb) continue;
    if (DEEP && hasTwoBytes(target())) dropAlpha<u16>(outputRow(0, y), target().width);
    else dropAlpha<u8>(outputRow(0, y), target().width);
  }
}

export function continueConverting(): Status {
  const inputs = planeCount(source());
  if (planesTold === inputs + planeCount(target())) {
    top += BAND_ROWS;
    planesTold = 0;
  }
  const count = min(BAND_ROWS, source().height - top);
  if (count <= 0) return Status.Ended;
  const plane = planesTold++;
  if (plane < inputs) {
    const first = quartersDown(plane, top) >> 2;
    const last = (quartersDown(plane, top + count - 1) + 3) >> 2;
    describeRows(source(), plane, first, last - first + 1, inputPlane(plane));
    return Status.NeedInput;
  }
  if (plane === inputs) {
    if (DEEP && hasTwoBytes(source())) convertBand<u16>(count);
    else convertBand<u8>(count);
  }
  describeRows(target(), plane - inputs, top, count, outputRow(plane - inputs, top));
  return Status.Output;
}
