export { useBitDepth } from "../../../../src/core/encode/block";
export { addAlfBlock } from "../../../../src/core/vvc/encode/kernels/alf-statistics";
export { forwardByMatrix, prepareForwardMatrices } from "../../../../src/core/vvc/encode/kernels/forward-matrix";
export { mirrorSamples, widenSamples } from "../../../../src/core/vvc/encode/kernels/wide";
export { solve } from "../../../../src/core/vvc/encode/solve";
export { ROW } from "../../../../src/core/vvc/kernels/alf-patch";
