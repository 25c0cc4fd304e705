import { type Budget, checkBudget } from "../host/budget";
import { budgetTable, overBudget } from "../host/budget/text";
import { shippedNames } from "../host/profiles";
import type { Arguments, Command } from "./support/command";
import { print, printJson } from "./support/terminal";

async function run(args: Arguments): Promise<number> {
  const target = args.text("target");
  const budgets: Budget[] = [];
  for (const name of target === undefined ? shippedNames() : [target]) {
    const budget = await checkBudget(name);
    if (!args.has("json"))
      print(`${budgets.length > 0 ? "\n" : ""}${[budgetTable(budget), ...overBudget(budget)].join("\n\n")}`);
    budgets.push(budget);
  }
  const fits = budgets.every((budget) => budget.fits);
  if (args.has("json")) printJson(target === undefined ? { version: 1, fits, targets: budgets } : budgets[0]);
  return fits ? 0 : 1;
}

export const command: Command = {
  usage: "[--target T] [--json]",
  takesInput: false,
  options: {
    target: { value: "T", help: "A shipped profile's name, or a profile's path. Without it, every shipped profile." },
    json: { help: "Print the figures as one JSON object." },
  },
  examples: [["--target camera", "One device's flash and RAM, line by line."]],
  run,
};
