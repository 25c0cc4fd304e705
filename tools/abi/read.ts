// Reads the module interface out of src/core/abi, with TypeScript's parser.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";

export const SCALAR_BYTES = { u8: 1, i16: 2, u16: 2, i32: 4, u32: 4 } as const;
export type Scalar = keyof typeof SCALAR_BYTES;

interface Named {
  name: string;
  /** Its doc comment, as one line. A field without one shares that of the field before. */
  about: string;
}

export interface ValueType {
  scalar: Scalar;
  /** The enum that it is a value of, or the record that it is the address of. */
  refersTo?: string;
}

export interface Field extends Named, ValueType {
  offset: number;
  /** What the record's `setDefaults` gives it. */
  initial?: string;
}

export interface AbiRecord extends Named {
  fields: Field[];
  bytes: number;
}

export interface AbiEnum extends Named {
  members: (Named & { value: number })[];
}

export interface AbiExport extends Named {
  parameters: ({ name: string } & ValueType)[];
  result?: ValueType;
}

export interface AbiFile {
  /** Its path from src/core/abi, such as `exports/decoder.ts`. */
  path: string;
  /** Its name without folder or extension. */
  name: string;
  records: AbiRecord[];
  enums: AbiEnum[];
  exports: AbiExport[];
}

/** The scalar behind each type's name. */
type Types = Map<string, ValueType>;

function named(node: ts.NamedDeclaration): Named {
  const [comment] = ts.getJSDocCommentsAndTags(node).slice(-1);
  const lines = (comment?.getText() ?? "").replace(/^\/\*\*|\*\/$/g, "").split(/\n\s*\*?/);
  return { name: node.name?.getText() ?? "", about: lines.join(" ").replace(/\s+/g, " ").trim() };
}

function refuse(node: ts.Node, reason: string): never {
  throw new Error(`${node.getSourceFile().fileName}: ${node.getText().split("\n")[0]} ${reason}`);
}

function documented(node: ts.NamedDeclaration): Named {
  return named(node).about ? named(node) : refuse(node, "needs a doc comment, which the manual shows");
}

function typeOf(node: ts.Node & { type?: ts.TypeNode }, types: Types): ValueType {
  const name = node.type?.getText().replace(" | null", "") ?? "";
  return types.get(name) ?? refuse(node, `must have one of the types ${[...types.keys()].join(", ")}`);
}

function readDefaults(node: ts.ClassDeclaration): Map<string, string> | undefined {
  const method = node.members.find((member) => member.name?.getText() === "setDefaults");
  const assignments = method?.getText().matchAll(/this\.(\w+) = (?:\w+\.)?(.+);/g);
  return assignments && new Map([...assignments].map(([, field, value]) => [field, value]));
}

/** AssemblyScript lays fields out in order, each at a multiple of its size. */
function readRecord(node: ts.ClassDeclaration, types: Types): AbiRecord {
  const defaults = readDefaults(node);
  let bytes = 0;
  const fields = node.members.filter(ts.isPropertyDeclaration).map((member): Field => {
    const [field, type] = [named(member), typeOf(member, types)];
    const size = SCALAR_BYTES[type.scalar];
    const offset = Math.ceil(bytes / size) * size;
    bytes = offset + size;
    return { ...field, ...type, offset, initial: defaults && (defaults.get(field.name) ?? "0") };
  });
  return { ...documented(node), fields, bytes };
}

function readEnum(node: ts.EnumDeclaration): AbiEnum {
  let value = -1;
  const members = node.members.map((member) => {
    value = member.initializer ? Number(member.initializer.getText()) : value + 1;
    return Number.isInteger(value) ? { ...named(member), value } : refuse(member, "must be a plain number");
  });
  return { ...documented(node), members };
}

function readExport(node: ts.FunctionDeclaration, types: Types): AbiExport {
  return {
    ...documented(node),
    parameters: node.parameters.map((parameter) => ({ name: parameter.name.getText(), ...typeOf(parameter, types) })),
    result: node.type?.getText() === "void" ? undefined : typeOf(node, types),
  };
}

function knownTypes(statements: ts.Statement[]): Types {
  const types: Types = new Map(Object.keys(SCALAR_BYTES).map((name) => [name, { scalar: name as Scalar }]));
  types.set("usize", { scalar: "u32" });
  for (const node of statements) {
    if (!ts.isEnumDeclaration(node) && !ts.isClassDeclaration(node)) continue;
    const { name } = named(node);
    if (types.has(name)) refuse(node, "has the name of another record or enum");
    types.set(name, { scalar: ts.isEnumDeclaration(node) ? "i32" : "u32", refersTo: name });
  }
  return types;
}

export function readAbi(folder: string): AbiFile[] {
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((path) => path.endsWith(".ts"));
  const sources = paths
    .sort()
    .map((path) =>
      ts.createSourceFile(
        path.replaceAll("\\", "/"),
        readFileSync(join(folder, path), "utf8"),
        ts.ScriptTarget.Latest,
        true,
      ),
    );
  const types = knownTypes(sources.flatMap(({ statements }) => [...statements]));
  return sources.map(({ fileName, statements }) => ({
    path: fileName,
    name: fileName.replace(/^.*\/|\.ts$/g, ""),
    records: statements.filter(ts.isClassDeclaration).map((node) => readRecord(node, types)),
    enums: statements.filter(ts.isEnumDeclaration).map(readEnum),
    exports: statements
      .filter(ts.isFunctionDeclaration)
      .filter((node) => named(node).name.startsWith("thimble_"))
      .map((node) => readExport(node, types)),
  }));
}

/** Replaces each `{@link Name}` of a doc comment. */
export function withLinks(about: string, spell: (name: string) => string): string {
  return about.replace(/\{@link (\w+)\}/g, (_, name: string) => spell(name));
}
