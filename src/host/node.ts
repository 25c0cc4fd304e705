// The library as Node sees it: all of ./index, and what needs files or the compiler.

export { type Budget, type BudgetLine, checkBudget } from "./budget";
export { describeFile } from "./decode/describe-targets";
export { buildDevice, type DeviceModule } from "./device";
export * from "./index";
export { cLibrary } from "./native";
export { loadProfile, type Profile, ProfileError, shippedProfiles } from "./profiles";
export { calibratedMips, htmlReport, type SimulateOptions, type Simulation, simulate } from "./simulate";
