// What the threads need of the picture that they work on. There are two, so that one can trail behind the next.

import { Picture } from "../../base/picture";
import { PICTURE_HEADER_BYTES, PictureHeader } from "../syntax/picture-header";
import { Planes } from "../syntax/references";

@unmanaged
export class CurrentPicture {
  output: Picture;
  poc: i32;
  /** Its store of collocated motion; 0 when no later picture can use it. */
  collocatedMotion: usize;

  get planes(): Planes {
    return changetype<Planes>(changetype<usize>(this) + PLANES);
  }

  get ph(): PictureHeader {
    return changetype<PictureHeader>(changetype<usize>(this) + HEADER);
  }
}

const PLANES = i32(offsetof<CurrentPicture>());
const HEADER = (PLANES + i32(offsetof<Planes>()) + 15) & ~15;
export const CURRENT_PICTURE_BYTES = (HEADER + PICTURE_HEADER_BYTES + 15) & ~15;
