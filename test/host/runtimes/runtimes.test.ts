import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { startClock } from "../../../src/cli/support/clock";
import { deviceModule } from "../../../src/host/device";
import { CommandError, checkRuntime, runCommand, runtimeFeatures } from "../../../src/host/runtimes";
import { probeModule } from "../../../src/host/wasm/probe";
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

  /** A runtime like an `iwasm` without SIMD or threads: it has its say on standard output, and otherwise runs the module. */
  const limitedRuntime = (refusal) =>
    standIn(
      "limited",
      `const wasm = require("node:fs").readFileSync(process.argv[2]);
      if (${refusal}) { console.log("WASM module load failed: not in this build"); process.exit(255); }
      process.removeAllListeners("warning");
      const wasi = new (require("node:wasi").WASI)({ version: "preview1", args: process.argv.slice(2), returnOnExit: false });
      wasi.start(new WebAssembly.Instance(new WebAssembly.Module(wasm), wasi.getImportObject()));`,
    );
  const decodeUnder = (runtime, changes, ...flags) =>
    thimble(["decode", filePath("plain.hevc"), "--runtime", runtime, "--target", profilePath(changes), ...flags]);

  test("a threaded target runs on one thread where there is no other, and says so", () => {
    const runtime = limitedRuntime('wasm.includes("thread-spawn")');
    const { status, out, err } = decodeUnder(runtime, { threads: 4, schedule: "wavefront" }, "--md5", "--json");
    assert.equal([status, JSON.parse(out).md5, JSON.parse(out).threads], [0, EXPECTED["plain.hevc"].coded, 1]);
    assert.match(err, "has no wasi-threads, so the module runs on one thread, not 4");
  });

  test("an error on a runtime's standard output reaches the user, with a hint only when SIMD is the cause", () => {
    const withoutSimd = decodeUnder(limitedRuntime("wasm.includes(0xfd)"), {});
    assert.is(withoutSimd.status, 1);
    assert.match(withoutSimd.err, /load failed: not in this build\n.*"simd": false/);
    const withoutRoom = decodeUnder(limitedRuntime("wasm.length > 1000"), {});
    assert.match(withoutRoom.err, "load failed: not in this build");
    assert.not.match(withoutRoom.err, "SIMD");
  });

  test("text after the video is the runtime's when it fails, and the module's when it does not", async () => {
    const write = 'process.stdout.write("\\0\\0\\x01Exception: out of bounds\\n")';
    const run = async (end) => runCommand(standIn("trap", `${write}; ${end}`), await smallModule(), [], []);
    assert.is(Buffer.concat(await collect(await run(""))).length, 28);
    const trapped = await run("process.exitCode = 1");
    assert.equal([...(await trapped.next()).value], [0, 0, 1]);
    assert.match((await failureOf(trapped.next())).message, /trap: Exception: out of bounds$/);
  });

  if (process.platform === "linux") {
    test("the runtime's processor time is counted", async () => {
      const stop = startClock();
      await collect(runCommand(standIn("busy", "while (process.cpuUsage().user < 5e5);"), probeModule({}), [], []));
      assert.ok(stop().cpuSeconds > 0.45);
    });
  }

  test("a program that dies without reading its input is an error, not a hang", async () => {
    const program = standIn("broken", 'console.error("out of order"); process.exit(3)');
    const run = runCommand(program, await smallModule(), [], inPieces(new Uint8Array(1 << 22), 1 << 16));
    const { status, message } = await failureOf(collect(run));
    assert.equal([status, message], [3, "out of order"]);
  });
}

test.run();
