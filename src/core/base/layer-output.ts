// Merges the layers' queues of pictures: by order count, and within an access unit from the lowest layer up.

import { activeLimits } from "./arena";
import { layers, pool, poolOf } from "./decoder-state";
import { LOG2_SLOTS_PER_LAYER } from "./layer-set";
import { Delivery, Picture } from "./picture";

export function layerOf(picture: Picture): i32 {
  return picture.slot >> LOG2_SLOTS_PER_LAYER;
}

function precedes(poc: i32, index: i32, picture: Picture): bool {
  return poc < picture.poc || (poc === picture.poc && index < layerOf(picture));
}

/** Whether a layer has yet to queue a picture that comes before this one of another layer. */
function owesEarlier(index: i32, picture: Picture): bool {
  const set = layers();
  const pool = poolOf(index);
  if (index >= set.choice.count || pool.isHidden) return false;
  if (index > set.lastIndex && precedes(set.lastPoc, index, picture)) return true;
  const open = set.progress(index).isOpen ? set.progress(index).picture : null;
  for (let slot = 0; slot < pool.count; slot++) {
    const other = pool.at(slot);
    const isOwed = other.delivery === Delivery.Waiting || other === open;
    if (isOwed && precedes(other.poc, index, picture)) return true;
  }
  return false;
}

/** The picture that the caller may pull next. */
export function nextOutput(): Picture | null {
  const count = activeLimits().layerCount;
  let first: Picture | null = null;
  for (let index = 0; index < count; index++) {
    const head = poolOf(index).firstQueued();
    if (head !== null && (first === null || precedes(head.poc, index, first))) first = head;
  }
  if (first === null || layers().isUrgent) return first;
  for (let index = 0; index < count; index++) if (index !== layerOf(first) && owesEarlier(index, first)) return null;
  return first;
}

export function pullFromLayers(): Picture | null {
  const picture = nextOutput();
  layers().isUrgent = false;
  return picture === null ? null : poolOf(layerOf(picture)).pull();
}

export function releaseToLayers(address: usize): void {
  for (let index = 0; index < activeLimits().layerCount; index++) poolOf(index).release(address);
}

/** Whether there is a picture to pull. */
export function hasOutput(): bool {
  return LAYERS ? nextOutput() !== null : pool().countOf(Delivery.Queued) > 0;
}
