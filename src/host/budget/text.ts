import { grouped, roundSize } from "../device/sizes";
import type { Budget, BudgetLine, ModuleBudget } from "./index";

function row(label: string, bytes: number, note: string = ""): string {
  return `${label.padEnd(34)}${grouped(bytes).padStart(13)} bytes${roundSize(bytes).padStart(12)}  ${note}`.trimEnd();
}

function standing({ bytes, limit, fits }: BudgetLine): string {
  if (limit === null) return "no limit";
  return `of ${roundSize(limit)}: ${fits ? `${roundSize(limit - bytes)} to spare` : `OVER by ${roundSize(bytes - limit)}`}`;
}

function regionRows({ name, memoryBytes, regions }: ModuleBudget): string[] {
  return [
    row(`  ${name}`, memoryBytes),
    ...regions.map((region) => row(`    ${region.name}`, region.bytes, region.isLineBuffer ? "line buffer" : "")),
  ];
}

/** For each budget that is passed: both figures, and the changes that would each bring it under. */
export function overBudget({ target, flash, ram, lineBuffers }: Budget): string[] {
  const lines: [string, BudgetLine][] = [
    ["flash", flash],
    ["RAM", ram],
    ["line buffers", lineBuffers],
  ];
  return lines
    .filter(([, { fits }]) => !fits)
    .map(([what, { bytes, limit, remedies }]) =>
      [
        `${target} needs ${grouped(bytes)} bytes of ${what} and has ${grouped(limit ?? 0)}. Any one of these brings it under:`,
        ...remedies.map(({ field, value }) => `  ${field}: ${JSON.stringify(value)}`),
      ].join("\n"),
    );
}

export function budgetTable({ target, fits, flash, ram, lineBuffers, modules }: Budget): string {
  return [
    `${target}: ${fits ? "within its budgets" : "OVER BUDGET"}`,
    row("Flash", flash.bytes, standing(flash)),
    ...modules.map(({ name, moduleBytes }) => row(`  ${name}.wasm`, moduleBytes)),
    row("RAM", ram.bytes, standing(ram)),
    ...modules.flatMap(regionRows),
    row("Line buffers", lineBuffers.bytes, standing(lineBuffers)),
    ...modules.map(({ name, lineBufferBytes }) => row(`  ${name}`, lineBufferBytes)),
  ].join("\n");
}
