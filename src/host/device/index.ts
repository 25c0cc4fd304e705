export { buildDevice, type DeviceModule, deviceModule, interfaceHeader, sizedModule } from "./build";
export { type TargetFit, targetFits, whyNotFit } from "./fit";
