/** A kind of value in a profile: how to read it, how to name it in a message, and its JSON Schema. */
export interface Kind<Value> {
  /** Gives `undefined` for what is not allowed. */
  read(written: unknown): Value | undefined;
  allowed: string;
  schema: Record<string, unknown>;
}

const UNITS: Record<string, number> = { "": 1, K: 2 ** 10, M: 2 ** 20, G: 2 ** 30 };
const NUMBER = "(?:[0-9]+|[1-9][0-9]{0,2}(?:,[0-9]{3})+)(?:\\.[0-9]+)?";
const SIZE = `^\\s*(${NUMBER})\\s*(?:([kKmMgG])[iI]?)?(?:[bB]|[bB]ytes?)?\\s*$`;
const FRACTION = `^\\s*(${NUMBER})\\s*(?:/\\s*([0-9]+)\\s*)?$`;

function digits(written: string): number {
  return Number(written.replaceAll(",", ""));
}

function readNumber(written: unknown): number {
  if (typeof written === "number") return written;
  const match = typeof written === "string" ? written.match(FRACTION) : null;
  return match ? digits(match[1]) / Number(match[2] ?? 1) : Number.NaN;
}

function readSize(written: unknown): number {
  if (typeof written === "number") return written;
  const match = typeof written === "string" ? written.match(SIZE) : null;
  if (!match) return Number.NaN;
  return match[2] ? Math.floor(digits(match[1]) * UNITS[match[2].toUpperCase()]) : digits(match[1]);
}

function within(value: number, least: number, most: number): number | undefined {
  return value >= least && value <= most ? value : undefined;
}

export function listOf(words: readonly (string | number)[], last: string): string {
  return words.length < 2 ? words.join("") : `${words.slice(0, -1).join(", ")} ${last} ${words.at(-1)}`;
}

/** The shortest exact spelling, as a profile would have it: "512 KB" or "1000 bytes". */
export function exactSize(bytes: number): string {
  const unit = ["G", "M", "K"].find((prefix) => bytes > 0 && bytes % UNITS[prefix] === 0);
  return unit ? `${bytes / UNITS[unit]} ${unit}B` : `${bytes} byte${bytes === 1 ? "" : "s"}`;
}

export function integer(least: number, most: number): Kind<number> {
  return {
    read: (written) => (Number.isInteger(readNumber(written)) ? within(readNumber(written), least, most) : undefined),
    allowed: `a whole number from ${least} to ${most}`,
    schema: { type: "integer", minimum: least, maximum: most },
  };
}

export function rate(least: number, most: number): Kind<number> {
  return {
    read: (written) => within(readNumber(written), least, most),
    allowed: `a number from ${least} to ${most}, or a fraction such as "30000/1001"`,
    schema: {
      anyOf: [
        { type: "number", minimum: least, maximum: most },
        { type: "string", pattern: FRACTION },
      ],
    },
  };
}

export function size(least: number, most: number): Kind<number> {
  return {
    read: (written) => (Number.isInteger(readSize(written)) ? within(readSize(written), least, most) : undefined),
    allowed: `a size from ${exactSize(least)} to ${exactSize(most)}, in bytes or such as "512 KB" or "1.5 MB"`,
    schema: {
      anyOf: [
        { type: "integer", minimum: least, maximum: most },
        { type: "string", pattern: SIZE },
      ],
    },
  };
}

/** Case, colons and spaces make no difference, so 420 is "4:2:0". */
export function oneOf<const Word extends string | number>(words: readonly Word[]): Kind<Word> {
  const plain = (word: unknown): string => `${word}`.toLowerCase().replace(/[:\s]/g, "");
  return {
    read: (written) => (typeof written === "object" ? undefined : words.find((word) => plain(word) === plain(written))),
    allowed: listOf(
      words.map((word) => JSON.stringify(word)),
      "or",
    ),
    schema: { enum: words },
  };
}

export function setOf<Word>(kind: Kind<Word>): Kind<Word[]> {
  return {
    read: (written) => {
      const words = [written].flat().map(kind.read);
      return words.length === 0 || words.includes(undefined) ? undefined : [...new Set(words as Word[])];
    },
    allowed: `a list with one or more of ${kind.allowed}`,
    schema: { type: "array", items: kind.schema, minItems: 1 },
  };
}

export const flag: Kind<boolean> = {
  read: (written) => [false, true].find((value) => `${value}` === `${written}`.trim().toLowerCase()),
  allowed: "true or false",
  schema: { type: "boolean" },
};

export const text: Kind<string> = {
  read: (written) => (typeof written === "string" ? written : undefined),
  allowed: "text in double quotes",
  schema: { type: "string" },
};

/** A list of lists. */
export function listWith<Item>(kind: Kind<Item[]>): Kind<Item[][]> {
  return {
    read(written) {
      if (!Array.isArray(written) || !written.every(Array.isArray)) return undefined;
      const lists = written.map(kind.read);
      return lists.includes(undefined) ? undefined : (lists as Item[][]);
    },
    allowed: `a list of lists, each ${kind.allowed}`,
    schema: { type: "array", items: kind.schema },
  };
}

export const words: Kind<string[]> = {
  read(written) {
    if (typeof written === "string") return written.split(/\s+/).filter(Boolean);
    return Array.isArray(written) && written.every((word) => typeof word === "string") ? written : undefined;
  },
  allowed: "words in double quotes, or a list of them",
  schema: { anyOf: [{ type: "string" }, { type: "array", items: { type: "string" } }] },
};
