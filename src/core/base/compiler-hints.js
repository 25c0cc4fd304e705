// A transform for the compiler, which runs before it optimises.
export default class {
  afterCompile(module) {
    // Nothing lies in the first KB, so a constant in an address may become the access's offset.
    this.binaryen.setLowMemoryUnused(true);
    // Inlined calls that differ only in a constant would otherwise be merged into one that tests it.
    // Keeping them apart costs a few per cent of code, which pays where registers are few.
    if (this.program.options.globalAliases.get("ARM") !== "0") module.runPasses(["precompute-propagate"]);
  }
}
