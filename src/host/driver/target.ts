// The bundle for browsers takes ./target-browser in place of this file.
import type { Limits } from "../abi";
import type { ModuleName } from "../compile/features";

/** A module as the device of this profile carries it; or, for an engine without threads, that device's on one. */
export async function targetModule(
  target: string,
  name: ModuleName,
  overrides: Partial<Limits>,
  hasThreads: boolean,
): Promise<Uint8Array> {
  const [{ loadProfile }, { deviceModule }] = await Promise.all([import("../profiles"), import("../device/build")]);
  const serial = !hasThreads && { threads: 1 };
  return (await deviceModule({ ...loadProfile(target), ...serial }, name, { ...overrides, ...serial })).wasm;
}
