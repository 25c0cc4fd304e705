import type { Limits } from "../abi";
import type { ModuleName } from "../compile/features";
import { shippedProfiles } from "../profiles";
import { CHROMA_FORMATS, type Profile, profileFeatures, profileLimits } from "../profiles/profile";
import { notCarried } from "./build";
import { grouped } from "./sizes";

export interface TargetFit {
  target: string;
  fits: boolean;
  reasons: string[];
}

const SAMPLES_PER_LUMA_SAMPLE = [1, 1.5, 2, 3];
const MOST_PICTURES = 20;

const PACKED_BYTES_PER_SAMPLE = 1.25;

function pictureBytes({ area = 0, chromaFormat = 1, bitDepth = 8 }: Partial<Limits>, packed: boolean): number {
  const deepBytes = packed ? PACKED_BYTES_PER_SAMPLE : 2;
  return area * SAMPLES_PER_LUMA_SAMPLE[chromaFormat] * (bitDepth > 8 ? deepBytes : 1);
}

/** How many of a stream's pictures fit the bytes of a device's. Two that overlap count as two. */
export function roomForPictures({ picture: { packed } }: Profile, has: Limits, needs: Partial<Limits>): number {
  const { verticalRange = 0 } = needs;
  const room = Math.floor((has.pictures * pictureBytes(has, packed)) / pictureBytes(needs, packed));
  return Math.min(Math.max(room, verticalRange > 0 && verticalRange <= has.verticalRange ? 2 : 0), MOST_PICTURES);
}

/**
 * What keeps a device's module from taking a stream, with both figures for each cause. Empty when it fits.
 * `needs` is what `thimble_needs()` gives, or less where the counters show that the stream uses less.
 */
export function whyNotFit(
  profile: Profile,
  name: ModuleName,
  needs: Partial<Limits>,
  needsFullChroma: boolean = false,
): string[] {
  const missing = notCarried(profile, name);
  if (missing) return [missing];
  const has = profileLimits(profile, name);
  const over = (field: keyof Limits): boolean => (needs[field] ?? 0) > has[field];
  const reasons: string[] = [];
  const add = (needed: string, given: string): number =>
    reasons.push(`the stream has ${needed}, and ${profile.name} ${given}`);

  if (over("width") || over("height") || over("area")) {
    add(`${needs.width}x${needs.height} pictures`, `takes up to ${profile.picture.width}x${profile.picture.height}`);
  } else if (over("lineWidth")) {
    add(`lines of ${needs.lineWidth} samples`, `has line buffers for ${has.lineWidth}`);
  }
  if (over("layers")) add(`${needs.layers} layers to decode`, `takes up to ${has.layers}`);
  if (over("bitDepth")) add(`${needs.bitDepth}-bit samples`, `takes up to ${has.bitDepth} bits`);
  if (over("chromaFormat")) {
    add(`${CHROMA_FORMATS[needs.chromaFormat ?? 0]} chroma`, `takes up to ${CHROMA_FORMATS[has.chromaFormat]}`);
  }
  if (reasons.length === 0 && needsFullChroma && name !== "dsc" && !profileFeatures(profile, name).fullChroma) {
    add("range extension tools", "is built without them");
  }
  if (name === "dsc" && has.dscLineDepth > 0 && over("dscLineDepth")) {
    add(`a line buffer of ${needs.dscLineDepth} bits`, `has one of ${has.dscLineDepth}`);
  }
  const room = roomForPictures(profile, has, needs);
  const overlapping = `, or for one reference whose motion is stated to stay within ${has.verticalRange} rows`;
  if (reasons.length === 0 && (needs.pictures ?? 0) > room)
    add(`${needs.pictures} pictures to hold`, `has room for ${room}${has.verticalRange > 0 ? overlapping : ""}`);
  if (over("nalBytes"))
    add(`a NAL unit of ${grouped(needs.nalBytes ?? 0)} bytes`, `takes up to ${grouped(has.nalBytes)}`);
  return reasons;
}

/** Holds a stream's needs against each shipped profile. */
export function targetFits(name: ModuleName, needs: Partial<Limits>, needsFullChroma: boolean = false): TargetFit[] {
  return shippedProfiles().map((profile) => {
    const reasons = whyNotFit(profile, name, needs, needsFullChroma);
    return { target: profile.name, fits: reasons.length === 0, reasons };
  });
}
