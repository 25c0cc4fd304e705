// The frames that `thimble encode` and `thimble simulate` take: from a file, a pipe, or numbered files.
import { nameByHead } from "../host/containers/identify";
import { picturesInSpan, readFrames, type SourceOptions } from "../host/encode/sources";
import { ThimbleError } from "../host/errors";
import type { Frame } from "../host/frame";
import { ByteReader } from "../host/io/byte-reader";
import { textAt } from "../host/io/bytes";
import { adjuster } from "../host/pictures/adjust";
import { recoloured } from "../host/pictures/colour-space";
import { Y4M_MAGIC } from "../host/pictures/y4m";
import { breathe } from "../host/platform/breathe";
import { colourOption, frameRateOption, rawOption } from "./encode-options";
import { pictureOptions } from "./picture-options";
import { type Arguments, UsageError } from "./support/command";
import { type NumberedFile, numberedFiles } from "./support/numbered-files";
import type { Progress } from "./support/terminal";
import { readOptions } from "./support/track-options";
import type { Warnings } from "./support/warnings";

const INTERLACED = "the input is interlaced, and is coded as progressive frames; deinterlace it first to avoid combing";

/** Raw frames may start like any format by chance, so `--input-format` has the last word. */
export async function checkRawness(args: Arguments, reader: ByteReader): Promise<void> {
  const head = textAt(await reader.peek(Y4M_MAGIC.length), 0, Y4M_MAGIC.length);
  if (head === "") throw new ThimbleError("damaged", "the input is empty");
  if (!args.has("size")) {
    if (head === Y4M_MAGIC || !/\.yuv$/i.test(args.input)) return;
    throw new UsageError("raw video has no header: give its size, as in --size 1280x720");
  }
  const name = (head === Y4M_MAGIC || !args.has("input-format")) && (await nameByHead(reader));
  if (name)
    throw new UsageError(`--size is for raw video, and the input is ${name}, which has its own; --scale resizes`);
}

/** `onRead` is told what part of the file has been read. */
async function* framesOfFile(
  args: Arguments,
  path: string,
  options: SourceOptions,
  onRead: (part?: number) => void,
): AsyncGenerator<Frame> {
  const reader = await ByteReader.open(path);
  try {
    await checkRawness(args, reader);
    for await (const frame of readFrames(reader, options)) {
      onRead(reader.size && reader.position / reader.size);
      yield frame;
    }
  } finally {
    reader.close();
  }
}

/** The frames follow each other at the frame rate, whatever times their files give them. */
async function* framesOfFiles(
  args: Arguments,
  files: NumberedFile[],
  options: SourceOptions,
  onRead: (part: number) => void,
): AsyncGenerator<Frame> {
  if (files.length === 0) throw new ThimbleError("io", `cannot read ${args.input}: no file has a name of that form`);
  for (const [index, { path, number }] of files.entries()) {
    if (index > 0 && number !== files[index - 1].number + 1) options.onNotice?.(`numbers are missing before ${path}`);
    try {
      for await (const frame of framesOfFile(args, path, options, () => onRead(index / files.length)))
        yield { ...frame, timestamp: undefined, duration: undefined };
    } catch (error) {
      throw error instanceof ThimbleError
        ? new ThimbleError(error.kind, `${path}: ${error.message}`, { cause: error })
        : error;
    }
  }
}

/** The input's frames, under what the flags say of them. A wrong flag throws at once. */
export function inputFrames(
  args: Arguments,
  warnings: Warnings,
  progress?: Progress,
  onVideo?: SourceOptions["onVideo"],
): AsyncGenerator<Frame> {
  const [raw, frameRate, colour] = [rawOption(args), frameRateOption(args), colourOption(args)];
  const limit = args.integer("frames", 1) ?? Infinity;
  const { start, duration, ...adjustments } = pictureOptions(args);
  const adjust = adjuster(adjustments);
  const options: SourceOptions = {
    raw,
    frameRate,
    threads: 1,
    ...readOptions(args, warnings),
    onWarning: (warning) => warnings.add(warning),
  };
  async function* frames(): AsyncGenerator<Frame> {
    let count = 0;
    const onRead = (part?: number): void => progress?.update(count, part && Math.max(part, count / limit));
    const files = numberedFiles(args.input);
    const source = files
      ? picturesInSpan({ start, duration }, framesOfFiles(args, files, options, onRead), frameRate)
      : framesOfFile(args, args.input, { ...options, start, duration, onVideo }, onRead);
    for await (const frame of source) {
      if (frame.fieldOrder) warnings.notice(INTERLACED);
      const retimed = frameRate && { frameRate, timestamp: undefined, duration: undefined };
      yield adjust({ ...frame, ...retimed, ...recoloured(frame, colour) });
      if (++count === limit) return;
      await breathe();
    }
  }
  return frames();
}
