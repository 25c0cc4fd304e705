// Where `thimble encode` puts HEVC and VVC: in a bare stream, in an MP4 with the source's sound, or in a HEIC still.
import { statSync } from "node:fs";
import { extname } from "node:path";
import type { FrameTime } from "../host/containers/isobmff/track-clock";
import type { SoundCopier } from "../host/containers/sound";
import type { Track, Video } from "../host/containers/video";
import type { EncodeOptions } from "../host/encode/options";
import type { Frame, FrameFormat } from "../host/frame";
import { padToEven } from "../host/pictures/pad";
import { DEFAULT_RATE } from "../host/pictures/y4m";
import type { Codec } from "../host/stream/nal";
import { type Arguments, type Option, UsageError } from "./support/command";
import { OutputFile } from "./support/output-file";
import { report } from "./support/terminal";

const CONTAINERS = ["annexb", "mp4", "heic"] as const;
type Container = (typeof CONTAINERS)[number];

export const CONTAINER_EXTENSIONS: Record<string, Container> = { ".mp4": "mp4", ".heic": "heic", ".heif": "heic" };
const KEY_SECONDS = 2;
const SOUND_SOURCES: (Video["container"] | undefined)[] = ["MP4", "Matroska", "MPEG-TS"];

export const CONTAINER_OPTIONS: Record<string, Option> = {
  format: { value: "F", help: `The output's format, whatever its name: ${CONTAINERS.join(", ")}.` },
  "no-sound": { help: "Leave the input's sound out, and say nothing of it." },
};

export interface StreamOutput {
  write(accessUnit: Uint8Array, time?: FrameTime): void | Promise<void>;
  /** Ends the file after the last frame. */
  finish?(): Promise<void>;
}

function reportLoss({ id, codec }: Track, fate: string): void {
  report(`the sound of track ${id} (${codec}) ${fate}`);
}

export class Destination {
  /** What the input turned out to be, if it is a stream. */
  video?: Video;
  private readonly file: OutputFile;
  private readonly seenTracks: Set<number> = new Set();
  private readonly args: Arguments;
  private readonly container: Container;
  private readonly isFromFile: boolean;
  /** A still's own size, which may be odd. */
  private shown?: Pick<FrameFormat, "width" | "height">;

  constructor(args: Arguments) {
    const path = args.required("output");
    this.args = args;
    this.container = args.choice("format", CONTAINERS) ?? CONTAINER_EXTENSIONS[extname(path).toLowerCase()] ?? "annexb";
    const refused = this.container === "heic" && ["bitrate", "keyint"].find((name) => args.has(name));
    if (refused) throw new UsageError(`--${refused} is not for a still picture, whose quality --qp sets`);
    this.isFromFile = args.input !== "-" && statSync(args.input, { throwIfNoEntry: false })?.isFile() !== false;
    this.file = new OutputFile(path, [args.input]);
  }

  /** The frames to encode: all of them, or for a still the first. */
  async *select(frames: AsyncGenerator<Frame>): AsyncGenerator<Frame> {
    if (this.container !== "heic") return yield* frames;
    for await (const frame of frames) {
      if (this.shown) return report("a HEIC file holds one picture, so only the first frame is written");
      this.shown = { width: frame.width, height: frame.height };
      yield padToEven(frame);
    }
  }

  /** Players seek to key frames, so an MP4 that is made from a file gets them unless the flags say otherwise. */
  completeOptions(options: EncodeOptions, { frameRate = DEFAULT_RATE }: FrameFormat): EncodeOptions {
    if (this.container !== "mp4" || !this.isFromFile || this.args.has("keyint") || this.args.has("refresh"))
      return options;
    const keyInterval = Math.max(2, Math.round((KEY_SECONDS * frameRate.numerator) / frameRate.denominator));
    return { ...options, keyInterval };
  }

  /** `start` is the first frame's timestamp. */
  async open(codec: Codec, format: FrameFormat, start: number = 0): Promise<StreamOutput> {
    const output = await (this.container === "mp4"
      ? this.openMovie(codec, format, start)
      : this.openPlain(codec, format));
    this.reportSoundLeftOut();
    return output;
  }

  finish(): void {
    this.reportSoundLeftOut();
    this.file.finish();
  }

  private async openPlain(codec: Codec, format: FrameFormat): Promise<StreamOutput> {
    const { file, shown } = this;
    const heif = shown && (await import("../host/containers/heif-writer"));
    return {
      write(accessUnit: Uint8Array): void {
        file.write(heif ? heif.heifFile(codec, format, accessUnit, shown) : accessUnit);
        file.markWhole();
      },
    };
  }

  /** The input's sound tracks that have not been dealt with yet. Some containers tell of one only when it comes. */
  private takeSoundTracks(): Track[] {
    const { video, seenTracks } = this;
    if (!video || this.args.has("no-sound") || this.container === "heic") return [];
    const isNew = ({ id, kind, programme }: Track): boolean =>
      kind === "audio" && programme === video.programme && !seenTracks.has(id);
    const tracks = video.otherTracks.filter(isNew);
    for (const { id } of tracks) seenTracks.add(id);
    return tracks;
  }

  private whyNoSound(): string | undefined {
    if (this.container !== "mp4") return "only an MP4 holds sound";
    if (this.args.has("fps")) return "--fps would put the video out of step with it";
    if (!SOUND_SOURCES.includes(this.video?.container))
      return `Thimble cannot copy sound from ${this.video?.container}`;
    return this.isFromFile ? undefined : "sound is copied from a file, and not from a pipe";
  }

  private reportSoundLeftOut(): void {
    const reason = this.whyNoSound() ?? "it starts after the MP4's tracks were laid out";
    for (const track of this.takeSoundTracks()) reportLoss(track, `is left out: ${reason}`);
  }

  private async openSound(start: number): Promise<SoundCopier | undefined> {
    const tracks = this.whyNoSound() === undefined ? this.takeSoundTracks() : [];
    if (tracks.length === 0) return undefined;
    const sound = new (await import("../host/containers/sound")).SoundCopier(this.args.input, reportLoss);
    await sound.open(tracks, ((this.video?.origin ?? 0) + start) / 1e6);
    return sound;
  }

  private async openMovie(codec: Codec, format: FrameFormat, start: number): Promise<StreamOutput> {
    const { file, args } = this;
    const sound = await this.openSound(start);
    const writer = new (await import("../host/containers/mp4-writer")).Mp4Writer(
      file,
      codec,
      format,
      sound?.descriptions,
    );
    file.beforeAbandon = (): void => writer.finish();
    return {
      async write(accessUnit: Uint8Array, time?: FrameTime): Promise<void> {
        writer.write(accessUnit, time);
        await sound?.copyUntil(writer.seconds, writer);
      },
      async finish(): Promise<void> {
        if (!args.has("frames") && !args.has("duration")) await sound?.copyUntil(Infinity, writer);
        sound?.close();
        writer.finish();
      },
    };
  }
}
