// The library, the same in Node and browsers. What needs Node is in ./node.

export type { Packing } from "./abi/names";
export { type DecodeFileOptions, type DecodeStatistics, decodeFile } from "./decode/decode-file";
export { DecodedFrame } from "./decode/decoded-frame";
export { Decoder, type DecoderConfig, type DecoderInit, type EncodedChunk } from "./decode/decoder";
export { type DescribeFileOptions, describeFile, type FileDescription } from "./decode/describe-file";
export type { CopyOptions, PlaneLayout } from "./decode/frame-copy";
export type { DscOptions } from "./dsc/options";
export type { AreaOptions, MotionMap, QpRegion, Rectangle } from "./encode/areas";
export {
  EncodedFrame,
  type EncodedMetadata,
  type EncodeFrameOptions,
  Encoder,
  type EncoderConfig,
  type EncoderInit,
} from "./encode/encoder";
export type { FrameInput, PackedFrame } from "./encode/frame-input";
export { Mp4Output } from "./encode/mp4-output";
export type { EncodeOptions } from "./encode/options";
export type { SeiInput } from "./encode/sei-input";
export { encodeHeic, type StillOptions } from "./encode/still";
export { type ErrorKind, ThimbleError } from "./errors";
export type { Alpha, ChromaFormat, Colour, Frame, FrameFormat, Plane, Ratio } from "./frame";
export type { Source } from "./io/byte-reader";
export { setModulesUrl } from "./platform/browser-modules";
export type { Target } from "./platform/byte-target";
export type { LightLevel, MasteringDisplay, SeiMessage, TimeCode } from "./stream/sei";
