export { type NativeCompiler, nativeCodeBytes } from "./code-size";
export { cLibrary } from "./library";
