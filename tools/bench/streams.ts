// The decoders' benchmark streams: 1080p, as Annex B.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { readVideo } from "../../src/host/containers";
import { ByteReader } from "../../src/host/io/byte-reader";
import { type Codec, concatenate } from "../../src/host/stream/nal";
import { accessUnits } from "../../src/host/stream/unit-splitter";
import { cached, run, type Settings } from "./support";

export interface Stream {
  name: string;
  codec: Codec;
  path: string;
}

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

/** A drive down a street, coded by x265 at its default preset. */
export function street(x265Parameters: string, ffmpegOptions: string[] = []): Maker {
  return (data: string, path: string): unknown =>
    run("ffmpeg", [
      ...["-y", "-r", "30", "-i", join(data, "raw/street_1080p.264"), ...ffmpegOptions, "-fps_mode", "passthrough"],
      ...["-c:v", "libx265", "-x265-params", `frame-threads=1:${x265Parameters}`, "-f", "hevc", path],
    ]);
}

const MAKERS: Record<Codec, Record<string, Maker>> = {
  hevc: {
    street: street("bitrate=4000:pools=none:wpp=0"),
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

export async function makeStream(settings: Settings, name: string, codec: Codec, make: Maker): Promise<Stream> {
  return { name, codec, path: await cached(`${name}.${codec}`, (path) => make(settings.data, path)) };
}

export async function streamsOf(
  settings: Settings,
  codec: Codec,
  names: string[] = Object.keys(MAKERS[codec]),
): Promise<Stream[]> {
  const streams: Stream[] = [];
  for (const name of names.filter((name) => settings.filter.test(name))) {
    streams.push(await makeStream(settings, name, codec, MAKERS[codec][name]));
  }
  return streams;
}
