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
} from "../wasm/binary";
import { Op, readerAtCode, skipOperands } from "../wasm/instructions";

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

/** `counter` and `scratch` are indexes of globals. */
function instrumentBody(body: Uint8Array, counter: number, scratch: number): Uint8Array {
  const get = (global: number): number[] => [Op.globalGet, ...unsigned(global)];
  const set = (global: number): number[] => [Op.globalSet, ...unsigned(global)];
  const add = (amount: number[]): number[] => [...get(counter), ...amount, Op.i64Add, ...set(counter)];
  const bulkCost = [...get(scratch), Op.i32Const, LOG2_BULK_BYTES, Op.i32ShrU, Op.i64ExtendU];
  const chargeBulk = [...set(scratch), ...add(bulkCost), ...get(scratch)];

  const reader = readerAtCode(body);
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
