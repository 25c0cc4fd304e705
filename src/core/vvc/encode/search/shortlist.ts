// The few choices for a block whose rough cost earns them a full trial.

import { CHOICE_BYTES, Choice, copyChoice, NO_COST } from "../units";

const MOST_CHOICES = 6;

@unmanaged
export class Shortlist {
  count: i32;
  room: i32;

  open(room: i32): void {
    this.count = 0;
    this.room = min(room, MOST_CHOICES);
  }

  /** The cheapest comes first. */
  at(index: i32): Choice {
    return changetype<Choice>(changetype<usize>(this) + CHOICES + (1 + index) * CHOICE_BYTES);
  }

  /** A place to keep a choice that is not on the list. */
  get spare(): Choice {
    return this.at(-1);
  }

  get leastCost(): f32 {
    return this.count ? this.at(0).roughCost : NO_COST;
  }

  offer(choice: Choice): void {
    if (this.count === this.room && choice.roughCost >= this.at(this.count - 1).roughCost) return;
    this.count = min(this.count + 1, this.room);
    let index = this.count - 1;
    for (; index > 0 && choice.roughCost < this.at(index - 1).roughCost; index--) {
      copyChoice(this.at(index), this.at(index - 1));
    }
    copyChoice(this.at(index), choice);
  }

  /** Drops those that cost more than `bound`. */
  trim(bound: f32): void {
    while (this.count > 0 && this.at(this.count - 1).roughCost > bound) this.count--;
  }
}

const CHOICES = (offsetof<Shortlist>() + 15) & ~15;
export const SHORTLIST_BYTES = CHOICES + (1 + MOST_CHOICES) * CHOICE_BYTES;
