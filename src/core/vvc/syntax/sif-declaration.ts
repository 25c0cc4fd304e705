// The SEI message by which a stream declares its SIF limit: user_data_unregistered, with Thimble's UUID and then one
// byte each for the version, the SifPolicy and the SifEdges. It holds for one coded layer video sequence.
import { SifPolicy } from "../../abi/limits";

export const USER_DATA_UNREGISTERED = 5;
export const SIF_DECLARATION_VERSION = 1;
export const SIF_DECLARATION_BYTES = 19;

/** 7468696d-626c-4e53-8946-b31c5ad20e71 */
export const SIF_UUID = memory.data<u8>([
  0x74, 0x68, 0x69, 0x6d, 0x62, 0x6c, 0x4e, 0x53, 0x89, 0x46, 0xb3, 0x1c, 0x5a, 0xd2, 0x0e, 0x71,
]);

export function hasSifUuid(payload: usize, size: i32): bool {
  return size >= 16 && memory.compare(payload, SIF_UUID, 16) === 0;
}

/** Stands for the limit of a stream that declares none. */
export const NO_SIF_LIMIT = -1;

/** A policy and its edges as one word, in the form that the module's interface takes and gives. */
export function packSifLimit(policy: SifPolicy, edges: i32): i32 {
  return policy + 4 * edges;
}

export function sifPolicyOf(limit: i32): SifPolicy {
  return limit & 3;
}

export function sifEdgesOf(limit: i32): i32 {
  return limit >> 2;
}

/** The limit in a message with that UUID, or NO_SIF_LIMIT when the message is short or of an unknown kind. */
export function sifLimitOf(payload: usize, size: i32): i32 {
  if (size < SIF_DECLARATION_BYTES || load<u8>(payload, 16) !== SIF_DECLARATION_VERSION) return NO_SIF_LIMIT;
  const policy = i32(load<u8>(payload, 17));
  const edges = i32(load<u8>(payload, 18));
  return policy <= 3 && edges <= 3 ? packSifLimit(policy, edges) : NO_SIF_LIMIT;
}
