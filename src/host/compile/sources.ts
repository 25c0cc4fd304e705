import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";

function sourceFile(imported: string): string {
  return existsSync(`${imported}.ts`) ? `${imported}.ts` : resolve(imported, "index.ts");
}

/** The text of an entry file and of all that it imports, by path. */
export function readSources(entry: string): Map<string, string> {
  const sources = new Map([[entry, ""]]);
  for (const file of sources.keys()) {
    const text = readFileSync(file, "utf8");
    sources.set(file, text);
    for (const [, path] of text.matchAll(/from "(\.[^"]+)"/g)) {
      const imported = sourceFile(resolve(dirname(file), path));
      if (!sources.has(imported)) sources.set(imported, "");
    }
  }
  return sources;
}

/** A digest of the settings, an entry file and all that it imports. */
export function sourceDigest(entry: string, settings: string[]): string {
  const hash = createHash("sha256").update(settings.join(" "));
  for (const text of readSources(entry).values()) hash.update(text);
  return hash.digest("hex").slice(0, 16);
}
