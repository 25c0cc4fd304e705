// A module's one layout routine claims its regions in order. It measures the memory, describes it or sets it up.
import { Limits, Region } from "../abi/limits";
import { Status } from "../abi/status";
import { fail } from "./errors";
import { DESCRIBED_REGION } from "./low-memory";

/** A cache line, so that threads never share one across regions. It also absorbs a vector load past a region's end. */
const ALIGNMENT: i64 = 64;
const GUARD_BYTES: i64 = 64;
const GUARD_PATTERN: u8 = 0xa5;
const LIMITS_BYTES: usize = (offsetof<Limits>() + 63) & ~63;

const enum Pass {
  Measure,
  Place,
  CheckGuards,
}

function noLayout(_limits: Limits): void {}

let layOut: (limits: Limits) => void = noLayout;
let pass: Pass = Pass.Measure;
let cursor: i64 = 0;
let lineBytes: i64 = 0;
let regionsToSkip: i32 = 0;
let overrunRegion: usize = 0;

/** Names the module's layout routine. It may store addresses only while `isPlacing()`, and must clear nothing. */
export function useLayout(routine: (limits: Limits) => void): void {
  layOut = routine;
}

export function isPlacing(): bool {
  return pass === Pass.Place;
}

/** The limits that the memory is laid out for. */
/** @inline */
export function activeLimits(): Limits {
  return changetype<Limits>((__heap_base + 63) & ~63);
}

/** Where the first region lies, whatever the limits: the place for a module's root state. */
/** @inline */
export function firstRegion(): usize {
  return changetype<usize>(activeLimits()) + LIMITS_BYTES + (GUARDS ? usize(GUARD_BYTES) : 0);
}

function visitGuard(name: usize, from: usize, to: usize): void {
  if (pass === Pass.Place) memory.fill(from, GUARD_PATTERN, to - from);
  if (pass !== Pass.CheckGuards) return;
  for (let at = from; at < to; at++) if (load<u8>(at) !== GUARD_PATTERN) overrunRegion = name;
}

function carve(name: usize, bytes: i64, isLineBuffer: bool): usize {
  const start = cursor;
  const aligned = (bytes + ALIGNMENT - 1) & -ALIGNMENT;
  cursor += aligned + (GUARDS ? GUARD_BYTES : 0);
  if (isLineBuffer) lineBytes += aligned;
  if (GUARDS) visitGuard(name, usize(start + bytes), usize(cursor));
  if (regionsToSkip-- === 0) {
    const region = changetype<Region>(DESCRIBED_REGION);
    region.name = name;
    region.offset = usize(start);
    region.bytes = usize(cursor - start);
    region.isLineBuffer = i32(isLineBuffer);
  }
  return usize(start);
}

export function claim(name: usize, bytes: i64): usize {
  return carve(name, bytes, false);
}

/** Line buffers are claimed one after another, so that a device can map them all to its fast memory. */
export function claimLineBuffer(name: usize, bytes: i64): usize {
  return carve(name, bytes, true);
}

function walk(limits: Limits, kind: Pass, describedIndex: i32): void {
  pass = kind;
  cursor = 0;
  lineBytes = 0;
  regionsToSkip = describedIndex;
  claim(ascii("static data"), i64(changetype<usize>(activeLimits()) + LIMITS_BYTES));
  layOut(limits);
  claim(ascii("read margin"), ALIGNMENT);
  pass = Pass.Measure;
}

/** The bytes of memory that `limits` need, or 0 when 32 bits cannot address them. */
export function measure(limits: Limits): u32 {
  walk(limits, Pass.Measure, -1);
  return u64(cursor) > u64(u32.MAX_VALUE) ? 0 : u32(cursor);
}

export function measureLineBuffers(limits: Limits): i32 {
  walk(limits, Pass.Measure, -1);
  return i32(lineBytes);
}

/** The address of a record that describes one region, or 0 past the last. */
export function describeRegion(limits: Limits, index: i32): usize {
  walk(limits, Pass.Measure, index);
  return index >= 0 && regionsToSkip < 0 ? DESCRIBED_REGION : 0;
}

export function fitsMemory(limits: Limits): bool {
  const pages = i32((u64(measure(limits)) + 0xffff) >> 16);
  if (pages > 0 && pages <= memory.size()) return true;
  const kilobytes = i32(cursor >> 10);
  return fail(Status.Misuse, ascii("the limits need %d KB of memory, and there are %d"), kilobytes, memory.size() << 6);
}

/** Lays the memory out for `limits`, if it is large enough. */
export function place(limits: Limits): bool {
  if (!fitsMemory(limits)) return false;
  memory.copy(changetype<usize>(activeLimits()), changetype<usize>(limits), offsetof<Limits>());
  walk(activeLimits(), Pass.Place, -1);
  return true;
}

/** The name of a region that something wrote past, or 0. */
export function findOverrun(): usize {
  overrunRegion = 0;
  if (GUARDS) walk(activeLimits(), Pass.CheckGuards, -1);
  return overrunRegion;
}
