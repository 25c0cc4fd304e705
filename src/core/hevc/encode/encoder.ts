// The HEVC encoder's entry: its memory and its steps for each picture, plugged into the shell that both encoders share.
import { Limits } from "../../abi/limits";
import { CodecRules, useCodecCtus, useCodecHeaders, useCodecMemory, useCodecRules } from "../../encode/codec";
import { useLumaPredictor } from "../../encode/search/motion";
import { collocatedBytes } from "../motion/collocated";
import { decideCtu, filterCtu, lineBytes, startSubstream, writeCtu } from "./ctu";
import { referencesFor } from "./effort";
import { predictForSearch } from "./search/motion";
import { ENTROPY_BYTES, searcherBytes } from "./searcher";
import { writeSliceHeader } from "./syntax/headers";
import { levelIdc, startSeiUnit, writeParameterSets } from "./syntax/parameter-sets";

const MAX_QP: i32 = 51;

/** The threads share nothing but what the shell keeps. */
function layOut(_limits: Limits): void {}
function startSequence(): void {}
function startPicture(): void {}

export function useHevcEncoder(): void {
  useCodecMemory(ENTROPY_BYTES, layOut, searcherBytes, lineBytes, collocatedBytes);
  useCodecRules(CodecRules.SlicesEndAnywhere | CodecRules.BoundsVectors, MAX_QP, 1, levelIdc, referencesFor);
  useCodecHeaders(startSequence, writeParameterSets, startPicture, writeSliceHeader, startSeiUnit);
  useCodecCtus(startSubstream, decideCtu, filterCtu, writeCtu);
  if (!WITHOUT_FAST) useLumaPredictor(predictForSearch);
}
