/** What is checked in place of a manifest's md5 that no decoder can rightly give. Such a stream is not counted as passed. */
export interface Correction {
  reason: string;
  /** The frames that the stream defines, from the first. Those after them must be flagged as concealed. */
  exactFrames: number;
  /** FFmpeg's md5 of those frames. */
  md5: string;
  frames: number;
}

/** By the manifest's md5. */
export const CORRECTIONS: Record<string, Correction> = {
  "1d26051063ecf09d3b605405291ba48a": {
    reason: "the stream ends within its last picture, and the listed md5 covers what FFmpeg's buffer held there before",
    exactFrames: 251,
    md5: "38dd3c5fbf8892e439f40c7f04c3992d",
    frames: 252,
  },
};
