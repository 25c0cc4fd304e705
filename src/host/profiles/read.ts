import { legacyHookDecode } from "@exodus/bytes/encoding-lite.js";
import { getNodeValue, type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { FIELDS, joinPath, namesIn } from "./fields";
import { carriesVideo, isVideoModule, type Profile, ProfileError } from "./profile";
import { listOf } from "./values";

/** The fields that a file states, by dotted path. */
export type Stated = Record<string, unknown>;

/**
 * The text of a file as editors save it. A byte-order mark chooses the encoding, and otherwise it is UTF-8. JSON and all
 * of a profile's words are ASCII, so other encodings leave only NULs and U+FFFD, in comments, descriptions and spacing.
 */
function profileText(bytes: Uint8Array): string {
  const text = legacyHookDecode(bytes).replaceAll("\0", "").replace(/\r\n?/g, "\n");
  // Text pasted from a page brings no-break spaces, and at times the fence of a code block.
  return text
    .replace(/"(?:[^"\\\n]|\\.)*"|\ufffd/g, (found) => found.replace(/^\ufffd$|(?<=\d)\ufffd(?=[a-z])/gi, " "))
    .replace(/[\u00a0\ufeff]|^```\w*$/gm, " ");
}

function describe(value: unknown): string {
  const written = JSON.stringify(value);
  return written.length > 60 ? `${written.slice(0, 57)}...` : written;
}

function unknownField(group: string, name: string): string {
  const plain = (word: string): string => word.toLowerCase().replace(/[^a-z]/g, "");
  const meant = Object.keys(FIELDS).filter((path) =>
    [path, path.split(".")[1] ?? path].map(plain).includes(plain(name)),
  );
  const spell = (path: string): string => path.split(".").reverse().map(describe).join(" inside ");
  const hint = meant.length > 0 ? ` (did you mean ${listOf(meant.map(spell), "or")}?)` : "";
  const allowed = listOf(namesIn(group), "and");
  return `unknown field ${describe(joinPath(group, name))}${hint}; ${group || "a profile"} may have ${allowed}`;
}

/** Reads one file's fields. `file` names it in messages. */
export function readFields(contents: Uint8Array, file: string): Stated {
  const text = profileText(contents);
  const refuse = (offset: number, message: string): never => {
    throw new ProfileError(`${file}:${text.slice(0, offset).split("\n").length}: ${message}`);
  };
  const stated: Stated = {};

  const readField = (path: string, node: Node): void => {
    const { kind } = FIELDS[path];
    const written = getNodeValue(node);
    if (path in stated) refuse(node.offset, `${path} is stated twice`);
    stated[path] =
      kind.read(written) ?? refuse(node.offset, `${path} is ${describe(written)}; it must be ${kind.allowed}`);
  };
  const readGroup = (group: string, node: Node): void => {
    const names = namesIn(group);
    if (node.type !== "object") {
      refuse(
        node.offset,
        `${group || "a profile"} must be an object in braces, which may have ${listOf(names, "and")}`,
      );
    }
    const members = (node.children ?? []).map((property) => property.children as [Node, Node]);
    // A later version may have other fields, so its number is the first thing to object to.
    members.sort(([a], [b]) => Number(b.value === "version") - Number(a.value === "version"));
    for (const [key, value] of members) {
      if (!names.includes(key.value)) refuse(key.offset, unknownField(group, key.value));
      const path = joinPath(group, key.value);
      (path in FIELDS ? readField : readGroup)(path, value);
    }
  };

  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true });
  if (text.trim() === "") refuse(0, "the file is empty");
  if (errors.length > 0) refuse(errors[0].offset, syntaxMessage(errors[0], text));
  readGroup("", root as Node);
  return stated;
}

function syntaxMessage({ error, offset }: ParseError, text: string): string {
  const fault = printParseErrorCode(error).replace(/\B[A-Z]/g, " $&");
  const place = offset < text.length ? describe(text.slice(offset, offset + 24).split("\n")[0]) : "the end of the file";
  const hint = printParseErrorCode(error) === "InvalidSymbol" ? '; names and text need straight double quotes (")' : "";
  return `not valid JSON: ${fault.toLowerCase()} at ${place}${hint}`;
}

export function withDefaults(stated: Stated, name: string, file: string): Profile {
  const refuse = (message: string): never => {
    throw new ProfileError(`${file}: ${message}`);
  };
  const values: Stated = { name };
  for (const [path, field] of Object.entries(FIELDS)) {
    if (path === "$schema" || path === "extends") continue;
    const value = stated[path] ?? field.default ?? refuse(`${path} is missing; it must be ${field.kind.allowed}`);
    const [group, member] = path.split(".");
    values[group] = member ? { ...(values[group] as Stated), [member]: value } : value;
  }
  return values as unknown as Profile;
}

/** Fills in the defaults, and checks the fields against each other. */
export function completeProfile(stated: Stated, name: string, file: string): Profile {
  const profile = withDefaults(stated, name, file);
  const conflict = findConflict(profile);
  if (conflict) throw new ProfileError(`${file}: ${conflict}`);
  return profile;
}

/** Rows come in order, across the whole picture. */
function findRowConflict({ picture, lineBuffers, threads }: Profile): string | undefined {
  if (threads > 1) return 'encoder.input is "rows", which needs threads to be 1';
  if (lineBuffers.width === 0 || lineBuffers.width >= picture.width) return undefined;
  return 'encoder.input is "rows", which needs lineBuffers.width to be that of the picture';
}

function findConflict(profile: Profile): string | undefined {
  const { modules, picture, nalBytes, lineBuffers, schedule, threads, concurrent, native } = profile;
  const stranger = concurrent.flat().find((name) => !modules.includes(name));
  if (stranger) return `concurrent names ${stranger}, which is not among the modules`;
  if (native.flags.length > 0 && !native.cc) return "native.flags needs native.cc, the compiler that they are for";
  const video = modules.find(isVideoModule);
  const encoder = modules.find((name) => name.endsWith("-enc"));
  if (carriesVideo(modules) && picture.count < 1) return `picture.count must be from 1 to 20 for ${video}`;
  if (carriesVideo(modules) && nalBytes < 1024) return `nalBytes must be from 1 KB to 256 MB for ${video}`;
  if (encoder && picture.chromaFormat === "4:0:0") return `picture.chromaFormat must be "4:2:0" or more for ${encoder}`;
  if (picture.packed && ![9, 10].includes(picture.bitDepth))
    return "picture.packed needs a picture.bitDepth of 9 or 10";
  if ((picture.packed || picture.verticalRange > 0) && profile.layers > 1)
    return "picture.packed and picture.verticalRange need layers to be 1";
  if (picture.verticalRange > 0 && picture.count !== 1) return "picture.verticalRange needs a picture.count of 1";
  if (lineBuffers.width > 0 && lineBuffers.width < 16) return "lineBuffers.width must be 0, or 16 or more";
  if (threads === 1 && schedule !== "auto" && schedule !== "serial") {
    return `schedule is "${schedule}", which needs 2 or more threads; with one it must be "auto" or "serial"`;
  }
  return encoder && profile.encoder.input === "rows" ? findRowConflict(profile) : undefined;
}
