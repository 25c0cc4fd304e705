// The interface as C sees it: thimble.h.
import { type AbiEnum, type AbiFile, type AbiRecord, type Scalar, type ValueType, withLinks } from "./read";

const C_TYPES: Record<Scalar, string> = {
  u8: "uint8_t",
  i16: "int16_t",
  u16: "uint16_t",
  i32: "int32_t",
  u32: "uint32_t",
};
const COLUMNS = 110;

const HEAD = `/*
 * The interface of Thimble's modules. Made from src/core/abi by "npm run abi".
 * Records are little-endian. An address is an offset into the module's memory.
 */
#ifndef THIMBLE_H
#define THIMBLE_H

#include <stddef.h>
#include <stdint.h>

/* The number of an option or a counter, as in THIMBLE_WORD(ThimbleOptions, keyframes_only). */
#define THIMBLE_WORD(record, field) ((uint32_t)(offsetof(record, field) / 4))`;

function snake(name: string): string {
  return name.replace(/(?<=[a-z0-9])[A-Z]/g, "_$&").toLowerCase();
}

function comment(about: string, indent: string = ""): string[] {
  const text = withLinks(about, (name) => `Thimble${name}`).replace(/`(\w+)`/g, (_, word: string) =>
    /^[a-z]/.test(word) ? snake(word) : word,
  );
  const lines = text.match(new RegExp(`\\S.{0,${COLUMNS}}(?= |$)`, "g")) ?? [];
  return lines.map(
    (line, index) => `${indent}${index ? "  " : "/*"} ${line}${index === lines.length - 1 ? " */" : ""}`,
  );
}

function typeNote({ scalar, refersTo }: ValueType): string {
  return refersTo ? `${scalar === "u32" ? "Points to a" : "See"} {@link ${refersTo}}.` : "";
}

function recordLines({ name, about, fields }: AbiRecord): string[] {
  const members = fields.flatMap((field) => [
    ...comment(`${field.about} ${typeNote(field)}`.trim(), "  "),
    `  ${C_TYPES[field.scalar]} ${snake(field.name)};`,
  ]);
  return [...comment(about), `typedef struct Thimble${name} {`, ...members, `} Thimble${name};`];
}

function enumLines({ name, about, members }: AbiEnum): string[] {
  const constants = members.flatMap((member) => [
    ...comment(member.about, "  "),
    `  THIMBLE_${snake(name + member.name).toUpperCase()} = ${member.value},`,
  ]);
  return [...comment(about), `typedef enum Thimble${name} {`, ...constants, `} Thimble${name};`];
}

/** Each runtime has its own way to call an export, so they are a list for the embedder's macro. */
function exportLines({ name, exports }: AbiFile): string[] {
  const entries = exports.flatMap((entry) => {
    const parameters = entry.parameters.map((parameter) => `${C_TYPES[parameter.scalar]} ${snake(parameter.name)}`);
    const result = entry.result ? C_TYPES[entry.result.scalar] : "void";
    return [
      ...comment(`${entry.about} ${entry.result ? typeNote(entry.result) : ""}`.trim(), "  "),
      `  X(${result}, ${entry.name}, (${parameters.join(", ") || "void"}))`,
    ];
  });
  const macro = [`#define THIMBLE_${name.toUpperCase()}_EXPORTS(X)`, ...entries].join(" \\\n");
  return [`/* The ${name} exports, each as X(result, name, parameters). */`, macro];
}

export function cHeader(files: AbiFile[]): string {
  const parts = [
    ...files.flatMap(({ enums }) => enums.map(enumLines)),
    ...files.flatMap(({ records }) => records.map(recordLines)),
    ...files.filter(({ exports }) => exports.length > 0).map(exportLines),
  ];
  return `${[HEAD, ...parts.map((lines) => lines.join("\n")), "#endif"].join("\n\n")}\n`;
}
