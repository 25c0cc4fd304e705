import { messageOf, ThimbleError } from "./errors";

export type CodecState = "unconfigured" | "configured" | "closed";

export interface Job {
  run(): Promise<void>;
  /** Told when the job will never finish. */
  cancel?(reason: Error): void;
}

/** `ready` waits while this many inputs are queued. */
const HIGH_WATER_MARK = 4;

/** What WebCodecs' classes have in common: a state, and a queue of work that runs in order. */
export abstract class CodecQueue extends EventTarget {
  state: CodecState = "unconfigured";
  ondequeue: ((event: Event) => void) | null = null;
  /** The inputs that wait for their turn. */
  protected queueSize: number = 0;
  /** Such as `encoder`, for messages. */
  private readonly noun: string;
  private readonly onError: (error: Error) => void;
  /** The first is the one that runs. */
  private jobs: Job[] = [];
  private waiters: (() => void)[] = [];
  private failure?: Error;

  constructor(noun: string, init: { output: unknown; error(error: Error): void }) {
    super();
    if (typeof init?.output !== "function") throw new TypeError("init.output must be a function");
    if (typeof init.error !== "function") throw new TypeError("init.error must be a function");
    this.noun = noun;
    this.onError = (error: Error): void => init.error(error);
    this.addEventListener("dequeue", (event) => this.ondequeue?.(event));
  }

  /** Resolves when the queue is short enough for another input. Awaiting it before each keeps memory level. */
  get ready(): Promise<void> {
    if (this.queueSize < HIGH_WATER_MARK) return Promise.resolve();
    return new Promise((resolve) => this.waiters.push(resolve));
  }

  /** Drops all queued work and the configuration. A pending `flush` rejects with an `AbortError`. */
  reset(): void {
    this.require("reset", "unconfigured", "configured");
    this.stop("unconfigured", new DOMException(`the ${this.noun} was reset`, "AbortError"));
  }

  /** As `reset`, for good. */
  close(): void {
    this.stop("closed", new DOMException(`the ${this.noun} was closed`, "AbortError"));
  }

  /** Frees what the configuration holds. */
  protected abstract release(): void;

  protected require(action: string, ...states: CodecState[]): void {
    if (states.includes(this.state)) return;
    const cause = this.failure ? `: ${this.failure.message}` : "";
    throw new DOMException(`cannot ${action}: the ${this.noun} is ${this.state}${cause}`, "InvalidStateError");
  }

  protected enqueue(job: Job): void {
    const { jobs } = this;
    if (jobs.push(job) === 1) queueMicrotask(() => void this.work(jobs));
  }

  /** Queues the work for one input, which counts in the queue's size until it starts. */
  protected enqueueInput(run: () => Promise<void>): void {
    this.queueSize++;
    this.enqueue({
      run: (): Promise<void> => {
        this.setQueueSize(this.queueSize - 1);
        return run();
      },
    });
  }

  private stop(state: CodecState, reason: Error): void {
    const { jobs } = this;
    [this.state, this.jobs] = [state, []];
    this.release();
    for (const job of jobs) job.cancel?.(reason);
    if (this.queueSize > 0) this.setQueueSize(0);
  }

  private setQueueSize(size: number): void {
    this.queueSize = size;
    if (size < HIGH_WATER_MARK) for (const resolve of this.waiters.splice(0)) resolve();
    this.dispatchEvent(new Event("dequeue"));
  }

  /** Runs the jobs of one list, until `stop` replaces it. */
  private async work(jobs: Job[]): Promise<void> {
    try {
      for (; jobs === this.jobs && jobs.length > 0; jobs.shift()) await jobs[0].run();
    } catch (error) {
      if (jobs !== this.jobs) return;
      this.failure = error instanceof Error ? error : new ThimbleError("misuse", messageOf(error));
      this.stop("closed", this.failure);
      this.onError(this.failure);
    }
  }
}
