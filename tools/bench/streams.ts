// The decoders' benchmark streams: 1080p, as Annex B.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readVideo } from "../../src/host/containers";
import { ByteReader } from "../../src/host/io/byte-reader";
import { type Codec, concatenate, toAnnexB } from "../../src/host/stream/nal";
import { accessUnits } from "../../src/host/stream/unit-splitter";
import { cached, run, type Settings } from "./support";

export interface Stream {
  name: string;
  codec: Codec;
  path: string;
}

const END_OF_SEQUENCE: Record<Codec, Uint8Array> = {
  hevc: Uint8Array.of(36 << 1, 1),
  vvc: Uint8Array.of(0, (21 << 3) | 1),
};

type Maker = (data: string, path: string) => unknown;

/** The first access units of a file, out of its container. */
function from(file: string, count: number = Infinity): Maker {
  return async (data: string, path: string): Promise<void> => {
    const reader = await ByteReader.open(join(data, file));
    const { codec, packets } = await readVideo(reader);
    const units: Uint8Array[] = [];
    for await (const unit of accessUnits(codec, packets)) if (units.push(unit.data.slice()) === count) break;
    reader.close();
    writeFileSync(path, concatenate(units));
  };
}

/** A file coded anew by x265, at its default preset. */
export function recoded(file: string, x265Parameters: string, ffmpegOptions: string[] = []): Maker {
  return (data: string, path: string): unknown =>
    run("ffmpeg", [
      ...[
        "-y",
        "-noautorotate",
        "-r",
        "30",
        "-i",
        join(data, file),
        "-an",
        ...ffmpegOptions,
        "-fps_mode",
        "passthrough",
      ],
      ...["-c:v", "libx265", "-x265-params", `frame-threads=1:${x265Parameters}`, "-f", "hevc", path],
    ]);
}

/** A drive down a street. */
export const STREET = "raw/street_1080p.264";
const NO_WAVEFRONTS = "bitrate=4000:pools=none:wpp=0";

const MAKERS: Record<Codec, Record<string, Maker>> = {
  hevc: {
    street: recoded(STREET, NO_WAVEFRONTS),
    bbb: from("hevc/hevcjs_bbb1080_50f.265"),
    phone10: from("real/sample_edit_list.mp4"),
    ipcam: from("real/ipcam_hi3518_stream_chn0.h265"),
    broadcast: from("real/mediabunny_hevc.ts"),
  },
  vvc: {
    bytedance: from("vvc/8b420_B_Bytedance_2.bit"),
    lmcs: from("vvc/LMCS_A_Dolby_3.bit"),
    dance: from("raw/RitualDance_1080p_10bit.266", 97),
    sintel: from("real/sintel_120.266"),
    dvb: from("real/VVC_HDR_UHDTV1_OpenGOP_1920x1080_50fps_HLG10_40frames.ts", 40),
  },
};

/** HEVC in which one CTU row must be parsed after another. Three of the usual five streams have wavefronts. */
export const SERIAL_HEVC: Record<string, Maker> = {
  street: MAKERS.hevc.street,
  ipcam: MAKERS.hevc.ipcam,
  "phone10-x265": recoded("real/sample_edit_list.mp4", NO_WAVEFRONTS),
  "broadcast-x265": recoded("real/mediabunny_hevc.ts", NO_WAVEFRONTS),
  "dance-x265": recoded("raw/RitualDance_1080p_10bit.266", NO_WAVEFRONTS, ["-frames:v", "97"]),
};

const WAVEFRONTS = "bitrate=4000:pools=2:wpp=1";

export const WAVEFRONT_HEVC: Record<string, Maker> = {
  bbb: MAKERS.hevc.bbb,
  phone10: MAKERS.hevc.phone10,
  broadcast: MAKERS.hevc.broadcast,
  "street-wpp": recoded(STREET, WAVEFRONTS),
  "dance-wpp": recoded("raw/RitualDance_1080p_10bit.266", WAVEFRONTS, ["-frames:v", "97"]),
};

export async function makeStream(settings: Settings, name: string, codec: Codec, make: Maker): Promise<Stream> {
  return { name, codec, path: await cached(`${name}.${codec}`, (path) => make(settings.data, path)) };
}

export async function streamsOf(
  settings: Settings,
  codec: Codec,
  names?: string[],
  makers: Record<string, Maker> = MAKERS[codec],
): Promise<Stream[]> {
  const streams: Stream[] = [];
  for (const name of (names ?? Object.keys(makers)).filter((name) => settings.filter.test(name))) {
    streams.push(await makeStream(settings, name, codec, makers[name]));
  }
  return streams;
}

/** The stream several times over, each as a sequence of its own. */
export function repeated(settings: Settings, { name, codec, path }: Stream, times: number): Promise<Stream> {
  const once = [readFileSync(path), toAnnexB([END_OF_SEQUENCE[codec]])];
  const write: Maker = (_, to) => writeFileSync(to, concatenate(Array(times).fill(once).flat()));
  return makeStream(settings, `${name}-x${times}`, codec, write);
}
