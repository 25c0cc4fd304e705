import { type ErrorKind, ThimbleError } from "../errors";
import { platform } from "../platform";
import { type CompiledModule, compileBinary } from "./binary";
import { LIMIT_FIELDS, type Limits } from "./limits";
import { minimalImports, type ThreadPool } from "./wasi";

export const Status = {
  NeedInput: 0,
  Output: 1,
  Ended: 2,
  Sequence: 3,
  Damaged: -1,
  Unsupported: -2,
  OverLimit: -3,
  Misuse: -4,
} as const;

const ERROR_KINDS: Record<number, ErrorKind> = {
  [Status.Damaged]: "damaged",
  [Status.Unsupported]: "unsupported",
  [Status.OverLimit]: "over-limit",
};

const INTERFACE_VERSION = 1;
const PAGE_BYTES = 65536;

/** What every module exports. */
export interface CommonExports {
  memory: WebAssembly.Memory;
  thimble_version(): number;
  thimble_limits(): number;
  thimble_measure(): number;
  thimble_region(index: number): number;
  thimble_open(): number;
  thimble_close(): void;
  thimble_error(): number;
  thimble_guards(): number;
}

export interface Region {
  name: string;
  offset: number;
  bytes: number;
  isLineBuffer: boolean;
}

/** One running module: its exports, its memory and its threads. */
export class ModuleInstance<Exports extends CommonExports = CommonExports> {
  readonly exports: Exports;
  /** The size of the `.wasm` file. */
  readonly moduleBytes: number;
  private readonly threads?: ThreadPool;
  private isOpen: boolean = false;

  /** Wraps an instance that another runtime made. */
  constructor(exports: Exports, moduleBytes: number, threads?: ThreadPool) {
    const version = exports.thimble_version();
    if (version !== INTERFACE_VERSION) {
      throw new ThimbleError("unsupported", `the module has interface version ${version}, not ${INTERFACE_VERSION}`);
    }
    this.exports = exports;
    this.moduleBytes = moduleBytes;
    this.threads = threads;
  }

  /** Instantiates a module on this JavaScript engine. Set its limits, then `open` it. */
  static async create<Exports extends CommonExports = CommonExports>(
    wasm: Uint8Array | CompiledModule,
  ): Promise<ModuleInstance<Exports>> {
    const { module, bytes, sharedMemory } = wasm instanceof Uint8Array ? await compileBinary(wasm) : wasm;
    const memory = sharedMemory && new WebAssembly.Memory(sharedMemory);
    const threads = memory && platform.threadPool(module, memory);
    const { exports } = await WebAssembly.instantiate(
      module,
      minimalImports(module, { memory, "thread-spawn": threads?.spawn }),
    );
    return new ModuleInstance({ memory, ...exports } as unknown as Exports, bytes, threads);
  }

  get memoryBytes(): number {
    return this.exports.memory.buffer.byteLength;
  }

  /** A view of the memory, good until the memory grows. */
  bytes(address: number, count: number): Uint8Array {
    return new Uint8Array(this.exports.memory.buffer, address >>> 0, count);
  }

  /** A view of the memory, good until the memory grows. */
  words(address: number, count: number): Int32Array {
    return new Int32Array(this.exports.memory.buffer, address >>> 0, count);
  }

  /** Reads consecutive words into an object. */
  record<Field extends string>(address: number, fields: readonly Field[]): Record<Field, number> {
    const words = this.words(address, fields.length);
    const record = {} as Record<Field, number>;
    for (let index = 0; index < fields.length; index++) record[fields[index]] = words[index];
    return record;
  }

  /** Reads a C string. */
  text(address: number): string {
    const rest = this.bytes(address, this.memoryBytes - (address >>> 0));
    return String.fromCharCode(...rest.subarray(0, rest.indexOf(0)));
  }

  get limits(): Limits {
    return this.record(this.exports.thimble_limits(), LIMIT_FIELDS);
  }

  setLimits(changes: Partial<Limits>): void {
    const words = this.words(this.exports.thimble_limits(), LIMIT_FIELDS.length);
    for (const [index, field] of LIMIT_FIELDS.entries()) words[index] = changes[field] ?? words[index];
  }

  /** The bytes of memory that the limits need. */
  measure(): number {
    const bytes = this.exports.thimble_measure() >>> 0;
    if (bytes === 0)
      throw new ThimbleError("over-limit", "these limits need more than the 4 GB that a module can address");
    return bytes;
  }

  regions(): Region[] {
    const regions: Region[] = [];
    for (;;) {
      const address = this.exports.thimble_region(regions.length);
      if (address === 0) return regions;
      const [name, offset, bytes, isLineBuffer] = this.words(address, 4);
      regions.push({
        name: this.text(name),
        offset: offset >>> 0,
        bytes: bytes >>> 0,
        isLineBuffer: isLineBuffer !== 0,
      });
    }
  }

  /** Grows the memory to what the limits need. */
  grow(): void {
    const needed = this.measure();
    const has = this.memoryBytes;
    try {
      if (needed > has) this.exports.memory.grow(Math.ceil((needed - has) / PAGE_BYTES));
    } catch (cause) {
      throw new ThimbleError("over-limit", `the module needs ${needed} bytes of memory and can have ${has}`, { cause });
    }
  }

  /** Applies `limits`, grows the memory to fit them, lays it out and starts the threads. */
  open(limits: Partial<Limits> = {}): void {
    this.setLimits(limits);
    this.grow();
    this.check(this.exports.thimble_open());
    this.isOpen = true;
  }

  /** The module's last error, for a negative status. */
  error(status: number): ThimbleError {
    return new ThimbleError(ERROR_KINDS[status] ?? "misuse", this.text(this.exports.thimble_error()));
  }

  /** Throws the module's error when the status is negative, and otherwise returns the status. */
  check(status: number): number {
    if (status < 0) throw this.error(status);
    return status;
  }

  /** In a build with guards, throws when something wrote past a region. */
  checkGuards(): void {
    const name = this.exports.thimble_guards();
    if (name !== 0) throw new Error(`the module wrote past its region "${this.text(name)}"`);
  }

  close(): void {
    try {
      if (this.isOpen) this.exports.thimble_close();
    } finally {
      this.isOpen = false;
      this.threads?.stop();
    }
  }
}
