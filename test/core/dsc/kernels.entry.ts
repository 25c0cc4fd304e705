export { bestVector, hasEdge } from "../../../src/core/dsc/kernels/block-search";
export { errorBits, flatnessOf } from "../../../src/core/dsc/kernels/compare";
export { gatherPixels, scatterPixels } from "../../../src/core/dsc/kernels/components";
export { searchHistory } from "../../../src/core/dsc/kernels/history-search";
export { storeLine } from "../../../src/core/dsc/kernels/line-store";
export { predictBlock, predictMedian } from "../../../src/core/dsc/kernels/predict";
export { quantize, quantizeMidpoint, reconstruct } from "../../../src/core/dsc/kernels/residual";
export { countUnitBits, expectSizes, keepNextSizes, measureResiduals } from "../../../src/core/dsc/kernels/sizes";
