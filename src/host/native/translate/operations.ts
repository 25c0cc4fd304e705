// An instruction without control flow as C. Most become a call of their own name, which src/embed/runtime defines.
import { shuffleCall } from "./shuffles";
import type { Node } from "./tree";

function floatLiteral(type: string, text: string): string {
  const suffix = type === "f32" ? "f" : "";
  const special = /^(-?)(inf|nan)/.exec(text);
  if (special) return `(${special[1]}__builtin_${special[2]}${suffix}(${special[2] === "nan" ? '""' : ""}))`;
  return `(${text}${/[.e]/.test(text) ? "" : ".0"}${suffix})`;
}

export function literal({ op, words }: Node): string {
  if (op === "i32.const") return `${Number(words[0]) >>> 0}u`;
  if (op === "i64.const") return `0x${BigInt.asUintN(64, BigInt(words[0])).toString(16)}ull`;
  if (op === "v128.const") return `((v128)(u32x4){${words.slice(1).join(", ")}})`;
  return floatLiteral(op.slice(0, 3), words[0]);
}

export function accessesMemory(op: string): boolean {
  return /\.(load|store|atomic\.(?!fence))/.test(op);
}

/** Whether it changes memory, or must keep its place among those that do. */
export function isOrdered(op: string): boolean {
  return /\.(store|atomic\.)|^memory\.(copy|fill)/.test(op);
}

export function operation(node: Node, operands: string[]): string {
  const { op, words } = node;
  if (op.endsWith(".const")) return literal(node);
  const lanes = words.filter((word) => /^\d+$/.test(word));
  if (op === "i8x16.shuffle") return shuffleCall(lanes.map(Number), operands[0], operands[1]);
  const offset = words.find((word) => word.startsWith("offset="))?.slice("offset=".length) ?? "0";
  const values = accessesMemory(op) ? [`at(${operands[0]}, ${offset})`, ...operands.slice(1)] : operands;
  return `${op.replaceAll(".", "_")}(${[...values, ...lanes].join(", ")})`;
}
