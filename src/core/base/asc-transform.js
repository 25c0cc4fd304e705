// A transform for the compiler, which runs before it optimises.

/** The files whose functions run at most a few times for each slice. Only their short ones are inlined. */
const COLD_FILES = new RegExp(
  [
    "base/(arena|bit-reader|decoder|emulation-prevention|errors|layer.*|nal-window|picture-pool|screen)/",
    "base/(sei.*|sequence-limits|tag-queue|text|vui)/",
    "decode/(headers/.*|decoder|entry|parameter-sets|pictures|references|sei|slice-data|slices)/",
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
    // Interpolation has a loop for each on purpose, and on ARM so has HEVC's transform. Elsewhere the merging saves code.
    const isArm = this.program.options.globalAliases.get("ARM") === "1";
    const unmerged = isArm ? /kernels\/interpolate|hevc\/kernels\/transform/ : /kernels\/interpolate/;
    for (let index = 0; index < module.getNumFunctions(); index++) {
      const { name } = this.binaryen.getFunctionInfo(module.getFunctionByIndex(index));
      if (unmerged.test(name)) module.runPassesOnFunction(name, ["precompute-propagate"]);
      if (COLD_FILES.test(name) && this.isLong(name)) this.keepApart(module, name);
    }
  }

  /** Whether a copy of the function would take more room than a call to it. */
  isLong(name) {
    const body = this.program.instancesByName.get(name)?.prototype.bodyNode;
    return body?.range.end - body?.range.start > SHORT_BODY_CHARACTERS;
  }

  keepApart(module, pattern) {
    this.binaryen.setPassArgument("no-inline", pattern);
    module.runPasses(["no-inline"]);
  }
}
