// The exports of `pixels`: see docs/module-interface.md.

import { place, useLayout } from "../../base/arena";
import { takeError } from "../../base/errors";
import { requestedLimits } from "../../base/limits";
import { continueJob, dropJob, startConversionJob, startScalingJob } from "../../pixels/job";
import { layOutPixels } from "../../pixels/memory";
import { rows, source, target } from "../../pixels/records";
import { widthToScale } from "../../pixels/scale";
import { forgetToneTables } from "../../pixels/tone";
import { PixelFormat, PixelRows } from "../pixels";
import { Status } from "../status";

useLayout(layOutPixels);

/** Lays out the memory. Of the limits it reads only `width`. */
export function thimble_open(): Status {
  dropJob();
  forgetToneTables();
  place(requestedLimits());
  return takeError();
}

/** Drops the job in hand. */
export function thimble_close(): void {
  dropJob();
}

/** The format of the rows that go in. Fill it in after `thimble_open`, and leave it while a job runs. */
export function thimble_source(): PixelFormat {
  return source();
}

/** The same for the rows that come out. */
export function thimble_target(): PixelFormat {
  return target();
}

/** The `width` limit that these formats need: the wider one's, or more where the height shrinks far more than the width. */
export function thimble_needed_width(): i32 {
  return widthToScale();
}

/**
 * Starts to convert a picture's colours. The target is 4:4:4 or RGB, of the same size. Where its primaries or transfer
 * differ from the source's, they must be BT.709's or sRGB's, and the picture is tone-mapped.
 */
export function thimble_convert(): Status {
  return startConversionJob();
}

/** Starts to bring one plane to the target's size, chroma format, chroma location and depth. */
export function thimble_scale(plane: i32): Status {
  return startScalingJob(plane);
}

/** Goes on with the job. After `NeedInput` write the rows of `thimble_rows`, and after `Output` read them, until `Ended`. */
export function thimble_continue(): Status {
  return continueJob();
}

/** The rows that the last status spoke of. */
export function thimble_rows(): PixelRows {
  return rows();
}
