// Takes a scene through the core's loop filters, CTU by CTU.

import * as assert from "uvu/assert";
import { loadEntry } from "../../../support/core";
import { alfAps } from "./aps-writer";
import { PALETTE } from "./scene";

const GUARD = 0xa5;
const GUARD_BYTES = 4096;
const KIND_FLAGS = { affine: "Affine", sbtmvp: "SbTmvp", gpm: "Gpm", ciip: "Ciip" };

export const loadPipeline = (simd) =>
  loadEntry(new URL("pipeline.entry.ts", import.meta.url), { simd, deep: true, fullChroma: true }, 40);

/** Opens the core on regions that start as noise, with guards between them. */
export function openScene(core, scene) {
  const { width, height, chromaFormat, bitDepth, hasSaoLines = true } = scene;
  const sampleBytes = bitDepth > 8 ? 2 : 1;
  const guards = [];
  let cursor = core.free;
  const guard = () => {
    const end = (cursor + GUARD_BYTES) & ~15;
    guards.push(core.u8.subarray(cursor, end).fill(GUARD));
    cursor = end;
  };
  const region = (bytes) => {
    guard();
    core.u8.fill(0xd7, cursor, cursor + bytes);
    cursor += bytes;
    return cursor - bytes;
  };
  const lines = region(core.lineBytes(width, height, sampleBytes, chromaFormat, hasSaoLines));
  core.open(region(400_000), region(core.apsStoreBytes()), lines, region(core.filterScratchBytes()));
  const planes = scene.planes.map(({ samples }) => {
    const plane = new (bitDepth > 8 ? Uint16Array : Uint8Array)(
      core.u8.buffer,
      region(samples.length * sampleBytes),
      samples.length,
    );
    plane.set(samples);
    return plane;
  });
  const input = region(8192);
  guard();
  const [y, cb = y, cr = y] = planes.map((plane) => plane.byteOffset);
  core.setPlanes(y, cb, cr, width * sampleBytes, scene.planes.at(-1).width * sampleBytes);
  core.setFormat(width, height, Math.log2(scene.ctb), chromaFormat, bitDepth, hasSaoLines);
  const receiveAps = (bytes) => {
    core.u8.set(bytes, input);
    return core.receiveAps(input, bytes.length);
  };
  const checkGuards = () =>
    assert.ok(
      guards.every((bytes) => bytes.every((byte) => byte === GUARD)),
      "wrote outside a region",
    );
  return { planes, input, receiveAps, checkGuards };
}

function addUnit(core, unit) {
  const flag = (name, isSet) => (isSet ? core[`CuFlag.${name}`].value : 0);
  const sbt = flag("Sbt", unit.sbt) | flag("SbtHorizontal", unit.sbt?.horizontal) | flag("SbtSecond", unit.sbt?.second);
  const flags =
    flag(KIND_FLAGS[unit.kind], unit.kind) | flag("BdpcmLuma", unit.bdpcm) | flag("BdpcmChroma", unit.bdpcm) | sbt;
  core.beginUnit(unit.x, unit.y, Math.log2(unit.width), Math.log2(unit.height), unit.components, unit.mode, flags);
  core.setQps(...unit.qps);
  if (unit.cell || unit.mode === PALETTE) core.addField(unit.motion?.length ?? 1);
  unit.motion?.forEach((lists, cell) => {
    lists.forEach((mv, list) => void (mv && core.setMotion(cell, list, mv.picture, mv.refIdx, mv.x, mv.y)));
  });
  for (const { x, y, width, height, components, coded, joint, implied } of unit.blocks) {
    if (!implied) core.addTransformUnit(x, y, Math.log2(width), Math.log2(height), components, coded, joint);
  }
  core.endUnit();
}

function filterCtu(core, ctu) {
  const { slice } = ctu;
  core.setSlice(slice.index, slice.subpicture, slice.leavesSubpicture, slice.deblocked);
  core.beginCtu(ctu.x, ctu.y, ctu.tile);
  ctu.sao.forEach(({ type, choice, offsets }, component) => {
    core.setDeblockingOffsets(component, slice.beta[component], slice.tc[component]);
    core.setSao(component, type, choice, new Int32Array(Int8Array.from(offsets).buffer)[0]);
  });
  for (const [part, choice] of ctu.alf.entries()) core.setAlf(part, choice);
  for (const unit of ctu.units) addUnit(core, unit);
  core.endCtu();
}

/** Returns the filtered planes. `order` defaults to tile order, and `afterCtu` may meddle with the picture. */
export function runPipeline(core, scene, { order = scene.ctus.toSorted((a, b) => a.tile - b.tile), afterCtu } = {}) {
  const { planes, receiveAps, checkGuards } = openScene(core, scene);
  core.setBorders(scene.acrossSlices, scene.acrossTiles);
  for (const position of scene.virtualColumns) core.addVirtualBoundary(false, position);
  for (const position of scene.virtualRows) core.addVirtualBoundary(true, position);
  for (const [bound, offset] of scene.ladf) core.addLadfInterval(bound, offset);
  for (const [id, set] of scene.alfSets.entries()) assert.is(receiveAps(alfAps(id, set)), 0);
  for (const ctu of order) {
    filterCtu(core, ctu);
    afterCtu?.(ctu, planes);
  }
  checkGuards();
  return planes.map((plane) => Int32Array.from(plane));
}

/** Where two sets of planes first differ, or "" if they do not. */
export function firstDifference(scene, actual, expected) {
  for (const [component, { width }] of scene.planes.entries()) {
    const at = expected[component].findIndex((sample, index) => sample !== actual[component][index]);
    if (at < 0) continue;
    return `component ${component} at ${at % width}, ${Math.floor(at / width)} is ${actual[component][at]}, not ${expected[component][at]}`;
  }
  return "";
}
