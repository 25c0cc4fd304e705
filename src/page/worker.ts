// Runs a device's own module, rewritten to count its instructions, and draws its frames.
import type { Video } from "../host/containers";
import type { Picture } from "../host/decode/records";
import { StreamDecoder } from "../host/decode/stream-decoder";
import { messageOf } from "../host/errors";
import { describeFormat } from "../host/frame";
import type { Profile } from "../host/profiles/profile";
import { compose, toBitmap } from "./draw";
import { LoadGauge } from "./load-gauge";
import type { Footprint, Layer, Reply, Request, Shown } from "./messages";
import { framesOf, OverlaySource, openVideo } from "./playback";

const pending: Reply = { loads: [], warnings: [] };
let playing: { video: Video; frames: AsyncGenerator<Picture>; overlays: OverlaySource };
let current: Shown | undefined;

async function open(file: File, profile: Profile, deviceUrl: string): Promise<Footprint> {
  const onWarning = ({ message }: Error): void => void pending.warnings.push(message);
  const video = await openVideo(file, { onWarning });
  const response = await fetch(`${deviceUrl}/${video.codec}-dec.wasm`);
  if (!response.ok) throw new Error(await response.text());
  const decoder = new StreamDecoder(video.codec, { wasm: new Uint8Array(await response.arrayBuffer()), onWarning });
  const gauge = new LoadGauge(await decoder.open(), profile);
  const frames = framesOf(video, decoder, () => pending.loads.push(...gauge.read()));
  playing = { video, frames, overlays: new OverlaySource(file) };
  return JSON.parse(response.headers.get("thimble-footprint") as string);
}

async function advance(): Promise<boolean> {
  const { done, value: picture } = await playing.frames.next();
  if (done) return false;
  current?.image.close();
  const { codec, container } = playing.video;
  const format = `${codec.toUpperCase()} in ${container}, ${describeFormat(picture)}${picture.concealed ? ", concealed" : ""}`;
  current = {
    image: await toBitmap(picture),
    number: (current?.number ?? 0) + 1,
    duration: picture.duration ?? 0,
    format,
  };
  return true;
}

async function draw(layers: Layer[]): Promise<Shown | undefined> {
  if (!current) return undefined;
  const overlay = layers.length > 0 ? await playing.overlays.at(current.number) : undefined;
  return { ...current, image: compose(current.image, playing.video.transforms ?? [], layers, overlay) };
}

async function answer(request: Request): Promise<Partial<Reply>> {
  if (request.kind === "open") return { footprint: await open(request.file, request.profile, request.deviceUrl) };
  return request.kind === "redraw" || (await advance()) ? { frame: await draw(request.layers) } : {};
}

addEventListener("message", async ({ data }: MessageEvent<Request>) => {
  const result = await answer(data).catch((error): Partial<Reply> => ({ failure: messageOf(error) }));
  const reply: Reply = { ...result, loads: pending.loads.splice(0), warnings: pending.warnings.splice(0) };
  postMessage(reply, { transfer: reply.frame ? [reply.frame.image] : [] });
});
