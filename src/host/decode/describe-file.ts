// What `thimble info` says of any input, but for the targets that it fits.

import { SIF_EDGES, SIF_POLICIES, type SifPolicy } from "../abi/names";
import type { ReadOptions } from "../containers";
import type { DscFileDescription } from "../dsc/describe";
import type { ThimbleError } from "../errors";
import { ByteReader, type Source } from "../io/byte-reader";
import { holdsDsc } from "./decode-file";
import { describeStream, type StreamDescription } from "./describe";
import { checkLayersOf, type LayerSelection } from "./layers";
import { checkOptions } from "./options";
import type { Needs } from "./records";
import type { Survey } from "./survey";

export interface DescribeFileOptions extends ReadOptions, Omit<LayerSelection, "layer"> {
  /** VVC: decodes the stream to count its SIF blocks, against this policy or, with `true`, the declared one. */
  sif?: SifPolicy | boolean;
  /** The CTU edges that a named policy guards. The default is `top`. */
  sifEdges?: (typeof SIF_EDGES)[number];
  signal?: AbortSignal;
  /** Told of each fault in the input. The description goes on regardless. */
  onWarning?(warning: ThimbleError): void;
}

/** `codec` tells the two apart. `warnings` has the first few distinct ones. */
export type FileDescription = ((StreamDescription & { needs: Needs }) | DscFileDescription) & { warnings: string[] };

const MAX_WARNINGS = 10;

function checkSif({ sif = false, sifEdges = "top" }: DescribeFileOptions): void {
  if (typeof sif !== "boolean" && !SIF_POLICIES.includes(sif))
    throw new TypeError(`sif must be true or one of ${SIF_POLICIES.join(", ")}`);
  if (!SIF_EDGES.includes(sifEdges)) throw new TypeError(`sifEdges must be one of ${SIF_EDGES.join(", ")}`);
}

/** With the survey of an HEVC or VVC stream, which has each format's own needs. */
export async function surveyFile(
  source: Source | ByteReader,
  options: DescribeFileOptions,
): Promise<[FileDescription, Survey?]> {
  checkOptions(options);
  checkSif(options);
  const warnings: string[] = [];
  const onWarning = (warning: ThimbleError): void => {
    if (warnings.length < MAX_WARNINGS && !warnings.includes(warning.message)) warnings.push(warning.message);
    options.onWarning?.(warning);
  };
  const policy = typeof options.sif === "string" ? options.sif : undefined;
  const sif = options.sif ? { policy, edges: options.sifEdges } : undefined;
  const reader = await ByteReader.open(source);
  try {
    if (options.signal) reader.abortOn(options.signal);
    if (await holdsDsc(reader)) {
      checkLayersOf("dsc", options);
      return [{ ...(await (await import("../dsc/describe")).describeDsc(reader)), warnings }];
    }
    const [stream, survey] = await describeStream(reader, { ...options, sif, onWarning });
    return [{ ...stream, needs: survey.needs, warnings }, survey];
  } finally {
    reader.close();
  }
}

/** Reads a file's headers to its end, and says what it is. */
export async function describeFile(source: Source, options: DescribeFileOptions = {}): Promise<FileDescription> {
  return (await surveyFile(source, options))[0];
}
