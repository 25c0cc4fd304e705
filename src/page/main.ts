import type { Profile } from "../host/profiles/profile";
import { LAYERS, type Layer, type Reply, type Request } from "./messages";
import { element, Panel } from "./panel";

const profiles: Profile[] = await (await fetch("/devices")).json();
const device = element<HTMLSelectElement>("device");
const playButton = element<HTMLButtonElement>("play");
const stepButton = element<HTMLButtonElement>("step");

function chosenLayers(): Layer[] {
  return LAYERS.filter((layer) => element<HTMLInputElement>(layer).checked);
}

/** Plays one file on one device, by asking its worker for a frame at a time. */
class Player {
  state: "playing" | "paused" | "ended" = "playing";
  private readonly worker: Worker = new Worker("/page/worker.js", { type: "module" });
  private readonly panel: Panel;
  private queue: Promise<unknown> = Promise.resolve();
  private frames: number = 0;
  /** Tells a loop that was paused from the one that plays now. */
  private run: number = 0;

  constructor(file: File, index: number) {
    this.panel = new Panel(file.name, profiles[index]);
    this.panel.status(`Building the module for ${profiles[index].name}. The first time can take a minute.`);
    void this.ask({ kind: "open", file, profile: profiles[index], deviceUrl: `/devices/${index}` });
    void this.play();
  }

  async play(): Promise<void> {
    const run = ++this.run;
    this.setState("playing");
    for (let due = 0; run === this.run && this.state === "playing"; ) {
      const duration = await this.step();
      due = Math.max(due + duration / 1000, performance.now());
      await new Promise((resolve) => setTimeout(resolve, due - performance.now()));
    }
  }

  setState(state: Player["state"]): void {
    this.state = state;
    playButton.textContent = { playing: "Pause", paused: "Play", ended: "Play again" }[state];
    playButton.disabled = false;
    stepButton.disabled = state === "ended";
  }

  /** Shows the next frame, and gives its duration. */
  async step(): Promise<number> {
    const { frame, failure } = await this.ask({ kind: "next", layers: chosenLayers() });
    if (frame) this.frames = frame.number;
    if (failure !== undefined) return 0;
    if (frame || this.frames > 0)
      this.panel.status(frame ? `Frame ${this.frames}` : `Ended after ${this.frames} frames`);
    else this.panel.status("The file holds no picture that can be decoded.", true);
    if (!frame) this.setState("ended");
    return frame?.duration ?? 0;
  }

  /** After a failure, later requests get the same answer without being sent. */
  ask(request: Request): Promise<Partial<Reply>> {
    const reply = this.queue.then(async (last): Promise<Partial<Reply>> => {
      const { failure } = (last ?? {}) as Reply;
      return failure === undefined ? this.show(await this.send(request)) : { failure };
    });
    this.queue = reply;
    return reply;
  }

  close(): void {
    this.state = "ended";
    this.worker.onmessage = null;
    this.worker.terminate();
  }

  private send(request: Request): Promise<Reply> {
    return new Promise((resolve) => {
      this.worker.onmessage = ({ data }) => resolve(data);
      this.worker.onerror = () =>
        resolve({ failure: "the decoder stopped; is thimble play still running?", loads: [], warnings: [] });
      this.worker.postMessage(request);
    });
  }

  private show(reply: Reply): Reply {
    const { panel } = this;
    if (reply.footprint) panel.footprint(reply.footprint);
    if (reply.frame) panel.frame(reply.frame);
    panel.loads(reply.loads);
    panel.warnings(reply.warnings);
    if (reply.failure === undefined) return reply;
    panel.status(`Cannot play: ${reply.failure}`, true);
    this.setState("ended");
    return reply;
  }
}

let file: File | undefined;
let player: Player | undefined;

function start(chosen: File | undefined = file): void {
  if (!chosen) return;
  file = chosen;
  player?.close();
  player = new Player(file, device.selectedIndex);
}

device.append(...profiles.map(({ name }) => new Option(name)));
device.addEventListener("change", () => start());
element("file").addEventListener("change", () => start(element<HTMLInputElement>("file").files?.[0]));
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  event.preventDefault();
  start(event.dataTransfer?.files[0]);
});
playButton.addEventListener("click", () => {
  if (player?.state === "playing") player.setState("paused");
  else if (player?.state === "paused") void player.play();
  else start();
});
stepButton.addEventListener("click", () => {
  player?.setState("paused");
  void player?.step();
});
for (const layer of LAYERS) {
  element(layer).addEventListener("change", () => player?.ask({ kind: "redraw", layers: chosenLayers() }));
}
