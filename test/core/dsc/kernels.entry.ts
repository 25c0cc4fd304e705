import { LARGEST_BYTE_LIMIT } from "../../../src/core/dsc/kernels/history-bytes";
import { QUANTIZER_BYTES, Quantizer } from "../../../src/core/dsc/kernels/quantizer";

export { findVectors } from "../../../src/core/dsc/kernels/block-search";
export { errorBits, flatnessOf } from "../../../src/core/dsc/kernels/compare";
export { gatherPixels, scatterPixels } from "../../../src/core/dsc/kernels/components";
export * from "../../../src/core/dsc/kernels/group";
export { lookUpPixels, offerPairs, offerPixels, pushPixels } from "../../../src/core/dsc/kernels/history-entries";
export { searchHistory } from "../../../src/core/dsc/kernels/history-search";
export { storeLine } from "../../../src/core/dsc/kernels/line-store";
export { predictBlock, predictFromLeft, predictMedian, predictMidpoint } from "../../../src/core/dsc/kernels/predict";
export { dropIndices, readUnits } from "../../../src/core/dsc/kernels/read-units";
export { quantize, quantizeMidpoint, reconstruct, reconstructMedian } from "../../../src/core/dsc/kernels/residual";
export {
  claimWords,
  openWindows,
  putLumaBits,
  reverseBytes,
  setUpShifter,
  shifterOf,
  takeWord,
} from "../../../src/core/dsc/kernels/shifters";
export { expectSizes, keepNextSizes, measureResiduals } from "../../../src/core/dsc/kernels/sizes";
export { measureUnits, writeIndices, writeUnits } from "../../../src/core/dsc/kernels/write-units";

/** `levels` has a byte for each of the first three components. */
export function setUpQuantizer(quantizer: Quantizer, lanes: i32, depth: i32, levels: i32, doublesLuma: bool): void {
  memory.fill(changetype<usize>(quantizer), 0, QUANTIZER_BYTES);
  for (let lane = 0; lane < lanes; lane++) quantizer.setLevel(lane, depth, (levels >> (8 * (lane % 3))) & 255);
  const largestLimit = max(max(quantizer.halfStep(0), quantizer.halfStep(1)), quantizer.halfStep(2));
  quantizer.hasSmallSteps = depth < 16 && largestLimit <= LARGEST_BYTE_LIMIT;
  quantizer.hasFourth = lanes === 4;
  quantizer.doublesLuma = doublesLuma;
  if (lanes < 4) quantizer.dropFourth();
}
