import * as abi from "../abi";
import { type Limits, Status } from "../abi";
import { type RecordLayout, readRecord, writeRecord } from "../abi/record";
import { type ErrorKind, isOutOfMemory, ThimbleError } from "../errors";
import { platform } from "../platform";
import { awake } from "../platform/awake";
import { minimalImports, type ThreadPool } from "../platform/threads";
import { type CompiledModule, compileBinary } from "./load";

const ERROR_KINDS: Record<number, ErrorKind> = {
  [Status.Damaged]: "damaged",
  [Status.Unsupported]: "unsupported",
  [Status.OverLimit]: "over-limit",
};

const INTERFACE_VERSION = 1;
const PAGE_BYTES = 65536;

/** A thread keeps its memory alive, so those of an instance that is dropped unclosed have to be stopped for it. */
const abandonedThreads = new FinalizationRegistry((threads: ThreadPool) => threads.stop());

/** What every module exports. */
export interface CommonExports extends abi.CommonExports, Pick<abi.DecoderExports, "thimble_open" | "thimble_close"> {}

export interface Region {
  name: string;
  offset: number;
  bytes: number;
  isLineBuffer: boolean;
}

/** One running module: its exports, its memory and its threads. */
export class ModuleInstance<Exports extends CommonExports = CommonExports> {
  readonly exports: Exports & { memory: WebAssembly.Memory };
  /** The size of the `.wasm` file. */
  readonly moduleBytes: number;
  private readonly threads?: ThreadPool;
  private readonly maxBytes: number;
  private isOpen: boolean = false;

  /** Wraps an instance that another runtime made. */
  constructor(
    exports: Exports & { memory: WebAssembly.Memory },
    moduleBytes: number,
    threads?: ThreadPool,
    maxPages: number = Infinity,
  ) {
    const version = exports.thimble_version();
    if (version !== INTERFACE_VERSION) {
      throw new ThimbleError("unsupported", `the module has interface version ${version}, not ${INTERFACE_VERSION}`);
    }
    this.exports = exports;
    this.moduleBytes = moduleBytes;
    this.threads = threads;
    this.maxBytes = maxPages * PAGE_BYTES;
    if (threads) abandonedThreads.register(this, threads);
  }

  /** Instantiates a module on this JavaScript engine. Set its limits, then `open` it. */
  static async create<Exports extends CommonExports = CommonExports>(
    build: Uint8Array | CompiledModule,
  ): Promise<ModuleInstance<Exports>> {
    const { module, wasm, sharedMemory, maxPages } = build instanceof Uint8Array ? await compileBinary(build) : build;
    try {
      const memory = sharedMemory && new WebAssembly.Memory(sharedMemory);
      const threads = memory && platform.threadPool(module, memory);
      const imports = minimalImports(module, { memory, "thread-spawn": threads?.spawn });
      const exports = { memory, ...(await awake(WebAssembly.instantiate(module, imports))).exports };
      return new ModuleInstance(
        exports as unknown as Exports & { memory: WebAssembly.Memory },
        wasm.length,
        threads,
        maxPages,
      );
    } catch (cause) {
      if (!isOutOfMemory(cause)) throw cause;
      const message =
        "the system gives no memory for a module; the engine sets aside up to 10 GB of addresses for one, which a limit such as ulimit -v must allow";
      throw new ThimbleError("over-limit", message, { cause });
    }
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

  read<Fields>(layout: RecordLayout<Fields>, address: number): Fields {
    return readRecord(layout, new DataView(this.exports.memory.buffer, address >>> 0));
  }

  /** Fields that `values` lacks stay as they are. */
  write<Fields>(layout: RecordLayout<Fields>, address: number, values: Partial<Fields>): void {
    writeRecord(layout, new DataView(this.exports.memory.buffer, address >>> 0), values);
  }

  /** Reads a C string. */
  text(address: number): string {
    const rest = this.bytes(address, this.memoryBytes - (address >>> 0));
    return String.fromCharCode(...rest.subarray(0, rest.indexOf(0)));
  }

  get limits(): Limits {
    return this.read(abi.Limits, this.exports.thimble_limits());
  }

  setLimits(changes: Partial<Limits>): void {
    this.write(abi.Limits, this.exports.thimble_limits(), changes);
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
      const region = this.read(abi.Region, address);
      regions.push({ ...region, name: this.text(region.name), isLineBuffer: region.isLineBuffer !== 0 });
    }
  }

  /** Grows the memory to what the limits need. */
  grow(): void {
    const needed = this.measure();
    const has = this.memoryBytes;
    try {
      if (needed > has) this.exports.memory.grow(Math.ceil((needed - has) / PAGE_BYTES));
    } catch (cause) {
      const limit =
        needed > this.maxBytes ? ` and can have ${this.maxBytes}` : ", which the system or the engine will not give";
      throw new ThimbleError("over-limit", `the module needs ${needed} bytes of memory${limit}`, { cause });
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
    if (name !== 0) throw new Error(`the module wrote where it must not, in or past its region "${this.text(name)}"`);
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
