// Makes the record of a CTU that was lost.

import { chromaShiftX, chromaShiftY } from "../../../base/sequence";
import { Collocated, collocatedAt, LONG_TERM } from "../../motion/collocated";
import { scaleMv } from "../../motion/motion";
import { packAvailability } from "../../reconstruct/intra-references";
import { CommandKind, ConcealCommand, IntraCommand } from "../../syntax/commands";
import { storeBlock, storeMotion } from "../../syntax/neighbours";
import { BlockFlags, INTRA_DC, INTRA_PLANAR } from "../../syntax/record";
import { Parser } from "../parser";

const BLOCK_SIZE: i32 = 16;

/** Lets the motion that the source picture had at this place go on. */
function continuedMv(there: Collocated, distance: i32): i32 {
  const list = i32(there.distance(0) === 0);
  const span = there.distance(list);
  return span === 0 || span === LONG_TERM ? 0 : scaleMv(there.mv(list), span, distance);
}

/** With no earlier picture, the 8x8 block is smeared from its neighbours. */
function smear(parser: Parser, x: i32, y: i32): void {
  const ctu = parser.ctu;
  const format = parser.sps.chromaArrayType;
  const hasLeft = x > 0 || ctu.column > parser.tile.left;
  const hasAbove = y > 0 || ctu.row > parser.tile.top;
  const availability = packAvailability(i32(hasLeft), i32(hasAbove), hasLeft && hasAbove);
  for (let cIdx = 0; cIdx < parser.picture.planeCount; cIdx++) {
    const shiftX = cIdx === 0 ? 0 : chromaShiftX(format);
    const shiftY = cIdx === 0 ? 0 : chromaShiftY(format);
    for (let top = y >> shiftY; top < (y + 8) >> shiftY; top += 8 >> shiftX) {
      const command = changetype<IntraCommand>(parser.cursor);
      command.start(CommandKind.Intra, cIdx, x >> shiftX, top);
      command.log2Size = u8(3 - shiftX);
      command.mode = u8(INTRA_PLANAR);
      command.isLossless = false;
      command.availability = availability;
      parser.cursor += offsetof<IntraCommand>();
    }
  }
}

function concealBlock(parser: Parser, x: i32, y: i32): void {
  const ctu = parser.ctu;
  const source = parser.stream.concealmentSource;
  const here = collocatedAt(parser.picture, ctu.x + x, ctu.y + y);
  here.distances = 0;
  if (source === null || source === parser.picture) return;
  const command = changetype<ConcealCommand>(parser.cursor);
  command.start(CommandKind.Conceal, 0, x, y);
  command.width = u16(min(BLOCK_SIZE, ctu.width - x));
  command.height = u16(min(BLOCK_SIZE, ctu.height - y));
  command.source = source;
  command.mv = 0;
  parser.cursor += offsetof<ConcealCommand>();
  if (!parser.stream.concealsWithMotion) return;
  const distance = parser.picture.poc - source.poc;
  here.mvL0 = command.mv = continuedMv(collocatedAt(source, ctu.x + x, ctu.y + y), distance);
  here.distanceL0 = i16(distance);
}

export function concealCtu(parser: Parser): void {
  const ctu = parser.ctu;
  parser.cursor = ctu.commands;
  parser.candidate(0).reset(INTRA_DC);
  storeMotion(parser, 0, 0, ctu.width, ctu.height, parser.candidate(0));
  storeBlock(parser, 0, 0, parser.sps.log2CtbSize, 0, BlockFlags.Unfiltered);
  for (let y = 0; y < ctu.height; y += 8) {
    for (let x = 0; x < ctu.width; x += 8) {
      if (((x | y) & (BLOCK_SIZE - 1)) === 0) concealBlock(parser, x, y);
      if (parser.stream.concealmentSource === null) smear(parser, x, y);
    }
  }
}
