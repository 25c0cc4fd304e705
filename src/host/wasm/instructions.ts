// Steps through the instructions of a function.
import { readSections, Section, WasmReader } from "./binary";

export const Op = {
  unreachable: 0x00,
  nop: 0x01,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  return: 0x0f,
  call: 0x10,
  callIndirect: 0x11,
  drop: 0x1a,
  typedSelect: 0x1c,
  globalGet: 0x23,
  globalSet: 0x24,
  i32Const: 0x41,
  i64Const: 0x42,
  f32Const: 0x43,
  f64Const: 0x44,
  i32ShrU: 0x76,
  i64Add: 0x7c,
  i64ExtendU: 0xad,
  bulk: 0xfc,
  simd: 0xfd,
  atomic: 0xfe,
} as const;

function skipNumbers(reader: WasmReader, count: number): void {
  for (let left = count; left > 0; left--) reader.number();
}

function skipSimdOperands(reader: WasmReader, op: number): void {
  const isLaneAccess = op >= 84 && op <= 91;
  if (op <= 11 || isLaneAccess || op === 92 || op === 93) skipNumbers(reader, 2);
  if (op === 12 || op === 13) reader.position += 16;
  if ((op >= 21 && op <= 34) || isLaneAccess) reader.position += 1;
}

/** Moves past an instruction's operands. Returns the second part of its opcode, if it has one. */
export function skipOperands(reader: WasmReader, op: number): number {
  const second = op >= Op.bulk ? reader.number() : 0;
  if (op === Op.simd) skipSimdOperands(reader, second);
  else if (op === Op.atomic) skipNumbers(reader, second === 3 ? 1 : 2);
  else if (op === Op.bulk) skipNumbers(reader, second < 8 ? 0 : [8, 10, 12, 14].includes(second) ? 2 : 1);
  else if (op === Op.brTable) skipNumbers(reader, reader.number() + 1);
  else if (op === Op.typedSelect) skipNumbers(reader, reader.number());
  else if (op === Op.callIndirect || (op >= 0x28 && op <= 0x3e)) skipNumbers(reader, 2);
  else if (op === Op.f32Const || op === Op.f64Const) reader.position += op === Op.f32Const ? 4 : 8;
  else if ((op >= Op.block && op <= Op.if) || op === Op.br || op === Op.brIf || op === Op.call) reader.number();
  else if ((op >= 0x20 && op <= 0x26) || (op >= 0x3f && op <= Op.i64Const)) reader.number();
  return second;
}

/** A reader at the first instruction of a function's body. */
export function readerAtCode(body: Uint8Array): WasmReader {
  const reader = new WasmReader(body);
  reader.list(() => skipNumbers(reader, 2));
  return reader;
}

export function usesSimd(wasm: Uint8Array): boolean {
  const code = new WasmReader(readSections(wasm).find(({ id }) => id === Section.code)?.body ?? Uint8Array.of(0));
  return code
    .list(() => readerAtCode(code.sized()))
    .some((reader) => {
      while (!reader.ended) {
        const op = reader.byte();
        if (op === Op.simd) return true;
        skipOperands(reader, op);
      }
      return false;
    });
}
