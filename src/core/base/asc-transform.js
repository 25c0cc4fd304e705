// A transform for the compiler, which runs before it optimises.

/** The files whose functions run at most a few times for each slice. Only their short ones are inlined. */
const COLD_FILES = new RegExp(
  [
    "base/(arena|bit-reader|decoder|emulation-prevention|errors|layer.*|nal-window|picture-pool|screen)/",
    "dsc/(layout|syntax/.*|slice/coding|encode/(derive-pps|settings|encoder))/",
    "base/(run-ahead|schedule/trailing|sei.*|sequence-limits|surface|tag-queue|text|vui)/",
    "decode/(ctu/conceal|headers/.*|decoder|entry|parameter-sets|pictures|references|sei|slice-data|slices|trial)/",
    "core/wasi/",
  ].join("|"),
);
const SHORT_BODY_CHARACTERS = 90;

export default class {
  afterCompile(module) {
    // Nothing lies in the first KB, so a constant in an address may become the access's offset.
    this.binaryen.setLowMemoryUnused(true);
    // The C library has an instruction of the processor's for this function, so it must stay one.
    this.keepApart(module, "*/addByteDistances");
    // Inlined calls that differ only in a constant are merged into one that tests it, unless the constants go in first.
    // Interpolation and HEVC's transform have a loop for each on purpose. Elsewhere the merging saves code.
    const unmerged = /kernels\/interpolate|hevc\/kernels\/transform/;
    for (let index = 0; index < module.getNumFunctions(); index++) {
      const { name } = this.binaryen.getFunctionInfo(module.getFunctionByIndex(index));
      if (unmerged.test(name)) module.runPassesOnFunction(name, ["precompute-propagate"]);
      if (this.staysApart(name)) this.keepApart(module, name);
    }
  }

  /** Whether the function asks not to be inlined, or is cold and would take more room than a call to it. */
  staysApart(name) {
    const declaration = this.program.instancesByName.get(name)?.declaration;
    if (!declaration?.body) return false;
    const { source, start } = declaration.range;
    if (source.text.endsWith("/** @noinline */\n", start)) return true;
    const body = declaration.body.range;
    return COLD_FILES.test(name) && body.end - body.start > SHORT_BODY_CHARACTERS;
  }

  keepApart(module, pattern) {
    this.binaryen.setPassArgument("no-inline", pattern);
    module.runPasses(["no-inline"]);
  }
}
