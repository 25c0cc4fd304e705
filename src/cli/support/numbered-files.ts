// Names such as `frame%04d.png`, which stand for a file for each picture.
import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";

const NUMBER_PATTERN = /%(0\d{1,2})?d/;

export interface NumberedFile {
  path: string;
  number: number;
}

/** Whether a path holds `%d` or the like of `%04d`. */
export function isNumbered(path: string): boolean {
  return NUMBER_PATTERN.test(path);
}

/** The name of one numbered file. */
export function numberedPath(pattern: string, number: number): string {
  return pattern.replace(NUMBER_PATTERN, (_, width: string = "0") => String(number).padStart(Number(width), "0"));
}

/** The files of an input's pattern, by rising number. Undefined for a name that is no pattern, or is a file's own. */
export function numberedFiles(pattern: string): NumberedFile[] | undefined {
  const [folder, name] = [dirname(pattern), basename(pattern)];
  if (!isNumbered(name) || existsSync(pattern) || !existsSync(folder)) return undefined;
  const [before, after] = [
    name.search(NUMBER_PATTERN),
    name.length - name.search(NUMBER_PATTERN) - (NUMBER_PATTERN.exec(name)?.[0].length ?? 0),
  ];
  return readdirSync(folder)
    .map((file) => ({ file, number: Number(file.slice(before, file.length - after)) }))
    .filter(({ file, number }) => Number.isInteger(number) && number >= 0 && numberedPath(name, number) === file)
    .sort((a, b) => a.number - b.number)
    .map(({ file, number }) => ({ path: join(folder, file), number }));
}
