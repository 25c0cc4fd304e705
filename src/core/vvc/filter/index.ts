// What the decoder calls of the loop filters and the adaptation parameter sets.

export { apsStoreBytes, checkAps, parseAps } from "./aps";
export { FILTER_RECORD_BYTES } from "./ctu-filters";
export { parseCtuFilters } from "./ctu-syntax";
export { beginFilters, filterLineBytes } from "./lines";
export { deblockCtu, filterScratchBytes, finishFilters } from "./pipeline";
