// Just enough of the WebAssembly binary format to edit a module's sections.

export const Section = {
  custom: 0,
  type: 1,
  import: 2,
  function: 3,
  memory: 5,
  global: 6,
  export: 7,
  code: 10,
  data: 11,
  dataCount: 12,
} as const;
export const External = { function: 0, table: 1, memory: 2, global: 3 } as const;

export interface WasmSection {
  id: number;
  body: Uint8Array;
}

export class WasmReader {
  position = 0;

  constructor(readonly bytes: Uint8Array) {}

  get ended(): boolean {
    return this.position >= this.bytes.length;
  }

  byte(): number {
    if (this.ended) throw new Error("the WebAssembly module is cut short");
    return this.bytes[this.position++];
  }

  /** An unsigned LEB128 number. It also skips a signed one. */
  number(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  /** Bytes that follow their count. */
  sized(): Uint8Array {
    const length = this.number();
    this.position += length;
    return this.bytes.subarray(this.position - length, this.position);
  }

  name(): string {
    return new TextDecoder().decode(this.sized());
  }

  /** Items that follow their count. */
  list<Item>(readItem: () => Item): Item[] {
    return Array.from({ length: this.number() }, readItem);
  }

  rest(): Uint8Array {
    return this.bytes.subarray(this.position);
  }
}

export function unsigned(value: number): number[] {
  return value < 128 ? [value] : [(value & 127) | 128, ...unsigned(value >>> 7)];
}

/** The signed LEB128 form of a 32-bit value. */
export function signed(value: number): number[] {
  return value >= -64 && value < 64 ? [value & 127] : [(value & 127) | 128, ...signed(value >> 7)];
}

export function concat(parts: ArrayLike<number>[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

export function sized(bytes: ArrayLike<number>): Uint8Array {
  return concat([unsigned(bytes.length), bytes]);
}

const PREAMBLE = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

export function readSections(wasm: Uint8Array): WasmSection[] {
  const reader = new WasmReader(wasm.subarray(PREAMBLE.length));
  const sections: WasmSection[] = [];
  while (!reader.ended) sections.push({ id: reader.byte(), body: reader.sized() });
  return sections;
}

export function writeSections(sections: WasmSection[]): Uint8Array<ArrayBuffer> {
  return concat([PREAMBLE, ...sections.flatMap(({ id, body }) => [[id], sized(body)])]);
}

/** Adds items to a section that is a list, making it if need be. Returns the index of the first. */
export function append(sections: WasmSection[], id: number, items: ArrayLike<number>[]): number {
  let section = sections.find((candidate) => candidate.id === id);
  if (!section) {
    section = { id, body: Uint8Array.of(0) };
    const next = sections.findIndex((later) => later.id > id && later.id !== Section.dataCount);
    sections.splice(next < 0 ? sections.length : next, 0, section);
  }
  const reader = new WasmReader(section.body);
  const count = reader.number();
  section.body = concat([unsigned(count + items.length), reader.rest(), ...items]);
  return count;
}

/** The same module with one more data segment, which lies over the others. */
export function withData(wasm: Uint8Array, address: number, bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  const sections = readSections(wasm);
  const [active, i32Const, end] = [0, 0x41, 0x0b];
  const index = append(sections, Section.data, [concat([[active, i32Const], signed(address), [end], sized(bytes)])]);
  const count = sections.find(({ id }) => id === Section.dataCount);
  if (count) count.body = Uint8Array.from(unsigned(index + 1));
  return writeSections(sections);
}

/** Where a memory's type stands in its section, and what it says. Sizes are in pages. */
export interface MemoryType {
  section: WasmSection;
  start: number;
  end: number;
  initial: number;
  maximum?: number;
  shared: boolean;
}

function readMemoryType(section: WasmSection, reader: WasmReader): MemoryType {
  const start = reader.position;
  const flags = reader.byte();
  const initial = reader.number();
  const maximum = flags & 1 ? reader.number() : undefined;
  return { section, start, end: reader.position, initial, maximum, shared: (flags & 2) !== 0 };
}

/** Our modules import only functions and a memory. */
export function readImports(sections: WasmSection[]): { functions: number; memory?: MemoryType } {
  const section = sections.find(({ id }) => id === Section.import);
  if (!section) return { functions: 0 };
  const reader = new WasmReader(section.body);
  const imports = reader.list(() => {
    const name = `${reader.name()}.${reader.name()}`;
    const kind = reader.byte();
    if (kind === External.memory) return readMemoryType(section, reader);
    if (kind !== External.function) throw new Error(`the import ${name} is neither a function nor a memory`);
    return reader.number();
  });
  return {
    functions: imports.filter((entry) => typeof entry === "number").length,
    memory: imports.find((entry) => typeof entry !== "number"),
  };
}

/** The module's one memory, imported or its own. */
export function findMemory(sections: WasmSection[]): MemoryType {
  const section = sections.find(({ id }) => id === Section.memory);
  if (!section) {
    const { memory } = readImports(sections);
    if (!memory) throw new Error("the WebAssembly module has no memory");
    return memory;
  }
  const reader = new WasmReader(section.body);
  reader.number();
  return readMemoryType(section, reader);
}

/** The same module with a memory that starts at its maximum. */
export function withFixedMemory(wasm: Uint8Array, pages: number): Uint8Array<ArrayBuffer> {
  const sections = readSections(wasm);
  const { section, start, end, shared } = findMemory(sections);
  const type = [shared ? 3 : 1, ...unsigned(pages), ...unsigned(pages)];
  section.body = concat([section.body.subarray(0, start), type, section.body.subarray(end)]);
  return writeSections(sections);
}

/** Function names by index, from the name section. Empty when the module has none. */
export function functionNames(sections: WasmSection[]): Map<number, string> {
  for (const { id, body } of sections) {
    const reader = new WasmReader(body);
    if (id !== Section.custom || reader.name() !== "name") continue;
    while (!reader.ended) {
      const [subsection, names] = [reader.byte(), new WasmReader(reader.sized())];
      if (subsection === 1) return new Map(names.list(() => [names.number(), names.name()]));
    }
  }
  return new Map();
}
