// The interface as the manual's tables.
import { type AbiEnum, type AbiExport, type AbiFile, type AbiRecord, type Field, withLinks } from "./read";

function link(name: string): string {
  return `[\`${name}\`](#${name.toLowerCase()})`;
}

function table(head: string[], rows: string[][]): string {
  const line = (cells: string[]): string => `| ${cells.map((cell) => withLinks(cell, link)).join(" | ")} |`;
  return [head, head.map(() => "---"), ...rows].map(line).join("\n");
}

function section(name: string, about: string, body: string): string {
  return `### ${name}\n\n${withLinks(about, link)}\n\n${body}`;
}

/** A field without a comment shares the row of the one before. */
function rowsOf(fields: Field[]): Field[][] {
  const rows: Field[][] = [];
  for (const field of fields) {
    if (field.about || rows.length === 0) rows.push([]);
    rows[rows.length - 1].push(field);
  }
  return rows;
}

function recordSection({ name, about, fields }: AbiRecord): string {
  const isWords = fields.every(({ scalar }) => scalar.endsWith("32"));
  const hasDefaults = fields[0].initial !== undefined;
  const rows = rowsOf(fields).map((row) => [
    row.map(({ offset }) => (isWords ? offset / 4 : offset)).join(", "),
    row.map((field) => `\`${field.name}\`${isWords ? "" : ` (${field.scalar})`}`).join(", "),
    ...(hasDefaults ? [row.map(({ initial }) => initial).join(", ")] : []),
    [row[0].about, ...row.flatMap(({ refersTo }) => (refersTo ? `See ${link(refersTo)}.` : []))].join(" "),
  ]);
  const head = [isWords ? "Word" : "Byte", "Field", ...(hasDefaults ? ["Default"] : []), "Meaning"];
  return section(name, about, table(head, rows));
}

function enumSection({ name, about, members }: AbiEnum): string {
  if (members.every((member) => member.about === ""))
    return section(name, about, `${members.map((member) => `${member.value} \`${member.name}\``).join(", ")}.`);
  const rows = members.map((member) => [`${member.value}`, `\`${member.name}\``, member.about]);
  return section(name, about, table(["Value", "Name", "Meaning"], rows));
}

function exportRow({ name, about, parameters, result }: AbiExport): string[] {
  const call = `\`${name}(${parameters.map((parameter) => parameter.name).join(", ")})\``;
  return [call, result?.refersTo ? link(result.refersTo) : (result?.scalar ?? ""), about];
}

function tablesOf({ records, enums, exports }: AbiFile): string {
  const calls = exports.length > 0 ? [table(["Export", "Result", "Meaning"], exports.map(exportRow))] : [];
  return [...calls, ...records.map(recordSection), ...enums.map(enumSection)].join("\n\n");
}

/** `page` with each file's tables between that file's markers. */
export function withTables(page: string, files: AbiFile[]): string {
  return files.reduce((text, file) => {
    const [opening, closing] = [`<!-- from src/core/abi/${file.path} -->`, "<!-- end -->"];
    const start = text.indexOf(opening);
    const end = text.indexOf(closing, start);
    if (start < 0 || end < 0) throw new Error(`the manual's page needs the lines ${opening} and ${closing}`);
    return `${text.slice(0, start)}${opening}\n${tablesOf(file)}\n${text.slice(end)}`;
  }, page);
}
