// Each instruction and fusion of the C library's runtime gives what the engine gives, on NEON and without it.
import { join } from "node:path";
import binaryen from "assemblyscript/binaryen";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { supportFiles } from "../../src/host/native/library";
import { FUSIONS } from "../../src/host/native/translate/fusions";
import { translate } from "../../src/host/native/translate/module";
import { emulate, make, writeFiles } from "../../tools/arm/programs";
import { seededRandom } from "../support/core";
import { scratchFolder } from "../support/files";

const test = suite("translation to C");

const each = (starts, names) => starts.split(" ").flatMap((start) => names.split(" ").map((name) => start + name));
const ORDERS = "eq ne lt_s lt_u le_s le_u gt_s gt_u ge_s ge_u";
const WIDENINGS = (verb) => [
  ...each(`i16x8.${verb}_`, "low_i8x16_s low_i8x16_u high_i8x16_s high_i8x16_u"),
  ...each(`i32x4.${verb}_`, "low_i16x8_s low_i16x8_u high_i16x8_s high_i16x8_u"),
  ...each(`i64x2.${verb}_`, "low_i32x4_s low_i32x4_u high_i32x4_s high_i32x4_u"),
];
const BINARY = [
  ...each("i8x16. i16x8. i32x4.", `add sub min_s min_u max_s max_u ${ORDERS}`),
  ...each("i8x16. i16x8.", "add_sat_s add_sat_u sub_sat_s sub_sat_u avgr_u"),
  ...each("i8x16.narrow_i16x8_ i16x8.narrow_i32x4_", "s u"),
  ...each("v128.", "and or xor andnot"),
  ...WIDENINGS("extmul"),
  ...each("f32x4.", "pmin pmax"),
  ...["i16x8.mul", "i32x4.mul", "i64x2.add", "i64x2.sub", "i16x8.q15mulr_sat_s", "i32x4.dot_i16x8_s", "i8x16.swizzle"],
  ...["0 1 18 19 4 5 22 23 8 9 26 27 12 13 30 31", "31 0 7 7 16 2 9 30 1 1 1 20 21 5 4 3"].map(
    (lanes) => `i8x16.shuffle ${lanes}`,
  ),
];
const UNARY = [
  ...each("i8x16. i16x8. i32x4.", "abs neg"),
  ...each("i16x8.extadd_pairwise_i8x16_ i32x4.extadd_pairwise_i16x8_", "s u"),
  ...WIDENINGS("extend"),
  ...["v128.not", "f32x4.convert_i32x4_s"],
];
const lane = (type, name) => `(${type === "i32" ? "i32x4" : "i64x2"}.extract_lane 0 (?${name}))`;
const spread = (type, value) => `(${type === "i32" ? "i32x4" : "i64x2"}.splat ${value})`;
const float = (name) => `(f32.mul (f32.convert_i32_s ${lane("i32", name)}) (f32.const 1.5))`;

const CASES = [
  ...BINARY.map((op) => `(${op} (?a) (?b))`),
  ...UNARY.map((op) => `(${op} (?a))`),
  "(v128.bitselect (?a) (?b) (?c))",
  ...each("i8x16. i16x8. i32x4. i64x2.", "shl shr_s shr_u").map((op) => `(${op} (?a) ${lane("i32", "b")})`),
  ...[...each("i8x16. i16x8. i32x4.", "bitmask all_true"), "v128.any_true"].map((op) => spread("i32", `(${op} (?a))`)),
  ...each(
    "v128.load",
    "8x8_s 8x8_u 16x4_s 16x4_u 32x2_s 32x2_u 8_splat 16_splat 32_splat 64_splat 32_zero 64_zero",
  ).map((op) => `(${op} offset=3 (local.get $in))`),
  ...["i32", "i64"].flatMap((type) => [
    ...each(`${type}.`, "shl shr_s shr_u rotl rotr mul").map((op) =>
      spread(type, `(${op} ${lane(type, "a")} ${lane(type, "b")})`),
    ),
    ...each(`${type}.`, "div_u rem_u rem_s").map((op) =>
      spread(type, `(${op} ${lane(type, "a")} (${type}.or ${lane(type, "b")} (${type}.const 1)))`),
    ),
    ...each(`${type}.`, "clz ctz popcnt extend8_s extend16_s").map((op) => spread(type, `(${op} ${lane(type, "a")})`)),
    ...each(`${type}.trunc_sat_f32_`, "s u").map((op) => spread(type, `(${op} ${float("a")})`)),
  ]),
  ...each("f32.", "min max add").map((op) => `(f32x4.splat (${op} ${float("a")} ${float("b")}))`),
  ...each("f32.", "nearest ceil floor").map((op) => `(f32x4.splat (${op} ${float("a")}))`),
  ...each("i32.", "lt_s ge_s gt_u le_u").flatMap((op) =>
    ["(local.get $x) (local.get $y)", "(local.get $y) (local.get $x)"].map((operands) =>
      spread(
        "i32",
        `(select (local.tee $x ${lane("i32", "a")}) (local.tee $y ${lane("i32", "b")}) (${op} ${operands}))`,
      ),
    ),
  ),
  spread("i32", `(call $kernels/addByteDistances ${[..."abc"].map((name) => lane("i32", name)).join(" ")})`),
  ...FUSIONS.map(([pattern]) => pattern),
];

