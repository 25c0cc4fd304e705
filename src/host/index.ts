// The library, the same in Node and browsers. What needs Node is in ./node.
export { type ErrorKind, ThimbleError } from "./errors";
export type { ChromaFormat, Colour, Frame, FrameFormat, Plane, Ratio } from "./frame";
export type { Source } from "./io/byte-reader";
