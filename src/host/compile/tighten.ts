// What the optimiser leaves undone in a module's binary form. None of it changes what the module does.
import { concat, readSections, Section, signed, sized, unsigned, WasmReader, writeSections } from "../wasm/binary";
import { Op, readerAtCode, skipOperands } from "../wasm/instructions";

const I32_ADD = 0x6a;
const V128_CONST = 12;
const I32X4_SPLAT = 17;
/** What a data segment takes before its bytes. */
const SEGMENT_HEADER_BYTES = 6;
/** Nothing lies below this, so no address with a smaller constant in it is meant to wrap round. */
const UNUSED_BYTES = 1024;

function isVectorLoad(op: number, second: number): boolean {
  return op === Op.simd && (second <= 10 || second === 92 || second === 93);
}

/** The value of an `i32.const` that is not negative, or else infinity. */
function constantOf(instruction: Uint8Array | undefined): number {
  if (instruction?.[0] !== Op.i32Const || instruction[instruction.length - 1] & 64) return Infinity;
  return new WasmReader(instruction.subarray(1)).number();
}

/**
 * The optimiser makes a load's offset of a small constant in its address, but not for the vector loads that widen or
 * repeat what they read, which kernels are full of. This takes such a constant off the end of `code`.
 */
function withOffsetFolded(load: Uint8Array, code: Uint8Array[]): Uint8Array {
  if (code.at(-1)?.[0] !== I32_ADD) return load;
  // The two bytes of the opcode and the alignment come before the offset.
  const offset = new WasmReader(load.subarray(3)).number() + constantOf(code.at(-2));
  if (offset >= UNUSED_BYTES) return load;
  code.length -= 2;
  return concat([load.subarray(0, 3), unsigned(offset)]);
}

/** A vector constant takes 18 bytes, and a splat of one word at most 8. */
function asSplat(constant: Uint8Array): Uint8Array {
  const [word, ...others] = new Int32Array(Uint8Array.from(constant.subarray(2)).buffer);
  return others.every((other) => other === word)
    ? concat([[Op.i32Const], signed(word), [Op.simd, I32X4_SPLAT]])
    : constant;
}

function tightenFunction(body: Uint8Array): Uint8Array {
  const reader = readerAtCode(body);
  const locals = body.subarray(0, reader.position);
  const code: Uint8Array[] = [];
  while (!reader.ended) {
    const start = reader.position;
    const op = reader.byte();
    const second = skipOperands(reader, op);
    let instruction = body.subarray(start, reader.position);
    if (isVectorLoad(op, second)) instruction = withOffsetFolded(instruction, code);
    else if (op === Op.simd && second === V128_CONST) instruction = asSplat(instruction);
    code.push(instruction);
  }
  return concat([locals, ...code]);
}

/** The compiler gives each table and text a segment, in order of address. This joins those that nearly touch. */
function joinSegments(reader: WasmReader): Uint8Array[] {
  const segments: { address: number; bytes: Uint8Array }[] = [];
  for (let count = reader.number(); count > 0; count--) {
    // An active segment of memory 0, whose address is an `i32.const` and an `end`.
    reader.position += 2;
    const address = reader.number();
    reader.position += 1;
    const bytes = reader.sized();
    const last = segments.at(-1);
    const gap = last ? address - last.address - last.bytes.length : -1;
    if (last && gap >= 0 && gap <= SEGMENT_HEADER_BYTES) last.bytes = concat([last.bytes, new Uint8Array(gap), bytes]);
    else segments.push({ address, bytes });
  }
  return segments.map(({ address, bytes }) => concat([[0, Op.i32Const], signed(address), [Op.end], sized(bytes)]));
}

export function tighten(wasm: Uint8Array): Uint8Array<ArrayBuffer> {
  // Only instructions that copy from segments need their count, and the core has none.
  const sections = readSections(wasm).filter(({ id }) => id !== Section.dataCount);
  for (const section of sections.filter(({ id }) => id === Section.code || id === Section.data)) {
    const reader = new WasmReader(section.body);
    const items =
      section.id === Section.code ? reader.list(() => sized(tightenFunction(reader.sized()))) : joinSegments(reader);
    section.body = concat([unsigned(items.length), ...items]);
  }
  return writeSections(sections);
}
