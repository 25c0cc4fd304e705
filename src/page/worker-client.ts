import type { FrameCount, Reply, Request } from "./messages";

const STOPPED: Reply = {
  failure: "the decoder stopped; is thimble play still running?",
  loads: [],
  warnings: [],
  refused: 0,
};

/** The page's end of a worker. */
export class WorkerClient {
  onCount?: (total: number) => void;
  private readonly worker: Worker = new Worker("/page/worker.js", { type: "module" });
  private answer?: (reply: Reply) => void;
  private hasStopped: boolean = false;

  constructor() {
    this.worker.onmessage = ({ data }: MessageEvent<Reply | FrameCount>): void =>
      "total" in data ? this.onCount?.(data.total) : this.answer?.(data);
    this.worker.onerror = (): void => {
      this.hasStopped = true;
      this.answer?.(STOPPED);
    };
  }

  /** One request at a time. After `close`, no answer comes. */
  ask(request: Request): Promise<Reply> {
    if (this.hasStopped) return Promise.resolve(STOPPED);
    this.worker.postMessage(request);
    return new Promise((resolve) => (this.answer = resolve));
  }

  close(): void {
    this.worker.onmessage = this.worker.onerror = null;
    this.worker.terminate();
  }
}
