import { grouped, roundSize } from "../device/sizes";
import type { Change } from "./baseline";
import type { Budget, BudgetLine, ModuleBudget } from "./result";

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

/** What cannot run, and for each budget that is passed: both figures, and the changes that would each bring it under. */
export function overBudget({ target, flash, ram, lineBuffers, problems }: Budget): string[] {
  const lines: [string, BudgetLine][] = [
    ["flash", flash],
    ["RAM", ram],
    ["line buffers", lineBuffers],
  ];
  const passed = lines
    .filter(([, { fits }]) => !fits)
    .map(([what, { bytes, limit, remedies }]) =>
      [
        `${target} needs ${grouped(bytes)} bytes of ${what} and has ${grouped(limit ?? 0)}. Any one of these brings it under:`,
        ...remedies.map(({ field, value }) => `  ${field}: ${JSON.stringify(value)}`),
      ].join("\n"),
    );
  return [...problems.map((problem) => `${target} cannot run. ${problem}`), ...passed];
}

function flashNote({ compiler, flash }: Budget): string {
  if (compiler) return `  This is native code, from ${compiler}.`;
  return `  This is WebAssembly. Compiled code takes up to about twice as much, ${roundSize(2 * flash.bytes)}; "native" in the profile measures that.`;
}

function label(what: string, { modules }: BudgetLine): string {
  return modules.length > 1 ? `${what}, ${modules.join(" + ")}` : what;
}

export function budgetTable(budget: Budget): string {
  const { target, fits, problems, compiler, flash, ram, lineBuffers, modules } = budget;
  return [
    `${target}: ${fits ? "within its budgets" : problems.length > 0 ? "CANNOT RUN" : "OVER BUDGET"}`,
    row("Flash", flash.bytes, standing(flash)),
    ...modules.map(({ name, flashBytes }) => row(`  ${name}${compiler ? "" : ".wasm"}`, flashBytes)),
    flashNote(budget),
    row(label("RAM", ram), ram.bytes, standing(ram)),
    ...modules.flatMap(regionRows),
    row(label("Line buffers", lineBuffers), lineBuffers.bytes, standing(lineBuffers)),
    ...modules.map(({ name, lineBufferBytes }) => row(`  ${name}`, lineBufferBytes)),
  ].join("\n");
}

function changeRow(name: string, bytes: number | null): string {
  if (bytes === null) return `${name.padEnd(34)}not compared: only one of the two counts native code`;
  const figure = bytes === 0 ? "no change" : `${bytes > 0 ? "+" : "-"}${grouped(Math.abs(bytes))} bytes`;
  return `${name.padEnd(34)}${figure.padStart(19)}`;
}

export function changeTable({ flash, ram, lineBuffers, modules }: Change): string {
  const rows = (figure: "flashBytes" | "memoryBytes" | "lineBufferBytes"): string[] =>
    modules.filter((module) => module[figure]).map((module) => changeRow(`  ${module.name}`, module[figure]));
  return [
    "Since the baseline",
    ...[changeRow("Flash", flash), ...rows("flashBytes")],
    ...[changeRow("RAM", ram), ...rows("memoryBytes")],
    ...[changeRow("Line buffers", lineBuffers), ...rows("lineBufferBytes")],
  ].join("\n");
}
