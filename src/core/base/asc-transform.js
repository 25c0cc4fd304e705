// A transform for the compiler, which runs before it optimises.
export default class {
  afterCompile(module) {
    // Nothing lies in the first KB, so a constant in an address may become the access's offset.
    this.binaryen.setLowMemoryUnused(true);
    // The C library has an instruction of the processor's for this function, so it must stay one.
    this.binaryen.setPassArgument("no-inline", "*/addByteDistances");
    module.runPasses(["no-inline"]);
    // Inlined calls that differ only in a constant are merged into one that tests it, unless the constants go in first.
    // Interpolation has a loop for each on purpose, and on ARM so has HEVC's transform. Elsewhere the merging saves code.
    const isArm = this.program.options.globalAliases.get("ARM") === "1";
    const unmerged = isArm ? /kernels\/interpolate|hevc\/kernels\/transform/ : /kernels\/interpolate/;
    for (let index = 0; index < module.getNumFunctions(); index++) {
      const { name } = this.binaryen.getFunctionInfo(module.getFunctionByIndex(index));
      if (unmerged.test(name)) module.runPassesOnFunction(name, ["precompute-propagate"]);
    }
  }
}
