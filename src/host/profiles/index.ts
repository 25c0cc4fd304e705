import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, parse } from "node:path";
import { PACKAGE_ROOT } from "../compile/package-root";
import { FIELDS } from "./fields";
import { type Profile, ProfileError } from "./profile";
import { completeProfile, readFields, type Stated, withDefaults } from "./read";
import { listOf } from "./values";

export { type Profile, ProfileError, profileFeatures, profileLimits } from "./profile";

const TARGETS: string = join(PACKAGE_ROOT, "targets");
const LARGEST_FILE = 2 ** 20;

export function shippedNames(): string[] {
  const files = readdirSync(TARGETS).filter((file) => /^[\w-]+\.json$/.test(file));
  return files.map((file) => parse(file).name).sort();
}

/** A file in an unmarked encoding loses its accents to U+FFFD. This finds the one path that differs only in those. */
function withAccents(path: string): string {
  if (!path.includes("\ufffd") || existsSync(path)) return path;
  const folder = withAccents(dirname(path));
  const outline = (name: string): string => name.replace(/[^ -~]+/g, "\ufffd");
  const names = statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(folder) : [];
  const alike = names.filter((name) => outline(name) === outline(basename(path)));
  return alike.length === 1 ? join(folder, alike[0]) : path;
}

/** The file that a shipped name, or a path from `folder`, stands for. */
function findProfile(target: string, folder: string, context: string): string {
  if (shippedNames().includes(target)) return join(TARGETS, `${target}.json`);
  // A profile written on Windows names the one it extends with backslashes.
  const spellings = [target, `${target}.json`, target.replaceAll("\\", "/")];
  const paths = spellings.map((path) => withAccents(isAbsolute(path) ? path : join(folder, path)));
  const found = paths.find((path) => existsSync(path) && !statSync(path).isDirectory());
  if (found) return found;
  const names = listOf(shippedNames(), "or");
  const advice = target.includes("\ufffd")
    ? "save the file that names it as UTF-8"
    : `give a file's path, or one of ${names}`;
  throw new ProfileError(`${context}there is no profile "${target}"; ${advice}`);
}

function readProfileFile(path: string): Stated {
  let contents: Uint8Array;
  try {
    if (statSync(path).size > LARGEST_FILE) throw new Error("it is over 1 MB, too large for a profile");
    contents = readFileSync(path);
  } catch (error) {
    throw new ProfileError(`cannot read ${path}: ${(error as Error).message}`);
  }
  return readFields(contents, path);
}

/** A file's fields over those of the files that it extends. */
function inheritedFields(path: string, heirs: string[]): Stated {
  const stated = readProfileFile(path);
  if (!stated.extends) return stated;
  const base = findProfile(stated.extends as string, dirname(path), `${path}: extends: `);
  const chain = [...heirs, path];
  if (heirs.some((heir) => realpathSync(heir) === realpathSync(path))) {
    throw new ProfileError(`${path}: extends goes round in a circle: ${chain.join(" -> ")}`);
  }
  return { ...inheritedFields(base, chain), description: "", ...stated };
}

/** Reads a shipped profile by its name, or a user's own by its path. */
export function loadProfile(target: string): Profile {
  const path = findProfile(target, ".", "");
  return completeProfile(inheritedFields(path, []), parse(path).name, path);
}

export function shippedProfiles(): Profile[] {
  return shippedNames().map(loadProfile);
}

/** A program may have written its profile out in full before some of the fields were added, so those get their defaults. */
export function profileOf(target: string | Profile): Profile {
  if (typeof target === "string") return loadProfile(target);
  const given = target as unknown as Record<string, Stated | undefined>;
  const stated = Object.keys(FIELDS).map((path) => {
    const [group, member] = path.split(".");
    return [path, member ? given[group]?.[member] : given[group]];
  });
  return withDefaults(Object.fromEntries(stated), target.name, target.name);
}
