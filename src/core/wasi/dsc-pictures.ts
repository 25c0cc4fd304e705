// The pictures that the DSC command reads and writes: PPM for RGB, and for YCbCr the line format of docs/dsc.md.
import { DscDescription, DscLine, DscSettings } from "../abi/dsc";
import { link } from "../dsc/link";
import { Exit, exitWith, readSome, writeFully, writeOutputText } from "./stdio";

export const STAGING_BYTES: i32 = 12 << 10;
export const END: i32 = -1;

const PPM_MAGIC: i32 = 0x5036;
/** "L1": the digit is the format's version. */
const LINES_MAGIC: i32 = 0x4c31;

/** The first half is for input, and the second for output. */
let staging: usize = 0;
let start: i32 = 0;
let end: i32 = 0;

export function useStaging(address: usize): void {
  staging = address;
}

/** Reads ahead until `count` bytes are at hand. False if the input ends first. */
function stage(count: i32): bool {
  while (end - start < count) {
    memory.copy(staging, staging + start, end - start);
    end -= start;
    start = 0;
    const more = readSome(staging + end, STAGING_BYTES / 2 - end);
    if (more === 0) return false;
    end += more;
  }
  return true;
}

export function peekByte(): i32 {
  return stage(1) ? i32(load<u8>(staging + start)) : END;
}

function takeByte(): i32 {
  const byte = peekByte();
  if (byte !== END) start++;
  return byte;
}

/** Takes what was read ahead first, and after that reads straight to `to`. 0 means the end of the input. */
export function takeSome(to: usize, size: i32): i32 {
  const count = min(size, end - start);
  if (count === 0) return readSome(to, size);
  memory.copy(to, staging + start, count);
  start += count;
  return count;
}

function stageOrExit(count: i32): void {
  if (!stage(count)) exitWith(Exit.BadInput, ascii("the input ends in the middle of a picture"));
}

export function takeBytes(to: usize, size: i32): void {
  for (let done = 0; done < size; done += takeSome(to + done, size - done)) stageOrExit(1);
}

export function skipBlanks(): void {
  for (let byte = peekByte(); byte === 0x23 || byte === 0x20 || u32(byte - 9) < 5; byte = peekByte()) {
    if (takeByte() === 0x23) while (peekByte() !== 0x0a && takeByte() !== END) {}
  }
}

/** Takes the blank after the number too. */
function takeNumber(): i32 {
  skipBlanks();
  let value = 0;
  for (let digit = takeByte() - 0x30; u32(digit) <= 9; digit = takeByte() - 0x30)
    value = min(value * 10 + digit, 1 << 20);
  return value;
}

export function readPictureHeader(settings: DscSettings): void {
  const magic = (takeByte() << 8) | takeByte();
  if (magic !== PPM_MAGIC && magic !== LINES_MAGIC)
    exitWith(Exit.BadInput, ascii("the input is not DSC, binary PPM or L1 lines"));
  const sampling = magic === PPM_MAGIC ? 444 : takeNumber();
  settings.isRgb = i32(magic === PPM_MAGIC);
  settings.chromaFormat = i32(sampling === 420) + 2 * i32(sampling === 422) + 3 * i32(sampling === 444);
  settings.width = takeNumber();
  settings.height = takeNumber();
  const maximum = takeNumber();
  settings.depth = 32 - clz(maximum);
  if (maximum & (maximum + 1))
    exitWith(Exit.BadInput, ascii("the largest sample is %d, not 1 below a power of 2"), maximum);
}

function chromaBytes(picture: DscDescription): i32 {
  return (picture.chromaFormat === 3 ? picture.width : (picture.width + 1) >> 1) * picture.bytesPerSample;
}

/** PPM is interleaved and big-endian, and the planes are little-endian. */
function copyRgb(line: DscLine, x: i32, count: i32, interleaved: usize, isReading: bool): void {
  const size = link().picture.bytesPerSample;
  for (let byte = 0; byte < 3 * size; byte++) {
    const plane = byte < size ? line.first : byte < 2 * size ? line.second : line.third;
    const planar = plane + x * size + (~byte & (size - 1));
    const from = isReading ? interleaved + byte : planar;
    const to = isReading ? planar : interleaved + byte;
    const fromStep = isReading ? 3 * size : size;
    const toStep = isReading ? size : 3 * size;
    for (let i = 0; i < count; i++) store<u8>(to + i * toStep, load<u8>(from + i * fromStep));
  }
}

export function readLine(picture: DscDescription, line: DscLine): void {
  const pixelBytes = 3 * picture.bytesPerSample;
  if (!picture.isRgb) {
    takeBytes(line.first, picture.width * picture.bytesPerSample);
    if (line.second === 0) return;
    takeBytes(line.second, chromaBytes(picture));
    takeBytes(line.third, chromaBytes(picture));
    return;
  }
  for (let x = 0; x < picture.width; ) {
    stageOrExit(pixelBytes);
    const count = min(picture.width - x, (end - start) / pixelBytes);
    copyRgb(line, x, count, staging + start, true);
    start += count * pixelBytes;
    x += count;
  }
}

export function writePictureHeader(picture: DscDescription): void {
  const maximum = (1 << picture.depth) - 1;
  const sampling = picture.chromaFormat === 3 ? 444 : 418 + 2 * picture.chromaFormat;
  if (picture.isRgb) writeOutputText(ascii("P6\n%d %d\n%d\n"), picture.width, picture.height, maximum);
  else writeOutputText(ascii("L1\n%d\n%d %d\n%d\n"), sampling, picture.width, picture.height, maximum);
}

export function writeLine(picture: DscDescription, line: DscLine): void {
  const pixelBytes = 3 * picture.bytesPerSample;
  if (!picture.isRgb) {
    writeFully(line.first, picture.width * picture.bytesPerSample);
    if (line.second === 0) return;
    writeFully(line.second, chromaBytes(picture));
    writeFully(line.third, chromaBytes(picture));
    return;
  }
  const interleaved = staging + STAGING_BYTES / 2;
  for (let x = 0; x < picture.width; ) {
    const count = min(picture.width - x, STAGING_BYTES / 2 / pixelBytes);
    copyRgb(line, x, count, interleaved, false);
    writeFully(interleaved, count * pixelBytes);
    x += count;
  }
}
