// A function's body as C. Operands stay nested expressions, unless a later one has an effect that they must precede.
import { fused } from "./fusions";
import { cType, resultType, type Scope } from "./names";
import { accessesMemory, isOrdered, operation } from "./operations";
import { childrenOf, type Node, operandsOf } from "./tree";

const STRUCTURES = new Set(["block", "loop", "if"]);
const JUMPS = new Set(["br", "br_table", "return", "unreachable"]);

function variable(name: string): string {
  return `v${name.slice(1).replace(/\W/g, "_")}`;
}

/** Whether an expression's value could be changed by a statement. Temporaries and constants cannot. */
function isSettled(expression: string): boolean {
  return /^(t\d+|\d+u|0x[\da-f]+ull)$/.test(expression);
}

function readsMemory(node: Node): boolean {
  return accessesMemory(node.op) || node.children.some(readsMemory);
}

interface Label {
  name: string;
  /** Where a branch leaves its value. */
  result?: string;
  isUsed: boolean;
}

class BodyWriter {
  readonly lines: string[] = [];
  private readonly labels = new Map<string, Label>();
  private count = 0;
  private indent = "  ";

  constructor(private readonly scope: Scope) {}

  /** Runs instructions in turn. The last one's value goes to `result`. */
  sequence(nodes: Node[], result?: string): void {
    for (const [index, node] of nodes.entries()) this.statement(node, index === nodes.length - 1 ? result : undefined);
  }

  private line(text: string): void {
    this.lines.push(this.indent + text);
  }

  private declaration(expression: string): [name: string, text: string] {
    const name = `t${this.count++}`;
    return [name, `__auto_type ${name} = ${expression};`];
  }

  private settled(expression: string): string {
    if (isSettled(expression)) return expression;
    const [name, text] = this.declaration(expression);
    this.line(text);
    return name;
  }

  private values(nodes: Node[]): string[] {
    const values: string[] = [];
    for (const node of nodes) {
      let start = this.lines.length;
      const value = this.value(node);
      for (const [index, earlier] of values.entries()) {
        if (this.lines.length === start || isSettled(earlier)) continue;
        const [name, text] = this.declaration(earlier);
        this.lines.splice(start++, 0, this.indent + text);
        values[index] = name;
      }
      values.push(value);
    }
    return values;
  }

  private value(node: Node): string {
    if (STRUCTURES.has(node.op)) {
      const result = `t${this.count++}`;
      this.line(`${resultType(node)} ${result};`);
      this.structure(node, result);
      return result;
    }
    const expression = this.expression(fused(node));
    return node.op.startsWith("call") || isOrdered(node.op) ? this.settled(expression) : expression;
  }

  private expression(node: Node): string {
    const { op, words } = node;
    const operands = this.values(operandsOf(node));
    if (op === "local.get") return variable(words[0]);
    if (op === "global.get") return `${this.scope.globals.get(words[0])}`;
    if (op === "local.set") return `${variable(words[0])} = ${operands[0]}`;
    if (op === "global.set") return `${this.scope.globals.get(words[0])} = ${operands[0]}`;
    if (op === "drop") return `(void)${operands[0]}`;
    if (op === "call") return `${this.scope.functions.get(words[0])}(${operands.join(", ")})`;
    if (op === "call_indirect") {
      const type = this.scope.types.get(childrenOf(node, "type")[0].words[0]);
      return `((type_${type} *)table_entry(${operands.pop()}, ${type}))(${operands.join(", ")})`;
    }
    if (op === "local.tee") {
      this.line(`${variable(words[0])} = ${operands[0]};`);
      return variable(words[0]);
    }
    if (op === "br_if") return this.conditionalJump(words[0], operands);
    if (op === "select") {
      // A load inside `?:` would make a branch of it.
      const [a, b, condition] = operandsOf(node).some(readsMemory) ? operands.map((o) => this.settled(o)) : operands;
      return `(${condition} ? ${a} : ${b})`;
    }
    return operation(node, operands);
  }

  private jump(name: string, value?: string): string {
    const label = this.labels.get(name) as Label;
    label.isUsed = true;
    return value && label.result ? `{ ${label.result} = ${value}; goto ${label.name}; }` : `goto ${label.name};`;
  }

  private conditionalJump(name: string, operands: string[]): string {
    const condition = operands.pop();
    const value = operands[0] && this.settled(operands[0]);
    this.line(`if (${condition}) ${this.jump(name, value)}`);
    return value ?? "";
  }

  private leave({ op, words }: Node, operands: string[]): void {
    if (op === "unreachable") this.line('thimble_trap("unreachable code");');
    else if (op === "return") this.line(`return ${operands[0] ?? ""};`);
    else if (op === "br") this.line(this.jump(words[0], operands[0]));
    else {
      this.line(`switch (${operands.pop()}) {`);
      for (const [index, name] of words.entries())
        this.line(`${index === words.length - 1 ? "default" : `case ${index}`}: ${this.jump(name, operands[0])}`);
      this.line("}");
    }
  }

  private branches(node: Node, result?: string): void {
    const [condition, ...arms] = operandsOf(node);
    const test = this.value(condition);
    for (const arm of arms) {
      this.line(arm.op === "then" ? `if (${test}) {` : "} else {");
      this.indent += "  ";
      this.sequence(arm.children, result);
      this.indent = this.indent.slice(2);
    }
    this.line("}");
  }

  private structure(node: Node, result?: string): void {
    const isLoop = node.op === "loop";
    const label = { name: `${node.op}${this.count++}`, result, isUsed: false };
    this.labels.set(node.words[0], label);
    if (isLoop) this.line(`${label.name}:;`);
    if (node.op === "if") this.branches(node, result);
    else this.sequence(operandsOf(node), result);
    if (!isLoop && label.isUsed) this.line(`${label.name}:;`);
  }

  private statement(node: Node, result?: string): void {
    if (STRUCTURES.has(node.op)) this.structure(node, result);
    else if (JUMPS.has(node.op)) this.leave(node, this.values(node.children));
    else if (node.op !== "nop") {
      const expression = this.expression(fused(node));
      if (expression) this.line(result ? `${result} = ${expression};` : `${expression};`);
    }
  }
}

export function signature(func: Node, scope: Scope): string {
  const parameters = childrenOf(func, "param").map(({ words: [name, type] }) => `${cType(type)} ${variable(name)}`);
  return `static ${resultType(func)} ${scope.functions.get(func.words[0])}(${parameters.join(", ") || "void"})`;
}

/** The core's function of this name gives way to an instruction, where src/embed/runtime/scalar.h finds one. */
function shortcut(func: Node): string[] {
  const parameters = childrenOf(func, "param").map(({ words }) => variable(words[0]));
  if (!func.words[0].endsWith("/addByteDistances") || parameters.length !== 3) return [];
  return ["#ifdef add_byte_distances", `  return add_byte_distances(${parameters.join(", ")});`, "#endif"];
}

export function definition(func: Node, scope: Scope): string {
  const type = resultType(func);
  const writer = new BodyWriter(scope);
  writer.sequence(operandsOf(func), type === "void" ? undefined : "result");
  const locals = childrenOf(func, "local").map(({ words }) => `  ${cType(words[1])} ${variable(words[0])} = {0};`);
  const body = type === "void" ? writer.lines : [`  ${type} result;`, ...writer.lines, "  return result;"];
  return [`${signature(func, scope)} {`, ...shortcut(func), ...locals, ...body, "}"].join("\n");
}
