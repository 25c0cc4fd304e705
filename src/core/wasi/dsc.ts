// dsc.wasm: the Display Stream Compression encoder and decoder.
import { Limits } from "../abi/limits";
import { claim, isPlacing, useLayout } from "../base/arena";
import { layOutModule } from "../dsc/layout";
import { STAGING_BYTES, useStaging } from "./dsc-pictures";

export * from "../abi/exports/common";
export * from "../abi/exports/dsc";
export { _start } from "./dsc-command";

function layOut(limits: Limits): void {
  layOutModule(limits);
  const staging = claim(ascii("command staging"), STAGING_BYTES);
  if (isPlacing()) useStaging(staging);
}

useLayout(layOut);
