// dsc.wasm: the Display Stream Compression encoder and decoder.
import { claim, isPlacing, useLayout } from "../base/arena";
import { Limits } from "../base/limits";
import { layOutModule } from "../dsc/layout";
import { STAGING_BYTES, useStaging } from "./dsc-pictures";

export * from "./common-exports";
export { _start } from "./dsc-command";
export * from "./dsc-exports";

function layOut(limits: Limits): void {
  layOutModule(limits);
  const staging = claim(ascii("command staging"), STAGING_BYTES);
  if (isPlacing()) useStaging(staging);
}

useLayout(layOut);
