// The least command that needs a feature: an engine that runs it without a fault has that feature.
import { concat, External, Section, sized, writeSections } from "./binary";

const [I32, FUNCTION_TYPE] = [0x7f, 0x60];
const [UNREACHABLE, IF, NO_RESULT, END, CALL, DROP, I32_CONST, I32_LE_S] = [0, 4, 0x40, 0x0b, 0x10, 0x1a, 0x41, 0x4c];
const I8X16_SPLAT = [0xfd, 0x0f];

const list = (...items: ArrayLike<number>[]): Uint8Array => concat([[items.length], ...items]);
const name = (text: string): Uint8Array => sized(new TextEncoder().encode(text));
const body = (code: number[]): Uint8Array => sized([0, ...code, END]);

export function probeModule({ simd, threads }: { simd?: boolean; threads?: boolean }): Uint8Array<ArrayBuffer> {
  const types = list(
    [FUNCTION_TYPE, 0, 0],
    [FUNCTION_TYPE, 2, I32, I32, 0],
    [FUNCTION_TYPE, 1, I32, 1, I32],
    [FUNCTION_TYPE, 1, I32, 0],
  );
  // Runtimes know a WASI command by its imports.
  const exit = concat([name("wasi_snapshot_preview1"), name("proc_exit"), [External.function, 3]]);
  const spawn = concat([name("wasi"), name("thread-spawn"), [External.function, 2]]);
  const sharedPage = concat([name("env"), name("memory"), [External.memory, 3, 1, 1]]);
  const start = threads ? 2 : 1;
  const exports = list(
    concat([name("memory"), [External.memory, 0]]),
    concat([name("_start"), [External.function, start]]),
    concat([name("wasi_thread_start"), [External.function, start + 1]]),
  );
  const makeVector = simd ? [I32_CONST, 0, ...I8X16_SPLAT, DROP] : [];
  const spawnOrTrap = threads ? [I32_CONST, 0, CALL, 1, I32_CONST, 0, I32_LE_S, IF, NO_RESULT, UNREACHABLE, END] : [];
  return writeSections([
    { id: Section.type, body: types },
    { id: Section.import, body: threads ? list(exit, spawn, sharedPage) : list(exit) },
    { id: Section.function, body: list([0], [1]) },
    ...(threads ? [] : [{ id: Section.memory, body: list([0, 1]) }]),
    { id: Section.export, body: exports },
    { id: Section.code, body: list(body([...makeVector, ...spawnOrTrap]), body([])) },
  ]);
}