const [INPUTS, ROUNDS, OUTPUTS] = [1024, 24, 8192];
const EXTREMES = [0, 1, 0x7fff, 0x8000, 0xffff, 0x7f80, 0x0102];

function byteDistance(shift) {
  const [a, b] = [..."ab"].map(
    (name) => `(i32.and (i32.shr_u (local.get $${name}) (i32.const ${shift})) (i32.const 255))`,
  );
  return `(select (i32.sub ${a} ${b}) (i32.sub ${b} ${a}) (i32.gt_u ${a} ${b}))`;
}

function moduleText() {
  const random = seededRandom(1);
  // The first rounds have whole vectors of one extreme, and the others mix extremes with noise.
  const word = (_, index) =>
    index < 32 * EXTREMES.length ? EXTREMES[index >> 5] : random(3) ? random(65536) : EXTREMES[random(EXTREMES.length)];
  const data = Buffer.from(Uint16Array.from({ length: 32 * ROUNDS }, word).buffer)
    .toString("hex")
    .replace(/../g, "\\$&");
  const instructions = CASES.map((text) =>
    text
      .replace(/\(\?(\w)\)/g, "(local.get $$$1)")
      .replaceAll("(#n)", "(i32.const 6)")
      .replaceAll("(^n)", `(v128.const i16x8 ${"256 ".repeat(8)})`)
      .replaceAll("(zero)", "(v128.const i64x2 0 0)"),
  );
  return `(module
    (import "wasi_snapshot_preview1" "fd_write" (func $write (param i32 i32 i32 i32) (result i32)))
    (import "wasi_snapshot_preview1" "args_sizes_get" (func $arguments (param i32 i32) (result i32)))
    (memory (export "memory") 1 1)
    (data (i32.const ${INPUTS}) "${data}")
    (func $kernels/addByteDistances (param $sum i32) (param $a i32) (param $b i32) (result i32)
      ${[0, 8, 16, 24].map((shift) => `(local.set $sum (i32.add (local.get $sum) ${byteDistance(shift)}))`).join("\n")}
      (local.get $sum))
    (func $round (param $in i32) (local $a v128) (local $b v128) (local $c v128) (local $d v128) (local $e v128) (local $x i32) (local $y i32)
      ${[..."abcde"].map((name, index) => `(local.set $${name} (v128.load offset=${16 * index} (local.get $in)))`).join("\n")}
      ${instructions.map((text, index) => `(v128.store (i32.const ${OUTPUTS + 16 * index}) ${text})`).join("\n")}
      (i32.store (i32.const 0) (i32.const ${OUTPUTS}))
      (i32.store (i32.const 4) (i32.const ${16 * CASES.length}))
      (drop (call $write (i32.const 1) (i32.const 0) (i32.const 1) (i32.const 8))))
    (func (export "_start") (local $in i32)
      (drop (call $arguments (i32.const 16) (i32.const 20)))
      ;; Any argument asks for a store outside the memory.
      (i32.store (i32.mul (i32.sub (i32.load (i32.const 16)) (i32.const 1)) (i32.const 70000)) (i32.const 0))
      (loop $rounds
        (call $round (i32.add (local.get $in) (i32.const ${INPUTS})))
        (br_if $rounds (i32.lt_u (local.tee $in (i32.add (local.get $in) (i32.const 64))) (i32.const ${64 * ROUNDS}))))))`;
}

async function onEngine(wasm) {
  const rounds = [];
  const { instance } = await WebAssembly.instantiate(wasm, {
    wasi_snapshot_preview1: {
      args_sizes_get: (count) => new Uint32Array(instance.exports.memory.buffer).set([1], count / 4),
      fd_write: () =>
        rounds.push(Buffer.from(instance.exports.memory.buffer.slice(OUTPUTS, OUTPUTS + 16 * CASES.length))),
    },
  });
  instance.exports._start();
  return Buffer.concat(rounds);
}

test("every instruction agrees with the engine, and an access outside the memory stops the program", async () => {
  binaryen.setDebugInfo(true);
  const wasm = binaryen.parseText(moduleText()).emitBinary();
  const expected = await onEngine(wasm);
  const { source, header } = await translate("probe", wasm);
  for (const [, fusion] of FUSIONS) assert.ok(source.includes(fusion.slice(1).split(" ")[0].replace(".", "_")), fusion);

  assert.ok(source.includes("return add_byte_distances("));

  const folder = scratchFolder();
  const files = supportFiles([{ name: "probe", features: { simd: true } }]);
  writeFiles(folder, files.set("probe.c", source).set("probe.h", header).set("thimble.h", ""));
  for (const [machine, flags] of [
    ["aarch64", ""],
    ["armv7", ""],
    ["aarch64", "-U__ARM_NEON -DTHIMBLE_STATIC_MEMORY"],
  ]) {
    await make(machine, folder, [`CFLAGS=${flags}`, "probe"]);
    const { output } = emulate(machine, [join(folder, "probe")]);
    const differs = (index) =>
      output.subarray(16 * index, 16 * index + 16).compare(expected, 16 * index, 16 * index + 16);
    const wrong = CASES.filter((_, index) =>
      [...Array(ROUNDS).keys()].some((round) => differs(round * CASES.length + index)),
    );
    assert.equal(wrong, [], `${machine} ${flags}`);
    const { status, messages } = emulate(machine, [join(folder, "probe"), "stray"]);
    assert.equal([status, messages], [134, "the module stopped at an access outside its memory\n"]);
  }
});

test.run();
