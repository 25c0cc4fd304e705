// The optimiser makes a load's offset of a small constant in its address, but not for the vector loads that widen or
// repeat what they read, which kernels are full of. This does it for those.
import { concat, readSections, Section, sized, unsigned, WasmReader, writeSections } from "../wasm/binary";
import { Op, readerAtCode, skipOperands } from "../wasm/instructions";

const I32_ADD = 0x6a;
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

function foldInBody(body: Uint8Array): Uint8Array {
  const reader = readerAtCode(body);
  const locals = body.subarray(0, reader.position);
  const code: Uint8Array[] = [];
  while (!reader.ended) {
    const start = reader.position;
    const op = reader.byte();
    const second = skipOperands(reader, op);
    let instruction = body.subarray(start, reader.position);
    if (isVectorLoad(op, second) && code.at(-1)?.[0] === I32_ADD) {
      // The two bytes of the opcode and the alignment come before the offset.
      const offset = new WasmReader(instruction.subarray(3)).number() + constantOf(code.at(-2));
      if (offset < UNUSED_BYTES) {
        code.length -= 2;
        instruction = concat([instruction.subarray(0, 3), unsigned(offset)]);
      }
    }
    code.push(instruction);
  }
  return concat([locals, ...code]);
}

export function foldOffsets(wasm: Uint8Array): Uint8Array<ArrayBuffer> {
  const sections = readSections(wasm);
  for (const code of sections.filter(({ id }) => id === Section.code)) {
    const reader = new WasmReader(code.body);
    const bodies = reader.list(() => sized(foldInBody(reader.sized())));
    code.body = concat([unsigned(bodies.length), ...bodies]);
  }
  return writeSections(sections);
}
