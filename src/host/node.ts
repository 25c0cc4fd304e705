// The library as Node sees it: all of ./index, and what needs files or the compiler.
export * from "./index";
