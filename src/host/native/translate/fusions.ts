// Runs of instructions that ARM does in one. Each gives exactly what its parts would, for any operands.
import { type Node, parseTree } from "./tree";

/**
 * A pattern, and the operation that stands for it. `(?a)` is any operand, and a name that comes twice must be the same
 * value. `(#n)` is a constant shift from 1 to 8, and `(^n)` a multiplier in Q15 that shifts by as much.
 */
export const FUSIONS: [string, string][] = [
  ...[
    ["i16x8", "i8x16_u"],
    ["i16x8", "i8x16_s"],
    ["i32x4", "i16x8_s"],
  ].flatMap(([wide, narrow]): [string, string][] =>
    ["low", "high"].flatMap((half): [string, string][] => {
      const product = `(${wide}.extmul_${half}_${narrow} (?b) (?c))`;
      return [
        [`(${wide}.add (?a) ${product})`, `(${wide}.add_extmul_${half}_${narrow} (?a) (?b) (?c))`],
        [`(${wide}.sub (?a) ${product})`, `(${wide}.sub_extmul_${half}_${narrow} (?a) (?b) (?c))`],
      ];
    }),
  ),
  ["(i16x8.add (?a) (i16x8.extadd_pairwise_i8x16_u (?b)))", "(i16x8.add_pairs_u (?a) (?b))"],
  ["(i32x4.add (?a) (i32x4.extadd_pairwise_i16x8_u (?b)))", "(i32x4.add_pairs_u (?a) (?b))"],
  ["(i32x4.add (?a) (i32x4.extadd_pairwise_i16x8_s (?b)))", "(i32x4.add_pairs_s (?a) (?b))"],
  ["(i32x4.add (i32x4.dot_i16x8_s (?a) (?b)) (i32x4.dot_i16x8_s (?c) (?d)))", "(i32x4.dot_two (?a) (?b) (?c) (?d))"],
  [
    "(i32x4.add (i32x4.add (?e) (i32x4.dot_i16x8_s (?a) (?b))) (i32x4.dot_i16x8_s (?c) (?d)))",
    "(i32x4.add_dot_two (?e) (?a) (?b) (?c) (?d))",
  ],
  ["(i8x16.sub (i8x16.max_u (?a) (?b)) (i8x16.min_u (?a) (?b)))", "(i8x16.distance_u (?a) (?b))"],
  ["(i16x8.sub (i16x8.max_u (?a) (?b)) (i16x8.min_u (?a) (?b)))", "(i16x8.distance_u (?a) (?b))"],
  ["(i16x8.sub (i16x8.max_s (?a) (?b)) (i16x8.min_s (?a) (?b)))", "(i16x8.distance_s (?a) (?b))"],
  ["(v128.or (i16x8.sub_sat_u (?a) (?b)) (i16x8.sub_sat_u (?b) (?a)))", "(i16x8.distance_u (?a) (?b))"],
  ["(i16x8.narrow_i32x4_s (i32x4.shr_s (?a) (#n)) (i32x4.shr_s (?b) (#n)))", "(i16x8.narrow_shifted (?a) (?b) (#n))"],
  [
    "(i8x16.narrow_i16x8_u (i16x8.q15mulr_sat_s (?a) (^n)) (i16x8.q15mulr_sat_s (?b) (^n)))",
    "(i8x16.narrow_rounded (?a) (?b) (^n))",
  ],
  ["(i8x16.narrow_i16x8_u (i16x8.q15mulr_sat_s (?a) (^n)) (zero))", "(i8x16.narrow_low_rounded (?a) (^n))"],
  ["(i8x16.narrow_i16x8_s (i16x8.q15mulr_sat_s (?a) (^n)) (zero))", "(i8x16.narrow_low_rounded_s (?a) (^n))"],
  ["(i8x16.narrow_i16x8_u (?a) (zero))", "(i8x16.narrow_low (?a))"],
];

const RULES = FUSIONS.map((pair) => pair.map(parseTree));
const MOST_SHIFT = 8;

