// The interface as the host's TypeScript sees it.
import type { AbiEnum, AbiExport, AbiFile, AbiRecord } from "./read";

function block(head: string, items: { about?: string; line: string }[], tail: string): string {
  const lines = items.flatMap(({ about, line }) => [...(about ? [`  /** ${about} */`] : []), `  ${line}`]);
  return [`${head} {`, ...lines, tail].join("\n");
}

function enumText({ name, about, members }: AbiEnum): string {
  const items = members.map((member) => ({ line: `${member.name}: ${member.value},` }));
  return block(`/** ${about} */\nexport const ${name} =`, items, "} as const;");
}

function recordText({ name, about, fields, bytes }: AbiRecord): string {
  const members = fields.map((field) => ({ about: field.about, line: `${field.name}: number;` }));
  const places = fields.map((field) => `    ["${field.name}", ${field.offset}, "${field.scalar}"],`);
  return [
    block(`/** ${about} */\nexport interface ${name}`, members, "}"),
    `export const ${name}: RecordLayout<${name}> = {\n  bytes: ${bytes},\n  fields: [`,
    ...places,
    "  ],\n};",
  ].join("\n");
}

function signature({ name, parameters, result }: AbiExport): string {
  return `${name}(${parameters.map((parameter) => `${parameter.name}: number`).join(", ")}): ${result ? "number" : "void"};`;
}

function exportsText({ name, exports }: AbiFile): string {
  const base = name === "common" ? "" : " extends CommonExports";
  const items = exports.map((entry) => ({ about: entry.about, line: signature(entry) }));
  return block(`export interface ${name[0].toUpperCase()}${name.slice(1)}Exports${base}`, items, "}");
}

export function hostTypes(files: AbiFile[]): string {
  const parts = files.flatMap((file) => [
    ...file.records.map(recordText),
    ...file.enums.map(enumText),
    ...(file.exports.length > 0 ? [exportsText(file)] : []),
  ]);
  const head = '// Made from src/core/abi by `npm run abi`.\nimport type { RecordLayout } from "./record";';
  return `${[head, ...parts].join("\n\n")}\n`;
}
