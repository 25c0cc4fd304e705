// pixels.wasm: colour conversion, tone mapping and scaling, a few rows at a time.
export * from "../abi/exports/common";
export * from "../abi/exports/pixels";
