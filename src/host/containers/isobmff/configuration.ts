import { ThimbleError } from "../../errors";
import { type Codec, concatenate, startsWithStartCode, toAnnexB } from "../../stream/nal";
import { ignoreFault, type Warn } from "../video";
import { Box } from "./box";

export interface Configuration {
  /** The bytes of each NAL unit's length prefix. */
  lengthSize: number;
  /** In Annex B. Empty when they all travel with the pictures. */
  parameterSets: Uint8Array;
}

/** The version and flags that a `vvcC` box has before its record. */
const FULL_BOX_BYTES = 4;
/** A record that is no longer has no parameter sets to lose. */
const FIXED_RECORD_BYTES = 23;

/**
 * Reads a decoder configuration record of ISO/IEC 14496-15. VVC's is taken with or without its box's version and
 * flags: the record itself starts with five set bits.
 */
export function parseConfiguration(codec: Codec, record: Uint8Array): Configuration {
  const type = codec === "hevc" ? "hvcC" : "vvcC";
  const body = codec === "vvc" && record[0] !== 0 ? concatenate([new Uint8Array(FULL_BOX_BYTES), record]) : record;
  const { lengthSizeMinusOne, nalu_arrays } = new Box(type, body).parse(type);
  return { lengthSize: lengthSizeMinusOne + 1, parameterSets: toAnnexB(nalu_arrays.flat().map(({ data }) => data)) };
}

/** Recorders leave the record out, or empty, or put Annex B in it. The samples may well have the parameter sets too. */
export function configurationOrDefault(codec: Codec, record: Uint8Array | undefined, warn: Warn): Configuration {
  const usual = { lengthSize: 4, parameterSets: new Uint8Array() };
  if (!record?.subarray(1).some((byte) => byte !== 0)) return usual;
  if (startsWithStartCode(record)) return { ...usual, parameterSets: record.slice() };
  try {
    return parseConfiguration(codec, record);
  } catch (error) {
    if (!(error instanceof ThimbleError)) throw error;
    if (record.length > FIXED_RECORD_BYTES) warn(error);
    return usual;
  }
}

/** Adds the parameter sets of an `lhvC` box. If that is damaged, the base layer is still whole. */
export function withUpperLayers(base: Configuration, lhvC: Box): Configuration {
  try {
    const sets = toAnnexB(
      lhvC
        .parse("lhvC")
        .nalu_arrays.flat()
        .map(({ data }) => data),
    );
    return { ...base, parameterSets: concatenate([base.parameterSets, sets]) };
  } catch (error) {
    return ignoreFault(error) ?? base;
  }
}
