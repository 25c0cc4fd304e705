// Where decoding can start besides a random access picture, and where a refresh has made the pictures exact again.
//
// A feed with intra refresh may never send a random access picture. It marks its entries with a recovery point, or only
// by sending its parameter sets again. Nothing tells it apart from an ordinary stream but that it reorders no pictures,
// or else that its parameter sets come round once more with still no random access picture.

@unmanaged
export class Entry {
  /** Decoding may start at the next picture. */
  isOffered: bool;
  followsSps: bool;
  /** A picture that followed an SPS has been skipped. */
  hasWaited: bool;
  /** The next picture has an exact recovery point, so many order counts on. */
  hasRecoveryPoint: bool;
  recovery_poc_cnt: i32;
  /** A refresh is under way, and nothing has been lost since it began. */
  isRefreshing: bool;
  recoveryPoc: i32;
  /** What was concealed in pictures before this order count no longer shows. */
  exactFromPoc: i32;

  noteSps(reorder: i32): void {
    this.followsSps = true;
    if (reorder === 0 || this.hasWaited) this.isOffered = true;
  }

  /** recovery_point() (D.2.8) */
  noteRecoveryPoint(recovery_poc_cnt: i32, exact_match_flag: bool): void {
    this.isOffered = true;
    this.hasRecoveryPoint = exact_match_flag;
    this.recovery_poc_cnt = recovery_poc_cnt;
  }

  skipPicture(): void {
    if (this.followsSps) this.hasWaited = true;
    this.isOffered = this.followsSps = this.hasRecoveryPoint = false;
  }

  /** After the picture's references have been found, or stood in for. */
  startPicture(poc: i32, startsAfresh: bool): void {
    if (startsAfresh) {
      this.isRefreshing = false;
      this.exactFromPoc = i32.MIN_VALUE;
    }
    if (this.hasRecoveryPoint && !this.isRefreshing) {
      this.isRefreshing = true;
      this.recoveryPoc = poc + this.recovery_poc_cnt;
    }
    if (this.isRefreshing && poc >= this.recoveryPoc) {
      this.isRefreshing = false;
      this.exactFromPoc = this.recoveryPoc;
    }
    this.forget();
  }

  noteLoss(poc: i32): void {
    this.isRefreshing = false;
    this.exactFromPoc = min(this.exactFromPoc, poc);
  }

  forget(): void {
    this.isOffered = this.followsSps = this.hasWaited = this.hasRecoveryPoint = false;
  }
}
