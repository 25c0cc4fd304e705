import { type FrameFormat, type Ratio, ratio } from "../frame";

/** The sample aspect that gives a picture this shape. `known` stands when the shape is only its rounding. */
export function aspectFor(
  { width, height, sampleAspect: known }: Pick<FrameFormat, "width" | "height" | "sampleAspect">,
  shapeWidth?: number,
  shapeHeight?: number,
): Ratio | undefined {
  if (!shapeWidth || !shapeHeight) return known;
  const knownWidth = (width * (known?.numerator ?? 1)) / (known?.denominator ?? 1);
  const isRounding = Math.abs((height * shapeWidth) / shapeHeight - knownWidth) < 1;
  return isRounding ? known : ratio(shapeWidth * height, shapeHeight * width);
}
