import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";

function sourceFile(imported: string): string {
  return existsSync(`${imported}.ts`) ? `${imported}.ts` : resolve(imported, "index.ts");
}

/** A digest of the settings, an entry file and all that it imports. */
export function sourceDigest(entry: string, settings: string[]): string {
  const hash = createHash("sha256").update(settings.join(" "));
  const files = new Set([entry]);
  for (const file of files) {
    const text = readFileSync(file, "latin1");
    hash.update(text, "latin1");
    for (const [, path] of text.matchAll(/from "(\.[^"]+)"/g)) files.add(sourceFile(resolve(dirname(file), path)));
  }
  return hash.digest("hex").slice(0, 16);
}
