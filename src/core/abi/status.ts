/** What a call into a module reports. After a negative one, `thimble_error` gives a text. */
export const enum Status {
  /** Push more input, or flush. From a call that only succeeds or fails, success. */
  NeedInput = 0,
  /** Something is ready to be pulled, or the caller holds the pictures that the decoder needs back. */
  Output = 1,
  /** Everything before the flush has been delivered. The next byte starts a new stream. */
  Ended = 2,
  /** A sequence of a new format starts: see `thimble_sequence`. */
  Sequence = 3,
  /** The input broke a rule. The loss is concealed; call again to go on. */
  Damaged = -1,
  /** The input uses a tool that Thimble lacks. Calling again skips it. */
  Unsupported = -2,
  /**
   * The input needs more than the limits or the build give: see `thimble_needs`. Calling again skips it, unless
   * `thimble_resize` came between.
   */
  OverLimit = -3,
  /** A call came out of order, or the memory is smaller than `thimble_measure` says. */
  Misuse = -4,
}
