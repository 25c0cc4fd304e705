// The sizes of the tables that the shared state and each thread's state hold for other files.

import { BLOCK_WIDTH } from "../../encode/block";
import { MAX_REFERENCES } from "../../encode/state";
import { MOTION_BYTES } from "../motion/motion";
import { HISTORY_LENGTH, NEIGHBOUR_BYTES } from "../syntax/neighbours";
import { CODING_UNIT_BYTES, TRANSFORM_UNIT_BYTES } from "../syntax/record";
import { CHOICE_BYTES } from "./units";

/** At worst every 4x4 block is a unit and every sample has a level; the rivals of all depths take three times that. */
export const UNITS_BYTES = 3 * 256 * (CHOICE_BYTES + CODING_UNIT_BYTES + TRANSFORM_UNIT_BYTES + 24 * 4);

/** The start of a snapshot of the neighbours. */
@unmanaged
export class SnapshotFields {
  sifAbove: u64;
  sifLeft: u32;
  historyCount: i32;
  historySif: i32;
  nextAffineModel: usize;
}

export const SNAPSHOT_CHROMA_ABOVE = (offsetof<SnapshotFields>() + 15) & ~15;
export const SNAPSHOT_CHROMA_LEFT = SNAPSHOT_CHROMA_ABOVE + BLOCK_WIDTH;
/** Four lines of cells, and the history. */
export const SNAPSHOT_LINES = SNAPSHOT_CHROMA_LEFT + BLOCK_WIDTH;
export const SNAPSHOT_BYTES = SNAPSHOT_LINES + 4 * 16 * NEIGHBOUR_BYTES + HISTORY_LENGTH * MOTION_BYTES;

/** Several orders of splits lead to one block. Its vectors are kept for each reference, after a bit that says so. */
export const FOUND_VECTORS_BYTES = 128 + 16 * 64 * 4 * MAX_REFERENCES;

/** For each pair of coded sides from 4 to 32: its groups in scan order, as x + 8 * y. Then the tables of one group. */
export const GROUP_SCANS_BYTES = 17 * 64 + 256;

export const WIDE_STRIDE = 2 * BLOCK_WIDTH;
