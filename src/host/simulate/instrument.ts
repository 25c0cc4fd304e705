// Rewrites a module so that it counts the instructions it executes. Each straight run of code adds its length to a
// 64-bit global, so the count is exact and the same on every machine.
import {
  append,
  concat,
  External,
  readImports,
  readSections,
  Section,
  signed,
  sized,
  unsigned,
  WasmReader,
  writeSections,
} from "../device/wasm-binary";

const Op = {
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

/** These only give code its shape: a compiler makes nothing of them. */
const FREE = new Set<number>([Op.nop, Op.block, Op.loop, Op.else, Op.end, Op.return, Op.drop]);
/** What follows these may run more or less often than what precedes them. */
const ENDS_RUN = new Set<number>([
  Op.unreachable,
  Op.loop,
  Op.if,
  Op.else,
  Op.end,
  Op.br,
  Op.brIf,
  Op.brTable,
  Op.return,
]);
const MEMORY_COPY = 10;
const MEMORY_FILL = 11;
/** `memory.copy` and `memory.fill` cost one more instruction for each 16 bytes. */
const LOG2_BULK_BYTES = 4;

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
function skipOperands(reader: WasmReader, op: number): number {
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

/** `counter` and `scratch` are indexes of globals. */
function instrumentBody(body: Uint8Array, counter: number, scratch: number): Uint8Array {
  const get = (global: number): number[] => [Op.globalGet, ...unsigned(global)];
  const set = (global: number): number[] => [Op.globalSet, ...unsigned(global)];
  const add = (amount: number[]): number[] => [...get(counter), ...amount, Op.i64Add, ...set(counter)];
  const bulkCost = [...get(scratch), Op.i32Const, LOG2_BULK_BYTES, Op.i32ShrU, Op.i64ExtendU];
  const chargeBulk = [...set(scratch), ...add(bulkCost), ...get(scratch)];

  const reader = new WasmReader(body);
  reader.list(() => skipNumbers(reader, 2));
  const parts: ArrayLike<number>[] = [body.subarray(0, reader.position)];
  let run: ArrayLike<number>[] = [];
  let length = 0;
  while (!reader.ended) {
    const start = reader.position;
    const op = reader.byte();
    const second = skipOperands(reader, op);
    if (op === Op.bulk && (second === MEMORY_COPY || second === MEMORY_FILL)) run.push(chargeBulk);
    run.push(body.subarray(start, reader.position));
    if (!FREE.has(op)) length++;
    if (!ENDS_RUN.has(op)) continue;
    parts.push(length > 0 ? add([Op.i64Const, ...signed(length)]) : [], concat(run));
    run = [];
    length = 0;
  }
  return concat(parts);
}

function counterName(index: number): string {
  return `instructions_${index}`;
}

/** Gives the module `counters` exported counters. `counterOf` says which one a function, by its index, adds to. */
export function instrument(
  wasm: Uint8Array,
  counters: number,
  counterOf: (functionIndex: number) => number,
): Uint8Array<ArrayBuffer> {
  const sections = readSections(wasm);
  const indexes = [...Array(counters).keys()];
  const mutableI32 = [0x7f, 1, Op.i32Const, 0, Op.end];
  const mutableI64 = [0x7e, 1, Op.i64Const, 0, Op.end];
  const scratch = append(sections, Section.global, [mutableI32, ...indexes.map(() => mutableI64)]);
  const exported = (index: number): Uint8Array =>
    concat([sized(new TextEncoder().encode(counterName(index))), [External.global], unsigned(scratch + 1 + index)]);
  append(sections, Section.export, indexes.map(exported));

  const firstFunction = readImports(sections).functions;
  for (const code of sections.filter(({ id }) => id === Section.code)) {
    const reader = new WasmReader(code.body);
    const bodies = reader
      .list(() => reader.sized())
      .map((body, index) => sized(instrumentBody(body, scratch + 1 + counterOf(firstFunction + index), scratch)));
    code.body = concat([unsigned(bodies.length), ...bodies]);
  }
  return writeSections(sections);
}

/** What each counter of an instrumented instance stands at. */
export function readCounters(exports: object, counters: number): number[] {
  const globals = exports as Record<string, WebAssembly.Global>;
  return Array.from({ length: counters }, (_, index) => Number(globals[counterName(index)].value));
}
