import { type Command, columns, HELP_OPTION, type Option, optionRows } from "./command";

/** Puts options under a heading of the help. Groups are shown in the order in which they first come. */
export function inGroup(group: string, options: Record<string, Option>): Record<string, Option> {
  return Object.fromEntries(Object.entries(options).map(([name, option]) => [name, { ...option, group }]));
}

/** A command's options in their groups, and then its examples. */
export function commandHelp(name: string, { options, examples }: Command): string {
  const groups = new Map<string, [string, string][]>();
  for (const [flag, option] of Object.entries({ ...options, ...HELP_OPTION })) {
    const { group = "Options" } = option;
    groups.set(group, [...(groups.get(group) ?? []), ...optionRows({ [flag]: option })]);
  }
  const lines = examples.map(([words, purpose]): [string, string] => [`thimble ${name} ${words}`, purpose]);
  return [...groups.set("Examples", lines)].map(([group, rows]) => `${group}:\n${columns(rows)}`).join("\n\n");
}
