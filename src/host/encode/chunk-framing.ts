// From the encoder's access units to WebCodecs' chunks, and the configuration that decodes them.
import {
  areSameSets,
  type CodedFormat,
  codecString,
  configurationRecord,
  splitParameterSets,
  withLengths,
} from "../containers/isobmff/sample-entry";
import type { DecoderConfig } from "../decode/decoder-config";
import type { FrameFormat } from "../frame";
import { colourSpaceOf } from "../pictures/colour-space";
import type { Codec } from "../stream/nal";

export interface Framed {
  data: Uint8Array;
  /** Set when it differs from the last chunk's. */
  decoderConfig?: DecoderConfig;
}

function decoderConfigOf(coded: CodedFormat, isAnnexB: boolean): DecoderConfig {
  const { width, height, colour, sampleAspect } = coded.format;
  return {
    codec: codecString(coded, isAnnexB),
    codedWidth: width,
    codedHeight: height,
    ...(sampleAspect && {
      displayAspectWidth: Math.round((width * sampleAspect.numerator) / sampleAspect.denominator),
      displayAspectHeight: height,
    }),
    colorSpace: colourSpaceOf(colour),
    ...(!isAnnexB && { description: configurationRecord(coded) }),
  };
}

export class ChunkFraming {
  private readonly codec: Codec;
  private readonly isAnnexB: boolean;
  private parameterSets: Uint8Array[] = [];

  constructor(codec: Codec, isAnnexB: boolean) {
    this.codec = codec;
    this.isAnnexB = isAnnexB;
  }

  /** The result is a copy. */
  frame(accessUnit: Uint8Array, format: FrameFormat): Framed {
    const { codec, isAnnexB } = this;
    const { sets, rest } = splitParameterSets(codec, accessUnit);
    const data = isAnnexB ? accessUnit.slice() : withLengths(rest);
    if (sets.length === 0 || areSameSets(sets, this.parameterSets)) return { data };
    this.parameterSets = sets;
    return { data, decoderConfig: decoderConfigOf({ codec, format, parameterSets: sets }, isAnnexB) };
  }
}
