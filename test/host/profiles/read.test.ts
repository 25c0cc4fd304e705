import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import Ajv from "ajv";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { loadProfile, ProfileError, profileLimits, shippedNames, shippedProfiles } from "../../../src/host/profiles";
import { FIELDS, profileSchema } from "../../../src/host/profiles/fields";
import { exactSize } from "../../../src/host/profiles/values";

const test = suite("reading profiles");
const folder = mkdtempSync(join(tmpdir(), "thimble-profiles-"));
test.after(() => rmSync(folder, { recursive: true }));

function save(contents, name = "board.json") {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, contents);
  return path;
}

const load = (fields) => loadProfile(save(JSON.stringify({ extends: "camera-lite", ...fields })));

function refusal(contents) {
  try {
    loadProfile(save(contents));
  } catch (error) {
    assert.instance(error, ProfileError);
    return error.message.replaceAll(`${folder}/`, "");
  }
  assert.unreachable(`accepted ${contents}`);
}

const TYPED = `// Our board
{
  "version": 1,
  "description": "Caméra", /* rev. B */
  "modules": ["hevc-dec",],
  "picture": { "width": 640, "height": 480, "count": 4, },
  "nalBytes": "128 KB",
  "budget": { "flash": 100000, "ram": "2.5 MB" },
}
`;

test("a file gives its fields, and defaults for the rest", () => {
  const profile = loadProfile(save(TYPED));
  assert.equal(profile.picture, {
    width: 640,
    height: 480,
    bitDepth: 8,
    chromaFormat: "4:2:0",
    count: 4,
    packed: false,
    verticalRange: 0,
  });
  assert.equal(profile.budget, { flash: 100000, ram: 2621440 });
  assert.equal([profile.name, profile.description, profile.nalBytes, profile.threads], ["board", "Caméra", 131072, 1]);
});

test("it reads the same however an editor saved it", () => {
  const expected = loadProfile(save(TYPED));
  const utf16 = (text) => Buffer.from(text, "utf16le");
  const forms = {
    mark: `\ufeff${TYPED}`,
    crlf: TYPED.replaceAll("\n", "\r\n"),
    cr: TYPED.replaceAll("\n", "\r"),
    noBreakSpaces: TYPED.replaceAll(" ", "\u00a0"),
    fenced: `\`\`\`json\n${TYPED}\`\`\`\n`,
    utf16le: utf16(`\ufeff${TYPED}`),
    utf16be: utf16(`\ufeff${TYPED}`).swap16(),
  };
  for (const [form, contents] of Object.entries(forms)) assert.equal(loadProfile(save(contents)), expected, form);
  const unmarked = {
    utf16le: utf16(TYPED),
    utf16be: utf16(TYPED).swap16(),
    windows1252: Buffer.from(TYPED, "latin1"),
    windows1252Spaces: Buffer.from(TYPED.replaceAll(" ", "\u00a0"), "latin1"),
  };
  for (const [form, contents] of Object.entries(unmarked))
    assert.equal(loadProfile(save(contents)), { ...expected, description: "Cam\ufffdra" }, form);
  assert.match(refusal(Buffer.from(TYPED.replace("2.5 MB", "2½ MB"), "latin1")), "budget.ram is");
});

test("a Windows-1252 file extends one whose name has accents", () => {
  writeFileSync(join(folder, "caméra.json"), '{ "version": 1, "extends": "camera", "mips": 123 }');
  writeFileSync(join(folder, "own.json"), '{ "version": 1, "extends": "caméra.json" }', "latin1");
  assert.is(loadProfile(join(folder, "own.json")).mips, 123);
});

test("sizes, rates and words are read as people type them", () => {
  for (const size of [1310720, "1310720", "1280 KB", "1,280 KB", "1280kb", "1280K", "1.25 MiB", " 1,310,720 bytes "]) {
    assert.is(load({ nalBytes: size }).nalBytes, 1310720, `${size}`);
  }
  assert.is(load({ frameRate: "30000/1001" }).frameRate, 30000 / 1001);
  assert.is(load({ threads: "4" }).threads, 4);
  assert.is(load({ simd: "True" }).simd, true);
  assert.is(load({ picture: { chromaFormat: 422 } }).picture.chromaFormat, "4:2:2");
  assert.equal(load({ modules: "HEVC-dec" }).modules, ["hevc-dec"]);
});

test("extends takes a name or a path from the file, and changes only what is stated", () => {
  save('{ "extends": "camera-lite", "picture": { "count": 4 }, "frameRate": 25 }', "family/base.json");
  const profile = loadProfile(save('{ "extends": "../base", "frameRate": 50 }', "family/boards/b.json"));
  const { picture, budget } = loadProfile("camera-lite");
  assert.equal([profile.picture, profile.budget, profile.frameRate], [{ ...picture, count: 4 }, budget, 50]);
});

