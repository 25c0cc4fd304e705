import { element, showText } from "./elements";
import { LAYERS, type Reply, type View } from "./messages";
import { countOf, type Panel } from "./panel";
import type { WorkerClient } from "./worker-client";

/** A wait that is shorter than this needs no word. */
const PATIENCE_MS = 400;
const PLAY_LABELS = { playing: "Pause", paused: "Play", ended: "Play again" };

function currentView(): View {
  const { clientWidth: width, clientHeight: height } = element("stage");
  const layers = LAYERS.filter((layer) => element<HTMLInputElement>(layer).checked);
  return { layers, width, height, pixelRatio: devicePixelRatio };
}

export function showState(state: keyof typeof PLAY_LABELS): void {
  element("play").textContent = PLAY_LABELS[state];
}

/** Plays one file on one device, by asking its worker for a frame at a time. */
export class Player {
  private readonly worker: WorkerClient;
  private readonly panel: Panel;
  private state: keyof typeof PLAY_LABELS = "paused";
  /** The frame on the screen, from 1, and how long it lasts. */
  private number: number = 0;
  private milliseconds: number = 40;
  private total?: number;
  private refused: number = 0;
  /** The frame that was last asked for. Requests that come faster than answers replace each other. */
  private target: number = 0;
  private isTargetNew: boolean = false;
  private showing?: Promise<void>;
  private hasOverlay: boolean = false;
  /** Tells a loop that was paused from the one that plays now. */
  private run: number = 0;

  constructor(worker: WorkerClient, panel: Panel) {
    this.worker = worker;
    this.panel = panel;
    worker.onCount = (total: number): void => {
      this.total = total;
      this.showPosition();
    };
  }

  toggle(): void {
    if (this.state === "playing") this.setState("paused");
    else if (this.state === "ended") this.restart();
    else void this.play(this.target + 1);
  }

  restart(): void {
    void this.play(1);
  }

  /** Pauses, this many frames away. */
  step(frames: number): void {
    this.setState("paused");
    this.seek(this.target + frames);
  }

  skipSeconds(seconds: number): void {
    this.seek(this.target + seconds * Math.max(1, Math.round(1000 / this.milliseconds)));
  }

  /** Playing goes on from there. */
  seek(number: number): void {
    if (this.state === "ended") this.setState("paused");
    void this.show(Math.max(1, Math.min(number, this.total ?? this.target + 1000)));
  }

  redraw(): void {
    if (this.number > 0 && this.state !== "playing") void this.show(this.target);
  }

  close(): void {
    this.state = "ended";
    this.worker.close();
  }

  private async play(from: number): Promise<void> {
    const run = ++this.run;
    this.setState("playing");
    for (let [due, next] = [0, from]; run === this.run && this.state === "playing"; next = this.target + 1) {
      await this.show(next);
      due = Math.max((due || performance.now()) + this.milliseconds, performance.now());
      await new Promise((resolve) => setTimeout(resolve, this.number === this.total ? 0 : due - performance.now()));
      await this.showing;
    }
  }

  private setState(state: Player["state"]): void {
    this.state = state;
    showState(state);
    if (state !== "ended") showText("status", "");
  }

  private show(number: number): Promise<void> {
    [this.target, this.isTargetNew] = [number, true];
    this.showing ??= this.showTargets().finally(() => (this.showing = undefined));
    return this.showing;
  }

  private async showTargets(): Promise<void> {
    while (this.isTargetNew) {
      this.isTargetNew = false;
      const [number, view, before] = [this.target, currentView(), element("status").textContent ?? ""];
      const startsOverlay = view.layers.length > 0 && !this.hasOverlay;
      const waiting = startsOverlay ? "Starting the overlay's decoder…" : `Decoding up to frame ${number}…`;
      const timer = setTimeout(() => showText("status", waiting), startsOverlay ? 0 : PATIENCE_MS);
      const reply = await this.worker.ask({ kind: "show", number, view });
      clearTimeout(timer);
      if (element("status").textContent === waiting) showText("status", this.state === "ended" ? before : "");
      this.hasOverlay ||= startsOverlay;
      this.take(reply);
    }
  }

  private take(reply: Reply): void {
    const { frame, failure } = reply;
    this.panel.show(reply);
    this.refused = reply.refused;
    if (frame) [this.number, this.milliseconds] = [frame.number, frame.duration / 1000];
    if (!this.isTargetNew) this.target = this.number;
    this.showPosition();
    if (frame || this.isTargetNew) return;
    this.setState("ended");
    const frames = this.refused > 0 ? (this.total ?? this.number) : this.number;
    if (failure !== undefined) showText("status", `Cannot play: ${failure}`, true);
    else if (frames === 0) showText("status", "The file holds no picture that can be decoded.", true);
    else showText("status", `Ended after ${countOf(frames, "frame")}`);
  }

  private showPosition(): void {
    const total = this.total && Math.max(this.total, this.number);
    const place = `Frame ${this.number}${total ? ` of ${total}` : ""}`;
    if (this.number > 0) showText("position", place);
    const bar = element<HTMLInputElement>("seek");
    Object.assign(bar, { max: total ?? this.number, value: this.target, disabled: !total, ariaValueText: place });
  }
}
