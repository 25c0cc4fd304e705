// Scales one plane. Each source row is filtered across as it comes, and waits in a ring for the target rows that need it.
import { Status } from "../abi/status";
import { fail } from "../base/errors";
import { Axis } from "./axis";
import {
  checkFormats,
  depthOf,
  hasTwoBytes,
  isValid,
  planeCount,
  planeHeight,
  planeWidth,
  rowBytes,
  shiftX,
  shiftY,
  sitingX,
  sitingY,
} from "./format";
import { filterAcross, filterDown, toWorkingDepth } from "./kernels/resample";
import {
  BAND_ROWS,
  checkWidth,
  columnWeights,
  describeRows,
  inputBand,
  line,
  OVERRUN,
  outputBand,
  rowWeights,
  TAPS_PER_COLUMN,
  waitingRows,
} from "./memory";
import { axis, Direction, source, target } from "./records";

let plane: i32 = 0;
// Counts of source rows that were asked for and filtered, and of target rows that were made and given.
let asked: i32 = 0;
let filtered: i32 = 0;
let made: i32 = 0;
let given: i32 = 0;

function setAxis(along: Axis, index: i32, isDown: bool): void {
  const from = source();
  const to = target();
  if (isDown) {
    const ratio = f64(from.height) / f64(to.height);
    along.set(
      planeHeight(from, index),
      ratio,
      shiftY(from, index),
      sitingY(from, index),
      shiftY(to, index),
      sitingY(to, index),
    );
  } else {
    const ratio = f64(from.width) / f64(to.width);
    along.set(
      planeWidth(from, index),
      ratio,
      shiftX(from, index),
      sitingX(from, index),
      shiftX(to, index),
      sitingX(to, index),
    );
  }
}

/** The bytes of this many 16-bit values, in whole vectors. */
function vectorBytes(count: i32): i32 {
  return (2 * count + 15) & ~15;
}

function ringRows(down: Axis): i32 {
  return (down.taps + 1) & ~1;
}

/** The `width` limit that gives room for the rows of any plane. */
export function widthToScale(): i32 {
  let width = max(source().width, target().width);
  if (!isValid(source()) || !isValid(target())) return width;
  const down = axis(Direction.Trial);
  for (let index = 0; index < 2; index++) {
    setAxis(down, index, true);
    const ringBytes = i64(ringRows(down)) * vectorBytes(planeWidth(target(), index));
    width = max(width, i32(ringBytes / (2 * TAPS_PER_COLUMN)) + 1 - OVERRUN);
  }
  return width;
}

export function startScaling(index: i32): bool {
  if (!checkFormats() || !checkWidth(widthToScale())) return false;
  if (source().layout !== target().layout || u32(index) >= u32(min(planeCount(source()), planeCount(target())))) {
    return fail(Status.Misuse, ascii("scaling needs a plane that source and target have, in one layout"));
  }
  const across = axis(Direction.Across);
  plane = index;
  asked = filtered = made = given = 0;
  setAxis(across, plane, false);
  setAxis(axis(Direction.Down), plane, true);
  const pitch = vectorBytes(across.taps);
  for (let x = 0; x < planeWidth(target(), plane); x++) {
    store<usize>(line(1) + 4 * x, line(0) + 2 * across.start(x));
    across.writeWeights(columnWeights + x * pitch, pitch >> 1, across.start(x), x);
  }
  return true;
}

function filterSourceRow(y: i32): void {
  const across = axis(Direction.Across);
  const row = inputBand + (y % BAND_ROWS) * rowBytes(source(), plane);
  if (DEEP && hasTwoBytes(source())) toWorkingDepth<u16>(line(0), row, depthOf(source(), plane), across.size);
  else toWorkingDepth<u8>(line(0), row, 8, across.size);
  const width = planeWidth(target(), plane);
  const slot = waitingRows + (y % ringRows(axis(Direction.Down))) * vectorBytes(width);
  filterAcross(slot, line(1), columnWeights, vectorBytes(across.taps), across.taps, width);
}

function makeTargetRow(y: i32): void {
  const down = axis(Direction.Down);
  const row = outputBand + (y - given) * rowBytes(target(), plane);
  const width = planeWidth(target(), plane);
  const depth = depthOf(target(), plane);
  const taps = ringRows(down);
  down.writeWeights(rowWeights, taps, 0, y);
  if (DEEP && hasTwoBytes(target()))
    filterDown<u16>(row, waitingRows, vectorBytes(width), rowWeights, taps, depth, width);
  else filterDown<u8>(row, waitingRows, vectorBytes(width), rowWeights, taps, depth, width);
}

export function continueScaling(): Status {
  const down = axis(Direction.Down);
  const end = min(given + BAND_ROWS, planeHeight(target(), plane));
  if (given === end) return Status.Ended;
  while (made < end) {
    if (filtered >= down.start(made) + down.taps) makeTargetRow(made++);
    else if (filtered < asked) filterSourceRow(filtered++);
    else {
      asked = min(asked + BAND_ROWS, down.size);
      describeRows(source(), plane, filtered, asked - filtered, inputBand);
      return Status.NeedInput;
    }
  }
  describeRows(target(), plane, given, made - given, outputBand);
  given = made;
  return Status.Output;
}
