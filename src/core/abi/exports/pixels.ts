// The exports of `pixels`: see docs/module-interface.md.

import { place, useLayout } from "../../base/arena";
import { fail, takeError } from "../../base/errors";
import { requestedLimits } from "../../base/limits";
import { continueConverting, startConverting } from "../../pixels/convert";
import { source, target } from "../../pixels/format";
import { layOutPixels, rows } from "../../pixels/memory";
import { continueScaling, startScaling, widthToScale } from "../../pixels/scale";
import { forgetToneTables } from "../../pixels/tone";
import { PixelFormat, PixelRows } from "../pixels";
import { Status } from "../status";

const enum Job {
  None,
  Converting,
  Scaling,
}

let job: Job = Job.None;

useLayout(layOutPixels);

/** Lays out the memory. Of the limits it reads only `width`. */
export function thimble_open(): Status {
  thimble_close();
  forgetToneTables();
  place(requestedLimits());
  return takeError();
}

/** Drops the job in hand. */
export function thimble_close(): void {
  job = Job.None;
}

/** The format of the rows that go in. Fill it in before a job starts, and leave it until the job ends. */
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
  job = startConverting() ? Job.Converting : Job.None;
  return takeError();
}

/** Starts to bring one plane to the target's size, chroma format, chroma location and depth. */
export function thimble_scale(plane: i32): Status {
  job = startScaling(plane) ? Job.Scaling : Job.None;
  return takeError();
}

/** Goes on with the job. After `NeedInput` write the rows of `thimble_rows`, and after `Output` read them, until `Ended`. */
export function thimble_continue(): Status {
  if (job === Job.Converting) return continueConverting();
  if (job === Job.Scaling) return continueScaling();
  fail(Status.Misuse, ascii("no job has been started"));
  return takeError();
}

/** The rows that the last status spoke of. */
export function thimble_rows(): PixelRows {
  return rows();
}