function constant(value: number): Node {
  return { op: "i32.const", words: [`${value}`], children: [] };
}

/** The value in every 16-bit lane of a constant. */
function splatOf({ op, words: [, ...lanes] }: Node): number {
  const word = op === "v128.const" && lanes.every((lane) => lane === lanes[0]) ? Number(lanes[0]) : 1;
  return word >>> 16 === (word & 0xffff) ? word & 0xffff : Number.NaN;
}

function shiftOf(kind: string, node: Node): number {
  if (kind === "^") return 15 - Math.log2(splatOf(node));
  return node.op === "i32.const" ? Number(node.words[0]) : Number.NaN;
}

function setsLocal(node: Node, local: string): boolean {
  const sets = (node.op === "local.tee" || node.op === "local.set") && node.words[0] === local;
  return sets || node.children.some((child) => setsLocal(child, local));
}

/** Whether `later` is the same constant, or reads the local that the operand `name` gave, with no other operand changing it between. */
function repeats(found: Map<string, Node>, name: string, later: Node): boolean {
  const { op, words } = found.get(name) as Node;
  if (op === "i32.const") return later.op === op && later.words[0] === words[0];
  if (!(op === "local.get" || op === "local.tee") || later.op !== "local.get" || later.words[0] !== words[0])
    return false;
  return [...found].every(([other, operand]) => other === name || !setsLocal(operand, words[0]));
}

function matches(pattern: Node, node: Node, found: Map<string, Node>): boolean {
  const { op } = pattern;
  if (op === "zero") return splatOf(node) === 0;
  if (op[0] === "?") return found.has(op) ? repeats(found, op, node) : Boolean(found.set(op, node));
  if (op[0] === "#" || op[0] === "^") {
    const shift = shiftOf(op[0], node);
    if (!found.has(op)) found.set(op, constant(shift));
    return Number.isInteger(shift) && shift >= 1 && shift <= MOST_SHIFT && found.get(op)?.words[0] === `${shift}`;
  }
  return op === node.op && pattern.children.every((child, index) => matches(child, node.children[index], found));
}

/** A store of the low half has no use for what `narrow(a, a)` puts in the high one. */
function withoutUnusedHalf(node: Node): Node {
  const [, bits] = /^v128\.store(\d+)_lane$/.exec(node.op) ?? [];
  if (!bits || (Number(node.words[node.words.length - 1]) + 1) * Number(bits) > 64) return node;
  const found = new Map<string, Node>();
  if (!matches(NARROW_TWICE, node.children[1], found)) return node;
  const narrowed = { op: "i8x16.narrow_low", words: [], children: [...found.values()] };
  return { ...node, children: [node.children[0], narrowed] };
}

/** A choice between the two integers that it compares is their minimum or maximum, which needs no branch. */
function asExtreme(node: Node): Node {
  const [a, b, { op, children }] = node.children;
  const [, order, sign] = /^i32\.([lg])[te]_([su])$/.exec(op) ?? [];
  const operands = new Map(Object.entries({ a, b }));
  const compares = (...names: string[]): boolean =>
    names.every((name, index) => repeats(operands, name, children[index]));
  if (!order || !(compares("a", "b") || compares("b", "a"))) return node;
  return { op: `i32.${(order === "l") === compares("a", "b") ? "min" : "max"}_${sign}`, words: [], children: [a, b] };
}

const NARROW_TWICE = parseTree("(i8x16.narrow_i16x8_u (?a) (?a))");

/** The instruction that does the work of this one and some of its operands, or else itself. */
export function fused(node: Node): Node {
  for (const [pattern, fusion] of RULES) {
    const found = new Map<string, Node>();
    if (pattern.op !== node.op || !matches(pattern, node, found)) continue;
    return { op: fusion.op, words: [], children: fusion.children.map(({ op }) => found.get(op) as Node) };
  }
  return node.op === "select" ? asExtreme(node) : withoutUnusedHalf(node);
}
