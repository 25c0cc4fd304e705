// The sizes of the tables that the shared state and each thread's state hold for other files.

import { BLOCK_WIDTH } from "../../encode/block";
import { MAX_REFERENCES } from "../../encode/state";
import { MOTION_BYTES } from "../motion/motion";
import { HISTORY_LENGTH, NEIGHBOUR_BYTES } from "../syntax/neighbours";
import { CODING_UNIT_BYTES, TRANSFORM_UNIT_BYTES } from "../syntax/record";

export const CHOICE_BYTES = 64;

/** At worst every 4x4 block is a unit and every sample has a level; the rivals of all depths take three times that. */
export const UNITS_BYTES = 3 * 256 * (CHOICE_BYTES + CODING_UNIT_BYTES + TRANSFORM_UNIT_BYTES + 24 * 4);

export const MOST_CHOICES = 6;

export const SHORTLIST_BYTES = (2 + MOST_CHOICES) * CHOICE_BYTES;

/** Four lines of cells, the chroma tree's two, the history and the fields. */
export const SNAPSHOT_BYTES = 4 * 16 * NEIGHBOUR_BYTES + 2 * 64 + HISTORY_LENGTH * MOTION_BYTES + 32;

/** Several orders of splits lead to one block. Its vectors are kept for each reference, after a bit that says so. */
export const FOUND_VECTORS_BYTES = 128 + 16 * 64 * 4 * MAX_REFERENCES;

/** For each pair of coded sides from 4 to 32: its groups in scan order, as x + 8 * y. Then the tables of one group. */
export const GROUP_SCANS_BYTES = 17 * 64 + 256;

export const WIDE_STRIDE = 2 * BLOCK_WIDTH;
