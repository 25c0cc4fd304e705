// Which past pictures a picture keeps, and which of those it predicts from.

import { PictureFlags } from "../abi/picture";
import { Marking, Picture } from "../base/picture";
import { lowerPicture } from "./in-place";
import { encoderMemory, history, plan, sequence, settings, task } from "./state";

/** Every eighth picture is an anchor: it is kept for longer, to show what has been hidden since. */
export const ANCHOR_PERIOD: i32 = 8;

/**
 * With fixed lists, how far back a reference of the picture with order count `poc` lies: the last one or two pictures,
 * then the latest anchors. Soon after a key picture, it may lie before that.
 */
export function referenceDistance(poc: i32, index: i32): i32 {
  const recent = (plan().references + 1) >> 1;
  if (index < recent) return index + 1;
  return poc - ((poc - recent - 1) & -ANCHOR_PERIOD) + (index - recent) * ANCHOR_PERIOD;
}

/** The pictures from one of the lowest layer to the next. */
function layerPeriod(): i32 {
  return 1 << (plan().layers - 1);
}

/** Each step goes to the latest picture of a lower layer, or in the lowest to the one before. -1 follows the last. */
function layeredDistance(age: i32, index: i32): i32 {
  let at = age;
  for (let step = 0; step <= index; step++) {
    if (step > 0 && at % layerPeriod() === 0) return -1;
    at -= 1 << ctz(at | layerPeriod());
  }
  return age - at;
}

/** `age` counts the pictures since the last restart. Null follows the last. */
function shortTermReference(poc: i32, age: i32, index: i32): Picture | null {
  if (index >= plan().shortTermPictures) return null;
  const distance = plan().hasFixedLists
    ? referenceDistance(poc, index)
    : plan().layers > 1
      ? layeredDistance(age, index)
      : index + 1;
  if (distance < 0 || distance > age) return null;
  for (let slot = 0; slot <= plan().keptPictures; slot++) {
    const picture = encoderMemory().pool.at(slot);
    if (picture.marking !== Marking.Unused && picture.poc === poc - distance) return picture;
  }
  return null;
}

function isKept(picture: Picture): bool {
  for (let index = 0; index < task().keptCount; index++) if (task().reference(index) === picture) return true;
  return false;
}

/** A picture stays short-term for as long as it serves as such. */
function keepLongTerm(picture: Picture | null, isPredictedFrom: bool): void {
  if (picture === null || isKept(picture)) return;
  const current = task();
  const place = isPredictedFrom ? current.referenceCount++ : current.keptCount;
  for (let index = current.keptCount++; index > place; index--)
    current.setReference(index, current.reference(index - 1));
  current.setReference(place, picture);
  picture.marking = Marking.LongTerm;
}

function listReferences(poc: i32, age: i32): void {
  const current = task();
  const past = history();
  current.keptCount = 0;
  for (
    let next = shortTermReference(poc, age, 0);
    next !== null;
    next = shortTermReference(poc, age, current.keptCount)
  )
    current.setReference(current.keptCount++, next);
  const usesBackground = settings().longTerm !== 0 && plan().references > 1;
  current.referenceCount = min(current.keptCount, plan().references - i32(usesBackground));
  keepLongTerm(past.confirmed, usesBackground || current.isRestart);
  keepLongTerm(past.pending, usesBackground && past.confirmed === null);
}

/** Sets the task's references and layer, and gives it a picture that is none of them. It can be done again for one frame. */
export function takePicture(): void {
  const current = task();
  const past = history();
  const poc = past.poc;
  current.isKey = poc === 0;
  current.isRestart = current.isKey || past.wantsRecovery;
  if (current.isKey) past.confirmed = past.pending = null;
  else if (plan().isInPlace) lowerPicture();
  if (current.isRestart) past.restartPoc = poc;
  current.layer = plan().layers - 1 - ctz((poc - past.restartPoc) | layerPeriod());
  listReferences(poc, poc - past.restartPoc);
  for (let slot = plan().keptPictures; slot >= 0; slot--) {
    const picture = encoderMemory().pool.at(slot);
    if (isKept(picture)) continue;
    picture.marking = Marking.Unused;
    current.picture = picture;
  }
  const picture = current.picture;
  picture.poc = poc;
  picture.tag = past.number;
  picture.marking = Marking.ShortTerm;
  picture.flags = current.isKey ? PictureFlags.Key : 0;
  picture.codedWidth = sequence().codedWidth;
  picture.codedHeight = sequence().codedHeight;
  picture.crop(0, 0, sequence().width, sequence().height);
}
