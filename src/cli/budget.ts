import { readFileSync } from "node:fs";
import { legacyHookDecode } from "@exodus/bytes/encoding-lite.js";
import { type Budget, checkBudget } from "../host/budget";
import { type Change, changeSince, readBaseline } from "../host/budget/baseline";
import { budgetTable, changeTable, overBudget } from "../host/budget/text";
import { ioError } from "../host/errors";
import { loadProfile, shippedNames } from "../host/profiles";
import type { Arguments, Command } from "./support/command";
import { print, printJson, report } from "./support/terminal";

function loadBaseline(path: string): Budget[] {
  try {
    return readBaseline(legacyHookDecode(readFileSync(path)), path);
  } catch (error) {
    throw ioError(`read ${path}`, error);
  }
}

/** One device is held against one, whatever their names. Several go by name. */
function changeOf(budget: Budget, baseline: Budget[], isAlone: boolean): Change | null {
  const before =
    isAlone && baseline.length === 1 ? baseline[0] : baseline.find(({ target }) => target === budget.target);
  if (!before) report(`the baseline has no ${budget.target}`);
  return before ? changeSince(before, budget) : null;
}

async function run(args: Arguments): Promise<number> {
  const targets = args.all("target");
  const profiles = (targets.length > 0 ? targets : shippedNames()).map(loadProfile);
  const baseline = args.has("baseline") ? loadBaseline(args.required("baseline")) : undefined;
  const budgets: (Budget & { change?: Change | null })[] = [];
  for (const profile of profiles) {
    const budget = await checkBudget(profile);
    const change = baseline && changeOf(budget, baseline, profiles.length === 1);
    const parts = [budgetTable(budget), ...(change ? [changeTable(change)] : []), ...overBudget(budget)];
    if (!args.has("json")) print(`${budgets.length > 0 ? "\n" : ""}${parts.join("\n\n")}`);
    budgets.push({ ...budget, change });
  }
  const fits = budgets.every((budget) => budget.fits);
  if (args.has("json")) printJson(targets.length === 1 ? budgets[0] : { version: 1, fits, targets: budgets });
  return fits ? 0 : 1;
}

export const command: Command = {
  usage: "[--target T]... [--baseline FILE] [--json]",
  takesInput: false,
  options: {
    target: {
      value: "T",
      help: "A shipped profile's name, or a profile's path. It may be repeated. Without it, every shipped profile.",
    },
    baseline: { value: "FILE", help: "Also show the change since this earlier --json." },
    json: { help: "Print the figures as one JSON object." },
  },
  examples: [
    ["--target camera", "One device's flash and RAM, line by line."],
    ["--target a.json --target b.json --baseline before.json", "Two devices, and what has changed."],
  ],
  run,
};
