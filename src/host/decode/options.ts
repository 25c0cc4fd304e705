import type { TrackChoice } from "../containers/video";
import { checkInteger, checkModuleOptions, type ModuleOptions } from "../driver/options";
import { checkLayerSelection, type LayerSelection } from "./layers";
import type { Selection } from "./stream-decoder";

/** Throws a `TypeError` that names a wrong field. */
export function checkOptions(options: ModuleOptions & Selection & LayerSelection & TrackChoice): void {
  checkModuleOptions(options);
  checkLayerSelection(options);
  checkInteger("maxTemporalId", options.maxTemporalId, 0, 7);
  checkInteger("programme", options.programme, 1, 65535);
  checkInteger("track", options.track, 0, 2 ** 32 - 1);
}
