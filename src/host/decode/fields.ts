import { bytesPerSample, copyPlane, createFrame, describeFormat, frameBytes, ratio } from "../frame";
import { Scratch } from "../io/scratch";
import type { Picture } from "./records";

/** Copies a field to the even or the odd rows of a frame. */
function placeField(field: Picture, frame: Picture, row: 0 | 1): void {
  for (const [index, plane] of frame.planes.entries()) {
    const rows = {
      ...plane,
      data: plane.data.subarray(row * plane.stride),
      stride: 2 * plane.stride,
      height: plane.height >> 1,
    };
    copyPlane(field.planes[index], rows, bytesPerSample(frame));
  }
}

/** A frame with the field on all its rows, which is how it stays if no second field comes. */
function startFrame(field: Picture, scratch: Scratch): Picture {
  const { frameRate, duration } = field;
  const frame: Picture = {
    ...createFrame({ ...field, height: 2 * field.height }, scratch.take(2 * frameBytes(field))),
    field: undefined,
    overlay: undefined,
    fieldOrder: field.field === "top" ? "top-first" : "bottom-first",
    frameRate: frameRate && ratio(frameRate.numerator, 2 * frameRate.denominator),
    duration: duration && 2 * duration,
  };
  placeField(field, frame, 0);
  placeField(field, frame, 1);
  return frame;
}

/** Weaves each pair of fields into a frame, and lets frames through. A woven frame is good until the next. */
export class FieldWeaver {
  private readonly scratch: Scratch = new Scratch();
  private first?: { frame: Picture; field: Picture["field"]; format: string };

  *add(picture: Picture): Generator<Picture> {
    const { first } = this;
    if (first && picture.field && picture.field !== first.field && describeFormat(picture) === first.format) {
      placeField(picture, first.frame, picture.field === "top" ? 0 : 1);
      first.frame.sei = first.frame.sei?.concat(picture.sei ?? []);
      first.frame.concealed ||= picture.concealed;
      if (first.frame.hash !== "wrong") first.frame.hash = picture.hash ?? first.frame.hash;
      yield* this.finish();
      return;
    }
    yield* this.finish();
    if (picture.field)
      this.first = { frame: startFrame(picture, this.scratch), field: picture.field, format: describeFormat(picture) };
    else yield picture;
  }

  *finish(): Generator<Picture> {
    const { first } = this;
    this.first = undefined;
    if (first) yield first.frame;
  }
}
