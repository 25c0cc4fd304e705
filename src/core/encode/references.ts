// Which past pictures a picture may refer to: the last one or two, then the latest anchors.

import { PictureFlags } from "../abi/picture";
import { Marking } from "../base/picture";
import { encoderMemory, plan, sequence, task } from "./state";

/** Every eighth picture is an anchor: it is kept for longer, to show what has been hidden since. */
export const ANCHOR_PERIOD: i32 = 8;

/** How far back a reference of the picture with order count `poc` lies. Soon after a key picture, it may lie before that. */
export function referenceDistance(poc: i32, index: i32): i32 {
  const recent = (plan().references + 1) >> 1;
  if (index < recent) return index + 1;
  return poc - ((poc - recent - 1) & -ANCHOR_PERIOD) + (index - recent) * ANCHOR_PERIOD;
}

/** Sets the task's references, and gives it a picture that is none of them. */
export function takePicture(poc: i32): void {
  const pool = encoderMemory().pool;
  const current = task();
  current.isKey = poc === 0;
  current.referenceCount = 0;
  while (current.referenceCount < plan().references && referenceDistance(poc, current.referenceCount) <= poc) {
    current.referenceCount++;
  }
  for (let slot = plan().references; slot >= 0; slot--) {
    const picture = pool.at(slot);
    let index = 0;
    while (index < current.referenceCount && picture.poc !== poc - referenceDistance(poc, index)) index++;
    if (index < current.referenceCount && picture.marking !== Marking.Unused) {
      current.setReference(index, picture);
    } else {
      picture.marking = Marking.Unused;
      current.picture = picture;
    }
  }
  const picture = current.picture;
  picture.poc = poc;
  picture.marking = Marking.ShortTerm;
  picture.flags = current.isKey ? PictureFlags.Key : 0;
  picture.codedWidth = sequence().codedWidth;
  picture.codedHeight = sequence().codedHeight;
  picture.crop(0, 0, sequence().width, sequence().height);
}
