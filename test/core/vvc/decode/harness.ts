import { createHash } from "node:crypto";
import { OutputPicture, Status } from "../../../../src/host/abi";
import { compileModule } from "../../../../src/host/compile";
import { ModuleInstance } from "../../../../src/host/module/instance";

const wasm = await compileModule("vvc-dec", { simd: true, deep: true });
const LIMITS = {
  width: 256,
  height: 256,
  area: 65536,
  lineWidth: 256,
  bitDepth: 10,
  chromaFormat: 1,
  pictures: 6,
  nalBytes: 4096,
};

export const Option = { keyframesOnly: 1, maxTemporalId: 2, headersOnly: 3, lengthSize: 4, sifCheck: 6 };
export const Counter = {
  codedPictures: 0,
  upperLayerUnits: 3,
  sifLean: 5,
  sifDeclared: 6,
  sifBlocks: 7,
  sifViolations: 8,
};

/** Drives the module through its exports, and keeps what it reports. */
class Session {
  frames = [];
  errors = [];
  sequences = [];

  constructor(instance) {
    this.instance = instance;
    this.exports = instance.exports;
  }

  take(address) {
    const { y, lumaStride, width, height, bytesPerSample, poc, flags, tag } = this.instance.read(
      OutputPicture,
      address,
    );
    const rows = Array.from({ length: height }, (_, row) =>
      this.instance.bytes(y + row * lumaStride, width * bytesPerSample),
    );
    const luma = Buffer.concat(rows);
    const md5 = createHash("md5").update(luma).digest("hex");
    this.frames.push({ poc, tag, width, height, luma, md5, isKey: (flags & 1) > 0, isConcealed: (flags & 2) > 0 });
    this.exports.thimble_release(address);
  }

  run() {
    for (let status = Status.Output; status !== Status.NeedInput && status !== Status.Ended; ) {
      status = this.exports.thimble_decode();
      if (status < 0) this.errors.push(this.instance.error(status).message);
      if (status === Status.Sequence) this.sequences.push([...this.instance.words(this.exports.thimble_sequence(), 6)]);
      for (let address = this.exports.thimble_pull(); address; address = this.exports.thimble_pull())
        this.take(address);
    }
    return this;
  }

  push(bytes) {
    if (this.exports.thimble_input_room() < bytes.length) throw new Error("the input window is full");
    this.instance.bytes(this.exports.thimble_input(), bytes.length).set(bytes);
    this.exports.thimble_push(bytes.length);
    return this.run();
  }

  /** Takes NAL units, in lists of any depth, and says where each one ends. */
  feed(...units) {
    for (const unit of units.flat(Infinity)) {
      this.push(unit).exports.thimble_end_unit();
      this.run();
    }
    return this;
  }

  flush() {
    this.exports.thimble_flush();
    return this.run();
  }

  column(name) {
    return this.frames.map((frame) => frame[name]);
  }
}

export const createInstance = () => ModuleInstance.create(wasm);

export async function openSession(limits = {}) {
  const instance = await createInstance();
  instance.open({ ...LIMITS, ...limits });
  return new Session(instance);
}

export const decode = async (units, limits = {}) => (await openSession(limits)).feed(units).flush();
