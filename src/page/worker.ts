// Runs a device's own module, rewritten to count its instructions, and draws its frames.
import { holdsDsc } from "../host/decode/decode-file";
import { messageOf } from "../host/errors";
import { ByteReader } from "../host/io/byte-reader";
import { setModulesUrl } from "../host/platform/browser-modules";
import { DscReel } from "./dsc-reel";
import type { FrameCount, Reply, Request } from "./messages";
import { Projector } from "./projector";
import type { Listener, Reel } from "./reel";
import { openVideo } from "./units";
import { VideoReel } from "./video-reel";

const pending: Reply = { loads: [], warnings: [], refused: 0 };
const listener: Listener = {
  warn: ({ message }) => pending.warnings.push(message),
  load: (load) => pending.loads.push(load),
  refused: (count) => (pending.refused = count),
  total: (total) => postMessage({ total } satisfies FrameCount),
};
let reel: Reel;
let projector: Projector;

async function open(file: File): Promise<Reel> {
  if (await holdsDsc(await ByteReader.open(file))) return new DscReel(file, listener);
  return new VideoReel(file, await openVideo(file, listener.warn), listener);
}

async function answer(request: Request): Promise<Partial<Reply>> {
  if (request.kind === "show") return { frame: await projector.show(request.number, request.view) };
  if (request.kind === "open") reel = await open(request.file);
  else {
    const response = await fetch(`${request.deviceUrl}/${reel.module}.wasm`);
    if (!response.ok) throw new Error(await response.text());
    projector = new Projector(reel, { profile: request.profile, wasm: new Uint8Array(await response.arrayBuffer()) });
  }
  return { module: reel.module };
}

setModulesUrl("/modules/");
addEventListener("message", async ({ data }: MessageEvent<Request>) => {
  const result = await answer(data).catch((error): Partial<Reply> => ({ failure: messageOf(error) }));
  const reply: Reply = { ...pending, ...result, loads: pending.loads.splice(0), warnings: pending.warnings.splice(0) };
  postMessage(reply, { transfer: reply.frame ? [reply.frame.image] : [] });
});