test("a fault gives the file, the field and what is allowed", () => {
  const cases = [
    ['{\n"threads": 0}', "board.json:2: threads is 0; it must be a whole number from 1 to 16"],
    ['{"picture": {"width": 640.5}}', "picture.width is 640.5; it must be a whole number"],
    ['{"sif": {"policy": "lax"}}', 'sif.policy is "lax"; it must be "free", "strict", "producer" or "off"'],
    ['{"budget": {"ram": "1,5 MB"}}', 'budget.ram is "1,5 MB"; it must be a size from 1 byte to 4 GB'],
    ['{"nalBytes": "1.280"}', 'nalBytes is "1.280"'],
    ['{"modules": ["av1-dec"]}', 'it must be a list with one or more of "hevc-dec"'],
    ['{"simd": null}', "simd is null; it must be true or false"],
    ['{"picture": {"depth": 8}}', 'unknown field "picture.depth"; picture may have width, height, bitDepth'],
    ['{"RAM": "1 MB"}', 'unknown field "RAM" (did you mean "ram" inside "budget"?)'],
    ['{"__proto__": {}}', 'unknown field "__proto__"'],
    ['{"picture": "720p"}', "picture must be an object in braces, which may have width"],
    ['{"newer": 1, "version": 2}', "version is 2; it must be 1"],
    ['{"threads": 2,\n"threads": 4}', "board.json:2: threads is stated twice"],
    ['{"version": 1}', "board.json: modules is missing; it must be a list"],
    ['{"extends": "camera-lite", "schedule": "wavefront"}', "needs 2 or more threads"],
    ['{"extends": "camera-lite", "picture": {"count": 0}}', "picture.count must be from 1 to 20"],
    ['{"extends": "toaster"}', 'board.json: extends: there is no profile "toaster"; give a file\'s path, or one of'],
    ['{"extends": "board.json"}', "extends goes round in a circle"],
    ['{"threads": 2\n"simd": true}', "board.json:2: not valid JSON: comma expected"],
    ["{“threads”: 2}", "straight double quotes"],
    ["[]", "a profile must be an object"],
    ["", "the file is empty"],
  ];
  for (const [contents, expected] of cases) assert.match(refusal(contents), expected);
});

test("the largest picture is a line width and an area, in whole blocks", () => {
  const { width, height, area } = profileLimits(load({ picture: { width: 1920, height: 1080 } }));
  assert.equal([width, height, area], [1920, 1920, 1920 * 1088]);
});

const readJson = (file) => JSON.parse(readFileSync(new URL(`../../../targets/${file}.json`, import.meta.url), "utf8"));

test("the schema is current (tsx tools/profile-schema.ts), takes the shipped profiles and refuses wrong ones", () => {
  const schema = readJson("profile.schema");
  assert.equal(schema, JSON.parse(JSON.stringify(profileSchema())));
  const valid = new Ajv({ strict: false }).compile(schema);
  for (const name of shippedNames()) assert.ok(valid(readJson(name)), name);
  assert.not(valid({ extends: "camera", picture: { depth: 8 } }));
  assert.not(valid({ extends: "camera", budget: { ram: "plenty" } }));
  assert.not(valid({ version: 1 }));
});

test("the shipped profiles are those of the manual's table", () => {
  const manual = readFileSync(new URL("../../../docs/profiles.md", import.meta.url), "utf8");
  const size = (bytes) => exactSize(bytes).replace(/^(\d)(\d{3}) /, "$1,$2 ");
  assert.is(shippedNames().length, 10);
  for (const { name, modules, picture, nalBytes, lineBuffers, budget, simd, threads, sif } of shippedProfiles()) {
    const lines = { 640: 480, 1280: 720, 1920: 1080, 3840: 2160 }[picture.width];
    assert.ok(picture.height >= lines && picture.height <= lines + 16, name);
    const cells = [
      `\`${name}\``,
      modules.map((module) => `\`${module}\``).join(", "),
      `${lines}p, ${picture.bitDepth}-bit ${picture.chromaFormat.replace("4:2:0", "")}`,
      picture.count,
      ...[nalBytes, lineBuffers.bytes, budget.flash, budget.ram].map((bytes) => (bytes ? size(bytes) : "")),
      `${simd ? "SIMD" : "scalar"}${threads > 1 ? `, ${threads} threads` : ""}`,
      modules.some((module) => module.startsWith("vvc")) ? `\`${sif.policy}\`` : "",
    ];
    assert.match(manual.replace(/ +/g, " "), `| ${cells.join(" | ")} |`.replace(/ +/g, " "));
  }
});

test("the manual describes every field", () => {
  const manual = readFileSync(new URL("../../../docs/profiles.md", import.meta.url), "utf8");
  for (const path of Object.keys(FIELDS)) assert.ok(manual.includes(`\`${path}\``), path);
});

test.run();
