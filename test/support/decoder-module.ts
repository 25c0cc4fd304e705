// Drives a decoder module through its exports alone, as firmware would.

import { createHash } from "node:crypto";
import { Options, OutputPicture, Sequence, Status } from "../../src/host/abi";
import { wordsOf } from "../../src/host/abi/record";
import { ModuleInstance } from "../../src/host/module/instance";

export const Option = wordsOf(Options);
export const Flag = { key: 1, concealed: 2, hashChecked: 4, hashWrong: 8 };

const LIMITS = { width: 256, height: 256, area: 256 * 256, lineWidth: 256, bitDepth: 12, chromaFormat: 3, pictures: 8 };

export async function openDecoder(wasm, limits = {}) {
  const instance = wasm instanceof ModuleInstance ? wasm : await ModuleInstance.create(wasm);
  instance.open({ ...LIMITS, nalBytes: 1 << 16, threads: 1, ...limits });
  return instance;
}

function planarBytes(instance, picture) {
  const { chromaFormat } = instance.read(Sequence, picture.sequence);
  const rows = [];
  for (const plane of chromaFormat === 0 ? ["y"] : ["y", "cb", "cr"]) {
    const width = picture.width >> Number(plane !== "y" && chromaFormat < 3);
    const height = picture.height >> Number(plane !== "y" && chromaFormat < 2);
    const stride = plane === "y" ? picture.lumaStride : picture.chromaStride;
    for (let y = 0; y < height; y++)
      rows.push(instance.bytes(picture[plane] + y * stride, width * picture.bytesPerSample));
  }
  return Buffer.concat(rows);
}

export const md5Of = (pictures) =>
  pictures.reduce((md5, { samples }) => md5.update(samples), createHash("md5")).digest("hex");

/** Decodes a whole stream, pushed `chunk` bytes at a time. `inspect` sees each picture's address while it is held. */
export function decodeAll(instance, bytes, { chunk = Infinity, inspect = () => {} } = {}) {
  const { exports } = instance;
  const result = { pictures: [], errors: [] };
  for (let at = 0, status = exports.thimble_decode(); status !== Status.Ended; status = exports.thimble_decode()) {
    if (status < 0) result.errors.push(instance.error(status));
    for (let address = exports.thimble_pull(); address !== 0; address = exports.thimble_pull()) {
      const picture = instance.read(OutputPicture, address);
      result.pictures.push({ poc: picture.poc, flags: picture.flags, samples: planarBytes(instance, picture) });
      inspect(address);
      exports.thimble_release(address);
    }
    if (status !== Status.NeedInput) continue;
    const count = Math.min(exports.thimble_input_room(), bytes.length - at, chunk);
    instance.bytes(exports.thimble_input(), count).set(bytes.subarray(at, at + count));
    exports.thimble_push(count);
    at += count;
    if (at === bytes.length) exports.thimble_flush();
  }
  instance.checkGuards();
  return result;
}

/** The NAL units of an Annex B stream, each with its start code. */
export function splitUnits(bytes) {
  const code = Buffer.from([0, 0, 1]);
  const units = [];
  for (let at = bytes.indexOf(code), next = 0; at >= 0; at = next) {
    next = bytes.indexOf(code, at + 3);
    units.push(bytes.subarray(at, next < 0 ? bytes.length : next));
  }
  return units;
}
