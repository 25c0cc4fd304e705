// What a module's types, functions and globals are called in C.
import { childrenOf, type Node } from "./tree";

const C_TYPES: Record<string, string> = { i32: "u32", i64: "u64", f32: "f32", f64: "f64", v128: "v128" };

export function cType(type: string): string {
  return C_TYPES[type];
}

/** Of a function, a function type or a block. */
export function resultType(node: Node): string {
  const [result] = childrenOf(node, "result");
  return result ? cType(result.words[0]) : "void";
}

export function parameterTypes(node: Node): string[] {
  return childrenOf(node, "param").flatMap(({ words }) => words.filter((word) => word[0] !== "$").map(cType));
}

/** Keeps the source's own name, for debuggers and profilers. The index sets it apart from all others. */
export function identifier(name: string, index: number): string {
  const own = name.replace(/<.*/, (types) => types.replace(/[\w-]*\//g, "")).replace(/.*\//, "");
  return `${own.replace(/\W+/g, "_").replace(/^[_\d]+|_+$/g, "") || "item"}_${index}`;
}

/** How a function's body reaches the rest of its module. */
export interface Scope {
  /** C expressions, by the names in the tree. */
  functions: Map<string, string>;
  globals: Map<string, string>;
  /** The index of each function type. */
  types: Map<string, number>;
}
