// Files with sound, made by Mediabunny. The packets are numbered bytes, since nothing here decodes them.
import * as bunny from "mediabunny";
import { collect, fileBytes } from "./files";

export const AAC = { codec: "aac", config: { codec: "mp4a.40.2", description: Uint8Array.of(0x11, 0x88) } };
export const PACKET_SECONDS = 1024 / 48000;

const inputOf = (bytes) => new bunny.Input({ source: new bunny.BufferSource(bytes), formats: bunny.ALL_FORMATS });
const packetsOf = (track) => collect(new bunny.EncodedPacketSink(track).packets());

/** plain.mp4's pictures, with `count` packets of 1024 samples in each sound track. */
export async function withSound(format, sounds = [AAC], { count = 45, delay = 0, videoDelay = 0 } = {}) {
  const output = new bunny.Output({ format, target: new bunny.BufferTarget() });
  const video = new bunny.EncodedVideoPacketSource("hevc");
  const sources = sounds.map(({ codec }) => new bunny.EncodedAudioPacketSource(codec));
  output.addVideoTrack(video);
  for (const [at, source] of sources.entries()) output.addAudioTrack(source, { languageCode: ["eng", "fra"][at] });
  await output.start();
  const track = await inputOf(fileBytes("plain.mp4")).getPrimaryVideoTrack();
  const pictures = await packetsOf(track);
  for (const packet of pictures) {
    const timestamp = packet.timestamp - pictures[0].timestamp + videoDelay;
    await video.add(packet.clone({ timestamp }), { decoderConfig: await track.getDecoderConfig() });
  }
  for (const [at, { config, bytes = 20 }] of sounds.entries()) {
    for (let index = 0; index < count; index++) {
      const data = new Uint8Array(bytes).fill(index + 1);
      const packet = new bunny.EncodedPacket(data, "key", delay + index * PACKET_SECONDS, PACKET_SECONDS);
      await sources[at].add(packet, { decoderConfig: { ...config, sampleRate: 48000, numberOfChannels: 1 } });
    }
  }
  await output.finalize();
  return new Uint8Array(output.target.buffer);
}

/** Each sound track's codec, language and packets. */
export async function soundOf(bytes) {
  const describe = async (track) => ({
    codec: await track.getCodec(),
    language: await track.getLanguageCode(),
    packets: await packetsOf(track),
  });
  return Promise.all((await inputOf(bytes).getAudioTracks()).map(describe));
}
