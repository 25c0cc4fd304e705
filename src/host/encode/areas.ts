// Regions of interest, privacy masks and the map of motion, as an encoder module takes and gives them.

import type { EncoderExports } from "../abi";
import { ThimbleError } from "../errors";
import type { ModuleInstance } from "../module/instance";

export const MAX_QP_OFFSET = 51;
/** The side of the blocks of both maps, in luma samples. */
const MAP_BLOCK = 16;
export const MAX_SIDE = 65535;

/** In luma samples of the encoded frame. What reaches past its right or bottom edge is cut off. */
export interface Rectangle {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface QpRegion extends Rectangle {
  /** Added to the QP: a negative one raises the quality. */
  qpOffset: number;
}

/** What may be asked for parts of the picture. Each holds until it is given again. */
export interface AreaOptions {
  /** An offset to the QP for each block of 16x16, row by row. `regions` lie on top of it, and are replaced with it. */
  qpMap?: Int8Array;
  /** Where they overlap, the later one counts. */
  regions?: QpRegion[];
  /** Up to 16 rectangles that are coded as grey, so that none of their samples reaches the stream. */
  masks?: Rectangle[];
}

/** For each block of 16x16, row by row: 0 if nothing in it moved, or else by how many 8-bit levels it differs. */
export interface MotionMap {
  columns: number;
  rows: number;
  data: Uint8Array;
}

function checkWhole(name: string, value: number, least: number, most: number): void {
  if (!Number.isInteger(value) || value < least || value > most)
    throw new TypeError(`${name} must be a whole number from ${least} to ${most}`);
}

function checkRectangles(name: string, rectangles: Rectangle[] = []): void {
  if (!Array.isArray(rectangles)) throw new TypeError(`${name} must be an array of rectangles`);
  for (const [index, rectangle] of rectangles.entries()) {
    for (const field of ["x", "y", "width", "height"] as const)
      checkWhole(`${name}[${index}].${field}`, rectangle?.[field], field === "x" || field === "y" ? 0 : 1, MAX_SIDE);
  }
}

/** Throws a `TypeError` that names a wrong field. */
export function checkAreas({ qpMap, regions, masks }: AreaOptions): void {
  if (qpMap !== undefined && !(qpMap instanceof Int8Array)) throw new TypeError("qpMap must be an Int8Array");
  checkRectangles("masks", masks);
  checkRectangles("regions", regions);
  for (const [index, { qpOffset }] of (regions ?? []).entries())
    checkWhole(`regions[${index}].qpOffset`, qpOffset, -MAX_QP_OFFSET, MAX_QP_OFFSET);
}

/** A copy that the caller cannot change while its frame waits. */
export function copyAreas({ qpMap, regions, masks }: AreaOptions): AreaOptions {
  checkAreas({ qpMap, regions, masks });
  return structuredClone({ qpMap, regions, masks });
}

function mapSize({ width, height }: { width: number; height: number }): [columns: number, rows: number] {
  return [Math.ceil(width / MAP_BLOCK), Math.ceil(height / MAP_BLOCK)];
}

export function setAreas(
  instance: ModuleInstance<EncoderExports>,
  size: { width: number; height: number },
  { qpMap, regions, masks }: AreaOptions,
): void {
  const { exports } = instance;
  if ((qpMap ?? regions ?? masks) === undefined) return;
  if (!exports.thimble_add_mask) throw new ThimbleError("unsupported", "this module is too old for regions and masks");
  const [columns, rows] = mapSize(size);
  if (qpMap && qpMap.length !== columns * rows)
    throw new TypeError(`qpMap must have ${columns} by ${rows} offsets, and has ${qpMap.length}`);
  if (qpMap ?? regions) instance.check(exports.thimble_clear_rois());
  if (qpMap) instance.bytes(exports.thimble_qp_map(), qpMap.length).set(qpMap);
  for (const { x, y, width, height, qpOffset } of regions ?? [])
    instance.check(exports.thimble_add_roi(x, y, width, height, qpOffset));
  if (masks) instance.check(exports.thimble_clear_masks());
  for (const { x, y, width, height } of masks ?? []) instance.check(exports.thimble_add_mask(x, y, width, height));
}

/** Its `data` is a view of the module's memory. */
export function readMotionMap(
  instance: ModuleInstance<EncoderExports>,
  size: { width: number; height: number },
): MotionMap {
  const [columns, rows] = mapSize(size);
  return { columns, rows, data: instance.bytes(instance.exports.thimble_motion_map(), columns * rows) };
}
