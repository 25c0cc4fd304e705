// What a container says about showing its pictures, and how that is weighed against what the stream says.
import { type Colour, type FrameFormat, type Ratio, ratio } from "../frame";
import type { DerivedImage, Grid } from "../pictures/derived-image";
import type { Transform } from "../pictures/transform";

/** A ratio that was worked out from rounded figures. The true one is within this part of it. */
export interface Rounded extends Ratio {
  error?: number;
}

export interface Presentation {
  frameRate?: Rounded;
  /** From the first timestamps, for a stream that states no rate. It may be set as they are read. */
  estimatedRate?: Ratio;
  sampleAspect?: Rounded;
  colour?: Partial<Colour>;
  /** The matrix where neither the container nor the stream states one. */
  defaultMatrix?: number;
  iccProfile?: Uint8Array;
  transforms?: Transform[];
  /** A still image that is put together from the coded pictures. */
  image?: DerivedImage;
  /** Set when that image is a grid. */
  grid?: Grid;
}

const [UNSPECIFIED, HLG] = [2, 18];
/** What HLG is labelled as for older sets. A container copies that label, and not the SEI that corrects it. */
const LIKE_BT709 = [1, 6, 14, 15];
/** Sample aspects of H.273 whose terms a rounded display size does not keep. */
const USUAL_SAMPLES = [
  [12, 11],
  [10, 11],
  [16, 11],
  [40, 33],
  [24, 11],
  [20, 11],
  [32, 11],
  [80, 33],
  [18, 11],
  [15, 11],
  [64, 33],
  [160, 99],
];
const USUAL_SCREENS = [
  [4, 3],
  [16, 9],
];
/** A ratio in terms as small as these was meant. */
const LARGEST_PLAIN_TERM = 64;

function isWithin(stated: Ratio, { numerator, denominator, error = 0 }: Rounded): boolean {
  return Math.abs((stated.numerator * denominator) / (stated.denominator * numerator) - 1) < error;
}

/** The container's word stands above the stream's, unless it is only the stream's, rounded. */
function agreed(container?: Rounded, stream?: Ratio): Ratio | undefined {
  if (!container || (stream && isWithin(stream, container))) return stream;
  return { numerator: container.numerator, denominator: container.denominator };
}

/** The colour, rate and aspect with which a stream's pictures are shown. */
export function presentedFormat(
  stream: FrameFormat,
  container: Presentation,
): Pick<FrameFormat, "colour" | "frameRate" | "sampleAspect"> {
  const stated = Object.entries(container.colour ?? {}).filter(([, value]) => (value ?? UNSPECIFIED) !== UNSPECIFIED);
  const colour = { ...stream.colour, ...Object.fromEntries(stated) };
  if (stream.colour.transfer === HLG && LIKE_BT709.includes(colour.transfer)) colour.transfer = HLG;
  if (colour.matrix === UNSPECIFIED) colour.matrix = container.defaultMatrix ?? UNSPECIFIED;
  return {
    colour,
    frameRate: agreed(container.frameRate, stream.frameRate) ?? container.estimatedRate,
    sampleAspect: agreed(container.sampleAspect, stream.sampleAspect),
  };
}

/** The aspect of a picture's samples, from the size at which it is shown. Undefined for square ones. */
export function aspectOf(width: number, height: number, shownWidth: number, shownHeight: number): Rounded | undefined {
  const exact = ratio(shownWidth * height, shownHeight * width);
  if (!exact || exact.numerator === exact.denominator) return undefined;
  // A muxer keeps one side, and rounds the other to whole pixels.
  if (shownWidth !== width && shownHeight !== height) return exact;
  const rounded = { ...exact, error: 1 / (shownHeight === height ? shownWidth : shownHeight) };
  if (Math.min(exact.numerator, exact.denominator) <= LARGEST_PLAIN_TERM) return rounded;
  const usual = [...USUAL_SCREENS.map(([across, down]) => [across * height, down * width]), ...USUAL_SAMPLES]
    .map(([across, down]) => ratio(across, down))
    .find((candidate) => candidate && isWithin(candidate, rounded));
  return { ...rounded, ...usual };
}
