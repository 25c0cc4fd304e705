// A module as a tree of WebAssembly's text format, in which each instruction holds its operands.
import { awake } from "../../platform/awake";

export interface Node {
  op: string;
  /** The names and numbers that follow the operator, such as `$label` or `offset=8`. */
  words: string[];
  children: Node[];
}

export function parseTree(text: string): Node {
  const open: Node[] = [{ op: "", words: [], children: [] }];
  for (const [token] of text.matchAll(/\$?"(?:[^"\\]|\\.)*"|\(?[^\s()]+|\)/g)) {
    const parent = open[open.length - 1];
    if (token === ")") open.pop();
    else if (token[0] !== "(") parent.words.push(token);
    else {
      const node = { op: token.slice(1), words: [], children: [] };
      parent.children.push(node);
      open.push(node);
    }
  }
  return open[0].children[0];
}

export async function readModule(wasm: Uint8Array): Promise<Node> {
  const { default: binaryen } = await awake(import("assemblyscript/binaryen"));
  const module = binaryen.readBinary(wasm);
  const text = module.emitText();
  module.dispose();
  return parseTree(text);
}

export function childrenOf(node: Node, op: string): Node[] {
  return node.children.filter((child) => child.op === op);
}

const DECLARATIONS = new Set(["type", "param", "result", "local"]);

/** The children that are instructions. */
export function operandsOf(node: Node): Node[] {
  return node.children.filter(({ op }) => !DECLARATIONS.has(op));
}

/** The bytes of a quoted string. */
export function bytesOf(quoted: string): number[] {
  const escapes: Record<string, string> = { t: "\t", n: "\n", r: "\r" };
  return [...quoted.slice(1, -1).matchAll(/\\([0-9a-f]{2})|\\(.)|./g)].map(([plain, hex, escaped]) =>
    hex ? Number.parseInt(hex, 16) : (escapes[escaped] ?? escaped ?? plain).charCodeAt(0),
  );
}
