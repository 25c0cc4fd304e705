export async function targetModule(): Promise<Uint8Array> {
  throw new TypeError("target needs Node; in a browser, pass a module from thimble build as wasm");
}
