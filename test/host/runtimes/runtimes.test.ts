import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { deviceModule } from "../../../src/host/device";
import { CommandError, checkRuntime, runCommand, runtimeFeatures } from "../../../src/host/runtimes";
import { profilePath, profileWith } from "../../support/device";
import { collect, EXPECTED, failureOf, filePath, inPieces, scratchFolder, thimble } from "../../support/files";

const test = suite("runtimes");

/** A program that stands where a WASI runtime would. */
function standIn(name, source) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, `#!${process.execPath}\n${source}`, { mode: 0o755 });
  return path;
}

const smallModule = async (changes) => (await deviceModule(profileWith(changes), "hevc-dec")).wasm;

test("@wasmer/wasi decodes with a device's module, threaded or not, and with the library's", () => {
  for (const target of [["--target", profilePath()], ["--target", profilePath({ threads: 4 })], []]) {
    const { out, err } = thimble(["decode", filePath("large.hevc"), "--md5", "--runtime", "@wasmer/wasi", ...target]);
    assert.is(out.trim(), EXPECTED["large.hevc"].coded, err);
  }
});

test("a module's complaint comes back as an error", async () => {
  const run = runCommand("@wasmer/wasi", await smallModule(), [], inPieces(new Uint8Array(), 1));
  const error = await failureOf(collect(run));
  assert.instance(error, CommandError);
  assert.equal([error.status, /input is empty/.test(error.message)], [1, true]);
});

test("an unknown runtime gets the choices", () => {
  assert.throws(() => checkRuntime("no-such-runtime"), /node, @wasmer\/wasi, or a WASI command/);
});

test("interpreters get the scalar build", () => {
  assert.equal(
    ["iwasm", "/opt/wasm3", "wasmer"].map((name) => runtimeFeatures(name).simd),
    [false, false, true],
  );
});

if (process.platform !== "win32") {
  test("each program is called in its own way, and arguments reach it as they are", async () => {
    const argumentsOf = async (name, changes) => {
      const program = standIn(name, "console.log(JSON.stringify(process.argv.slice(2)))");
      const output = await collect(runCommand(program, await smallModule(changes), ["$(a b)"], inPieces([], 1)));
      return JSON.parse(Buffer.concat(output)).map((word) => word.replace(/.*\.wasm$/, "MODULE"));
    };
    assert.equal(await argumentsOf("wasmer"), ["run", "MODULE", "--", "$(a b)"]);
    assert.equal(await argumentsOf("wasmtime", { threads: 2 }), "run|-W|threads|-S|threads|MODULE|$(a b)".split("|"));
    assert.equal(await argumentsOf("iwasm"), ["MODULE", "$(a b)"]);
  });

  test("a program that dies without reading its input is an error, not a hang", async () => {
    const program = standIn("broken", 'console.error("out of order"); process.exit(3)');
    const run = runCommand(program, await smallModule(), [], inPieces(new Uint8Array(1 << 22), 1 << 16));
    const { status, message } = await failureOf(collect(run));
    assert.equal([status, message], [3, "out of order"]);
  });
}

test.run();
