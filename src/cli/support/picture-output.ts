import { extname } from "node:path";
import type { Frame } from "../../host/frame";
import { PICTURE_FORMATS, type PictureEncoder, type PictureFormat, pictureEncoder } from "../../host/pictures/write";
import { UsageError } from "./command";
import { isNumbered, numberedPath } from "./numbered-files";
import { expectNumberedFiles, OutputFile } from "./output-file";

function formatOf(path: string): PictureFormat {
  if (path === "-" || path.startsWith("/dev/")) return "y4m";
  const format = PICTURE_FORMATS.find((name) => `.${name}` === extname(path).toLowerCase());
  if (!format)
    throw new UsageError(`cannot tell the format of ${path}: end its name in .${PICTURE_FORMATS.join(", .")}`);
  return format;
}

/** Writes frames to one file, to standard output, or to numbered files. */
export class PictureOutput {
  readonly format: PictureFormat;
  /** The file has room for one picture only: a PNG or PPM whose name holds no number. */
  readonly holdsOne: boolean;
  /** PNG and PPM. */
  readonly holdsRgb: boolean;
  private readonly path: string;
  private readonly inputs: string[];
  private readonly encode: PictureEncoder;
  private file?: OutputFile;
  private count: number = 0;

  private constructor(path: string, inputs: string[], format: PictureFormat, encode: PictureEncoder) {
    this.path = path;
    this.inputs = inputs;
    this.encode = encode;
    if (isNumbered(path)) expectNumberedFiles();
    else this.file = new OutputFile(path, inputs);
    this.format = format;
    this.holdsRgb = format === "png" || format === "ppm";
    this.holdsOne = this.holdsRgb && this.file?.isSeekable === true;
  }

  /** The format comes from the extension unless it is given. Standard output takes Y4M. */
  static async open(path: string, inputs: string[], format: PictureFormat = formatOf(path)): Promise<PictureOutput> {
    return new PictureOutput(path, inputs, format, await pictureEncoder(format));
  }

  /** With `holdsOne`, pictures after the first are dropped. */
  write(frame: Frame): void {
    if (++this.count > 1 && this.holdsOne) return;
    const file = this.file ?? new OutputFile(numberedPath(this.path, this.count), this.inputs);
    for (const piece of this.encode(frame, file.size === 0)) file.write(piece);
    if (file === this.file) file.markWhole();
    else file.finish();
  }

  /** Leaves no file when there was no picture. */
  finish(): void {
    if (this.count > 0) this.file?.finish();
    else this.file?.abandon();
  }
}
