import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compileEntry } from "../../../src/host/compile/cache";
import { failureOf, md5, scratchFolder } from "../../support/files";

const usualCache = process.env.THIMBLE_CACHE;

test.before.each(() => {
  process.env.THIMBLE_CACHE = scratchFolder();
});

test.after.each(() => {
  if (usualCache === undefined) delete process.env.THIMBLE_CACHE;
  else process.env.THIMBLE_CACHE = usualCache;
});

function compilerOf(source) {
  const entry = join(scratchFolder(), "entry.ts");
  writeFileSync(entry, source);
  return () => compileEntry(entry, { optimize: false });
}

test("a file of the cache that is flipped, cut or empty is compiled again, and mended", async () => {
  const compile = compilerOf("export function answer(): i32 { return 42; }");
  const sound = md5(await compile());
  const [name] = readdirSync(process.env.THIMBLE_CACHE);
  const path = join(process.env.THIMBLE_CACHE, name);
  const stored = readFileSync(path);
  const flipped = stored.map((byte, at) => (at === stored.indexOf(42) ? byte ^ 1 : byte));
  for (const damaged of [flipped, stored.subarray(0, 60), ""]) {
    writeFileSync(path, damaged);
    assert.is(md5(await compile()), sound);
    assert.is(md5(readFileSync(path)), md5(stored));
  }
});

test("a source that does not compile is named, and the next one still does", async () => {
  const { message } = await failureOf(compilerOf("export function answer(): i32 { return absent; }")());
  assert.match(message, /cannot compile .*entry\.ts.*Cannot find name 'absent'/s);
  assert.ok(WebAssembly.validate(await compilerOf("export function answer(): i32 { return 1; }")()));
});

test.run();
