// Writes decoded pictures to standard output as YUV4MPEG2.

import { PictureFlags, Sequence } from "../abi/picture";
import { band, layers } from "../base/decoder-state";
import { layerOf } from "../base/layer-output";
import { Picture } from "../base/picture";
import { chromaShiftY } from "../base/sequence";
import { warn, writeFully, writeOutputText } from "./stdio";

/** The format of the last header, packed. */
let written: i64 = 0;

function sitingTag(chromaLocation: i32): usize {
  if (chromaLocation === 1) return ascii("jpeg");
  return chromaLocation === 2 ? ascii("paldv") : ascii("mpeg2");
}

function writeColourSpace(sequence: Sequence): void {
  const format = sequence.chromaFormat;
  if (format === 0) writeOutputText(ascii(" Cmono"));
  else writeOutputText(ascii(" C%d"), format === 3 ? 444 : 418 + 2 * format);
  if (sequence.bitDepth > 8) writeOutputText(format === 0 ? ascii("%d") : ascii("p%d"), sequence.bitDepth);
  else if (format === 1) writeOutputText(sitingTag(sequence.chromaLocation));
  writeOutputText(sequence.fullRange !== 0 ? ascii(" XCOLORRANGE=FULL") : ascii(" XCOLORRANGE=LIMITED"));
  if (format !== 0 && sequence.lumaDepth !== sequence.chromaDepth) {
    writeOutputText(ascii(" XDEPTHS=%d,%d"), sequence.lumaDepth, sequence.chromaDepth);
  }
}

function writeHeader(picture: Picture): void {
  const sequence = picture.sequence;
  const hasRate = sequence.timeScale > 0 && sequence.ticksPerPicture > 0;
  writeOutputText(ascii("YUV4MPEG2 W%d H%d"), picture.width, picture.height);
  writeOutputText(ascii(" F%d:%d Ip"), hasRate ? sequence.timeScale : 25, hasRate ? sequence.ticksPerPicture : 1);
  writeOutputText(ascii(" A%d:%d"), sequence.sampleAspectWidth, sequence.sampleAspectHeight);
  writeColourSpace(sequence);
  writeOutputText(ascii("\n"));
}

function writePlane(picture: Picture, cIdx: i32, rows: i32): void {
  const rowBytes = picture.outputRowBytes(cIdx);
  const isWhole = picture.stride(cIdx) === rowBytes && !(PACKED && picture.isPacked);
  if (isWhole) writeFully(picture.outputRow(cIdx, 0, 0), rowBytes * rows);
  else for (let row = 0; row < rows; row++) writeFully(picture.outputRow(cIdx, row, PACKED ? band().row : 0), rowBytes);
}

export function writeY4mPicture(picture: Picture): void {
  const sequence = picture.sequence;
  const format = sequence.chromaFormat;
  const samples = (format << 10) | (sequence.lumaDepth << 5) | sequence.chromaDepth;
  const packed = (i64(picture.width) << 40) | (i64(picture.height) << 20) | i64(samples);
  if (packed !== written) {
    if (written !== 0) warn(ascii("the picture format changes: a new Y4M header follows, where most readers stop"));
    writeHeader(picture);
    written = packed;
  }
  if ((picture.flags & PictureFlags.TopField) !== 0) writeOutputText(ascii("FRAME XFIELD=TOP"));
  else if ((picture.flags & PictureFlags.BottomField) !== 0) writeOutputText(ascii("FRAME XFIELD=BOTTOM"));
  else writeOutputText(ascii("FRAME"));
  if (LAYERS && layers().choice.count > 0) {
    const layer = layers().choice.at(layerOf(picture));
    writeOutputText(layer.isAlpha ? ascii(" XLAYER=%d XALPHA") : ascii(" XLAYER=%d"), layer.id);
  }
  writeOutputText(ascii("\n"));

  writePlane(picture, 0, picture.height);
  for (let cIdx = 1; cIdx < picture.planeCount; cIdx++)
    writePlane(picture, cIdx, picture.height >> chromaShiftY(format));
}
