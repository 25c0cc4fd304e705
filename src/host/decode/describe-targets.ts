// A file's description as Node gives it, where the shipped profiles are at hand.
import { type TargetFit, targetFits } from "../device/fit";
import type { Source } from "../io/byte-reader";
import { type DescribeFileOptions, type FileDescription, surveyFile } from "./describe-file";
import { featuresFor } from "./sizing";
import type { Survey } from "./survey";

/** A target must take each of the stream's formats, though not all at once. */
function fitsOf({ codec, needs }: FileDescription, survey?: Survey): TargetFit[] {
  if (codec === "dsc" || !survey) return targetFits("dsc", needs);
  const each = survey.formats.map((format) =>
    targetFits(
      `${codec}-dec`,
      { ...format.needs, ...format.use, nalBytes: needs.nalBytes },
      featuresFor(format.sequence).fullChroma,
    ),
  );
  return each[0].map((fit, index) => each.map((fits) => fits[index]).find(({ fits }) => !fits) ?? fit);
}

/** Reads a file's headers to its end, and says what it is and which shipped targets it fits. */
export async function describeFile(
  source: Source,
  options: DescribeFileOptions = {},
): Promise<FileDescription & { targets: TargetFit[] }> {
  const [description, survey] = await surveyFile(source, options);
  return { ...description, targets: fitsOf(description, survey) };
}
