import { test } from "uvu";
import * as assert from "uvu/assert";
import { Sequence } from "../../../src/host/abi";
import { decodeAll, Flag, md5Of, Option, openDecoder, splitUnits } from "../../support/decoder-module";
import { debugBuild, isSlice, STREAMS, typeOf, u, ue, unitOf } from "./streams";

const wasm = await debugBuild();
const decode = async (units) => decodeAll(await openDecoder(wasm), Buffer.concat(units));
const concealed = (pictures) => pictures.map(({ flags }) => Number((flags & Flag.concealed) !== 0)).join("");
const meanError = (a, b) => a.reduce((sum, value, at) => sum + Math.abs(value - b[at]), 0) / a.length;
const sei = (type, bits) => unitOf(39, `${u(8, type)}${u(8, bits.length / 8)}${bits}`);
const recoveryPoint = (count, isExact) => sei(6, `${ue(2 * count - 1)}${Number(isExact)}01`.padEnd(16, "0"));
const parameterSetsOf = (units) => units.filter((unit) => typeOf(unit) >= 32 && typeOf(unit) <= 34).slice(0, 3);

const refresh = splitUnits(STREAMS.refresh.bytes);
const [sets, slices] = [parameterSetsOf(refresh), refresh.filter(isSlice)];

test("a refresh feed joined with no recovery point gives every picture, flagged, and they converge", async () => {
  const whole = (await decode(refresh)).pictures.slice(3);
  const { pictures, errors } = await decode([...sets, ...slices.slice(3)]);
  assert.equal([concealed(pictures), errors.length], ["1".repeat(21), 1]);
  assert.match(errors[0].message, "starts with no key frame");
  const [first, last] = [0, 20].map((index) => meanError(pictures[index].samples, whole[index].samples));
  assert.ok(last < first / 8, `from ${first} to ${last}`);
});

test("an exact recovery point ends the flagging, unless something is lost on the way to it", async () => {
  const join = async (isExact, ...rest) =>
    concealed((await decode([...sets, recoveryPoint(4, isExact), ...rest.flat()])).pictures);
  assert.is(await join(true, slices.slice(6, 14)), "11110000");
  assert.is(await join(false, slices.slice(6, 14)), "11111111");
  assert.is(await join(true, slices.slice(6, 8), slices.slice(9, 14)), "11111111");
});

test("a stream that reorders is joined when its parameter sets come round with still no key frame", async () => {
  const units = splitUnits(STREAMS.tools.bytes);
  const [own, later] = [parameterSetsOf(units), units.filter(isSlice).slice(1)];
  assert.is((await decode([...own, ...later])).pictures.length, 0);
  assert.ok((await decode([...own, later[0], ...own, ...later.slice(1)])).pictures.length >= later.length - 1);
});

test("key frames only are not looked for in a refresh feed", async () => {
  const decoder = await openDecoder(wasm);
  decoder.exports.thimble_set(Option.keyframesOnly, 1);
  assert.is(decodeAll(decoder, Buffer.concat([...sets, ...slices.slice(3)])).pictures.length, 0);
});

test("an alternative transfer holds from the start of a sequence, and through key frames that leave it out", async () => {
  const units = splitUnits(STREAMS["open-gop"].bytes);
  const keys = units.filter((unit) => typeOf(unit) >= 19 && typeOf(unit) <= 21);
  for (const [before, transfer] of [
    [keys[0], 18],
    [keys[1], 2],
  ]) {
    const decoder = await openDecoder(wasm);
    const bytes = Buffer.concat(units.flatMap((unit) => (unit === before ? [sei(147, u(8, 18)), unit] : [unit])));
    assert.is(md5Of(decodeAll(decoder, bytes).pictures), STREAMS["open-gop"].md5);
    assert.is(decoder.read(Sequence, decoder.exports.thimble_sequence()).transfer, transfer);
  }
});

test.run();
