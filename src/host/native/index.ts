export { type NativeCompiler, nativeCodeBytes } from "./code-size";
export { cLibrary, LIBRARY_MARK } from "./library";
