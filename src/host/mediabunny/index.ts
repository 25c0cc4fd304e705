// `thimble-codec/mediabunny`: Thimble as one of Mediabunny's decoders and encoders.
export { ThimbleDecoder } from "./decoder";
export { ThimbleEncoder } from "./encoder";
