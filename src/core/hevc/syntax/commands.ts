// The list in a CTU's record that tells reconstruction what to do, in order.
import { Picture } from "../../base/picture";
import { MOTION_BYTES, Motion } from "../motion/motion";
import { RECORD_HEADER_BYTES } from "./record";

export const enum CommandKind {
  Inter,
  Intra,
  Residual,
  Pcm,
  Conceal,
}

/** The position is in the plane's own samples, from the CTU's top left. */
@unmanaged
export class Command {
  kind: u8;
  cIdx: u8;
  x: u8;
  y: u8;

  /** @inline */
  get isInter(): bool {
    return i32(this.kind) === CommandKind.Inter || i32(this.kind) === CommandKind.Conceal;
  }

  /** @inline */
  start(kind: CommandKind, cIdx: i32, x: i32, y: i32): void {
    store<i32>(changetype<usize>(this), kind | (cIdx << 8) | (x << 16) | (y << 24));
  }
}

/** For all planes. PCM uses the same form for one plane, followed by its samples at 16 bits each. */
@unmanaged
export class BlockCommand extends Command {
  width: u16;
  height: u16;

  /** @inline */
  get motion(): Motion {
    return changetype<Motion>(changetype<usize>(this) + offsetof<BlockCommand>());
  }
}

@unmanaged
export class ConcealCommand extends BlockCommand {
  mv: i32;
  source!: Picture;
}

@unmanaged
export class IntraCommand extends Command {
  log2Size: u8;
  mode: u8;
  isLossless: bool;
  availability: i64;
}

export const enum ResidualMethod {
  Dct,
  /** A DCT whose only coefficient is the first. */
  DcOnly,
  Dst,
  TransformSkip,
  Bypass,
}

export const enum Rdpcm {
  Off,
  Horizontal,
  Vertical,
}

/** It is followed by `count` coefficients, each 16 bits of position (`y * 32 + x`) and 16 of scaled value. */
@unmanaged
export class ResidualCommand extends Command {
  count: u16;
  log2Size: u8;
  method: u8;
  /** No coefficient lies beyond these multiples of 4. */
  columns: u8;
  rows: u8;
  rdpcm: u8;
  resScaleVal: i8;
  isRotated: bool;

  /** @inline */
  get coefficients(): usize {
    return changetype<usize>(this) + RESIDUAL_COMMAND_BYTES;
  }

  /** @inline */
  get end(): usize {
    return this.coefficients + (usize(this.count) << 2);
  }
}

const RESIDUAL_COMMAND_BYTES: usize = (offsetof<ResidualCommand>() + 3) & ~3;

/** @inline */
export function commandAfter(at: usize): usize {
  const kind = i32(changetype<Command>(at).kind);
  if (kind === CommandKind.Residual) return changetype<ResidualCommand>(at).end;
  if (kind === CommandKind.Intra) return at + offsetof<IntraCommand>();
  if (kind === CommandKind.Conceal) return at + offsetof<ConcealCommand>();
  const block = changetype<BlockCommand>(at);
  const pcmBytes = 2 * usize(block.width) * usize(block.height);
  return at + offsetof<BlockCommand>() + (kind === CommandKind.Inter ? MOTION_BYTES : pcmBytes);
}

/** The worst CTU has two commands and 16 coefficients for each 4x4 block. One more may be written past it. */
export function maxRecordBytes(chromaFormat: i32): i32 {
  const blocks = chromaFormat <= 1 ? 384 : 256 * chromaFormat;
  return i32(RECORD_HEADER_BYTES) + blocks * i32(offsetof<IntraCommand>() + RESIDUAL_COMMAND_BYTES + 64) + 16;
}
