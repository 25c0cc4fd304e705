import {
  closeSync,
  fstatSync,
  mkdtempSync,
  open as openDescriptor,
  openSync,
  read,
  readSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { open, rename, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { ioError } from "../errors";
import { breathe } from "./breathe";
import type { ByteSource } from "./byte-source";
import type { ByteTarget } from "./byte-target";

const STANDARD_INPUT = 0;
const RETRY_MILLISECONDS = 2;

/** Reads a pipe without blocking the event loop. Another process may have left the pipe in non-blocking mode. */
function readPipe(descriptor: number, target: Uint8Array): Promise<number> {
  return new Promise((resolve, reject) => {
    const attempt = (): void =>
      read(descriptor, target, 0, target.length, null, (error, count) => {
        if (error?.code === "EAGAIN") setTimeout(attempt, RETRY_MILLISECONDS);
        else if (error && error.code !== "EOF") reject(error);
        else resolve(error ? 0 : count);
      });
    attempt();
  });
}

function fileSource(descriptor: number, name: string, close: () => void): ByteSource {
  const status = fstatSync(descriptor);
  const size = status.isFile() ? status.size : undefined;
  return {
    size,
    async read(target: Uint8Array, position: number): Promise<number> {
      try {
        if (size === undefined) return await readPipe(descriptor, target);
        await breathe();
        return readSync(descriptor, target, 0, target.length, position);
      } catch (error) {
        throw ioError(`read ${name}`, error);
      }
    },
    close,
  };
}

/** Opens a path, or standard input for `-`. */
export async function openFile(path: string | URL): Promise<ByteSource> {
  try {
    if (path === "-") return fileSource(STANDARD_INPUT, "standard input", () => {});
    // Opening a named pipe waits for its writer, and Ctrl-C must be heard meanwhile.
    const descriptor = await promisify(openDescriptor)(path, "r");
    return fileSource(descriptor, String(path), () => closeSync(descriptor));
  } catch (error) {
    throw ioError(`read ${path}`, error);
  }
}

export async function spoolToFile(chunks: AsyncIterable<Uint8Array>): Promise<ByteSource> {
  let descriptor: number | undefined;
  try {
    const folder = mkdtempSync(join(tmpdir(), "thimble-"));
    const opened = openSync(join(folder, "input"), "w+");
    descriptor = opened;
    // The open file outlives its name, so nothing is left behind however the process ends.
    rmSync(folder, { recursive: true, force: true });
    for await (const chunk of chunks) writeFileSync(opened, chunk);
    return fileSource(opened, "a temporary file", () => closeSync(opened));
  } catch (error) {
    if (descriptor !== undefined) closeSync(descriptor);
    throw ioError("keep the piped input in a temporary file", error);
  }
}

/** Until it is whole the file is `path.part`, so an older one is not spoilt, even if that is being read. */
export async function createFile(path: string): Promise<ByteTarget> {
  const partial = `${path}.part`;
  const fail = (error: unknown): Promise<never> => Promise.reject(ioError(`write ${path}`, error));
  const file = await open(partial, "w").catch(fail);
  let size = 0;
  return {
    isSeekable: true,
    async write(bytes: Uint8Array, position: number = size): Promise<void> {
      for (let at = 0; at < bytes.length; )
        at += (await file.write(bytes, at, bytes.length - at, position + at).catch(fail)).bytesWritten;
      size = Math.max(size, position + bytes.length);
    },
    async close(isWhole: boolean): Promise<void> {
      await file.close().catch(fail);
      if (isWhole) await rename(partial, path).catch(fail);
      else if (size === 0) await rm(partial);
    },
  };
}
