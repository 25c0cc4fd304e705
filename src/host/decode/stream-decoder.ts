import type { Limits } from "../abi";
import { type Counters, RunAhead, type Sequence, Status } from "../abi";
import { pushSome } from "../driver/exports";
import type { ModuleOptions } from "../driver/options";
import { ThimbleError } from "../errors";
import { breathe } from "../platform/breathe";
import { JoinGate } from "../stream/join-gate";
import { type Codec, declaresLayers } from "../stream/nal";
import { ParameterSetLog } from "../stream/parameter-sets";
import { type HdrMetadata, type PictureSei, SeiLog } from "../stream/sei-log";
import { type Packet, type Timing, type Unit, UnitSplitter } from "../stream/unit-splitter";
import { AlphaPairer } from "./alpha";
import { checkLayersOf, insistsOnLayers, type LayerSelection, layerOptions } from "./layers";
import {
  type DecoderInstance,
  NEED_FIELDS,
  type Needs,
  type Picture,
  readCounters,
  readNeeds,
  readPicture,
  readSequence,
  readUse,
  setOptions,
  type Use,
} from "./records";
import { Sizing, windowFor } from "./sizing";

/** What may change while a decoder runs. */
export interface Selection {
  /** Skips all but random access pictures. */
  keyframesOnly?: boolean;
  /** Skips higher temporal layers. */
  maxTemporalId?: number;
}

export interface StreamOptions extends ModuleOptions, Selection, LayerSelection {
  /** Checks the stream's own picture hashes. */
  verify?: boolean;
  /** Reads the headers and gives no pictures. */
  headersOnly?: boolean;
  /** Takes a build that can count the layers of a stream that has several. */
  countsLayers?: boolean;
  /** VVC: `policy + 4 * edges` to count violations against. */
  sifCheck?: number;
  /** Told of damage that was concealed and of input that was skipped. */
  onWarning(warning: ThimbleError): void;
  onSequence?(sequence: Sequence, needs: Needs): void;
  /** Told after each access unit what the last format has used so far. */
  onUse?(use: Use): void;
}

export interface ModuleStatistics extends Counters {
  /** The largest that the module's linear memory has been. */
  memoryBytes: number;
  moduleBytes: number;
  threads: number;
  needs: Needs;
}

type Label = PictureSei & Partial<Timing>;

/** Far more pictures than a decoder holds back. */
const TAGS = 256;
const NO_TAG = -1;
/** A damaged header can look like a refusal, so a few are let pass before any picture has come. */
const MAX_FIRST_REFUSALS = 16;
const SUMMED_COUNTERS = ["codedPictures", "upperLayerUnits", "sifBlocks", "sifViolations"] as const;

function resize(instance: DecoderInstance, limits: Partial<Limits>): void {
  instance.setLimits(limits);
  instance.grow();
  instance.check(instance.exports.thimble_resize());
}

/** Drives a decoder module. Each picture that it yields is a view of the module's memory, good until the next. */
export class StreamDecoder {
  private readonly codec: Codec;
  private readonly options: StreamOptions;
  private readonly sizing: Sizing;
  private readonly splitter: UnitSplitter;
  private readonly parameterSets: ParameterSetLog;
  private readonly gate: JoinGate;
  private readonly seiLog: SeiLog;
  /** What each picture in the module takes along, by its tag. */
  private readonly labels: Label[] = [];
  private running?: DecoderInstance;
  /** Those of the instances that were replaced. */
  private earlier?: ModuleStatistics;
  private tag: number = NO_TAG;
  /** Set once the stream has shown an alpha layer that is asked for. */
  private pairer?: AlphaPairer;
  private refusals: number = 0;
  private formatCount: number = 0;
  /** The last one that the module took. */
  private sequence?: Sequence;

  constructor(codec: Codec, options: StreamOptions) {
    checkLayersOf(codec, options);
    this.codec = codec;
    this.options = { ...options };
    this.sizing = new Sizing(codec, options);
    this.splitter = new UnitSplitter(codec);
    this.parameterSets = new ParameterSetLog(codec);
    this.gate = new JoinGate(codec);
    this.seiLog = new SeiLog(codec);
  }

  /** Loads the module, which the first packet would otherwise do. */
  async open(unit?: Uint8Array): Promise<DecoderInstance> {
    if (this.running) return this.running;
    const { alpha, countsLayers } = this.options;
    const mayHaveLayers = unit ? declaresLayers(this.codec, unit) : true;
    const layers = insistsOnLayers(this.options) || (Boolean(alpha || countsLayers) && mayHaveLayers);
    const instance = this.adopt(await this.sizing.openFirst(unit?.length ?? 0, layers));
    if (this.sizing.isFixed && insistsOnLayers(this.options) && instance.limits.layers < 2)
      throw new ThimbleError("over-limit", "the device decodes one layer: its profile needs more `layers`");
    return instance;
  }

  /** If the packet `isFollowed` by another at once, its last picture may stay with the threads until then. */
  async *decode(packet: Packet, isFollowed: boolean = false): AsyncGenerator<Picture> {
    // A picture's hash follows its slices, so verifying waits for the whole access unit.
    const isHeld = packet.ends === "pause" && this.options.verify;
    for (const unit of this.splitter.push(isHeld ? { ...packet, ends: undefined } : packet))
      for (const admitted of this.gate.add(unit)) yield* this.decodeUnit(admitted);
    if (packet.ends === "stream") for (const unit of this.gate.finish()) yield* this.decodeUnit(unit);
    if (packet.ends === "stream" && this.running) yield* this.drain(this.running, this.options.onWarning);
    else if (!isFollowed && this.running) yield* this.catchUp(this.running);
  }

  flush(): AsyncGenerator<Picture> {
    return this.decode({ data: new Uint8Array(), ends: "stream" });
  }

  select({ keyframesOnly = this.options.keyframesOnly, maxTemporalId = this.options.maxTemporalId }: Selection): void {
    Object.assign(this.options, { keyframesOnly, maxTemporalId });
    if (this.running) this.adopt(this.running);
  }

  /** As of the last picture that went in. */
  get hdr(): HdrMetadata {
    return this.seiLog.hdr;
  }

  statistics(): ModuleStatistics | undefined {
    const { running, earlier } = this;
    if (!running) return earlier;
    const counters = readCounters(running);
    for (const field of SUMMED_COUNTERS) counters[field] += earlier?.[field] ?? 0;
    const memoryBytes = Math.max(running.memoryBytes, earlier?.memoryBytes ?? 0);
    return {
      ...counters,
      memoryBytes,
      moduleBytes: running.moduleBytes,
      threads: running.limits.threads,
      needs: readNeeds(running),
    };
  }

  close(): void {
    const { running } = this;
    this.earlier = this.statistics();
    this.running = undefined;
    running?.close();
  }

  private adopt(instance: DecoderInstance): DecoderInstance {
    const { verify, keyframesOnly, maxTemporalId = 7, headersOnly, sifCheck = -1 } = this.options;
    setOptions(instance, {
      verify: verify ? 1 : 0,
      keyframesOnly: keyframesOnly ? 1 : 0,
      maxTemporalId,
      headersOnly: headersOnly ? 1 : 0,
      sifCheck,
      runAhead: RunAhead.OfInput,
      ...layerOptions(this.options),
      tag: this.tag,
    });
    this.running = instance;
    return instance;
  }

  private async *decodeUnit({ data, timing }: Unit): AsyncGenerator<Picture> {
    await breathe();
    let instance = await this.open(data);
    if (!this.sizing.isFixed && data.length > instance.limits.nalBytes)
      resize(instance, { nalBytes: windowFor(data.length) });
    const label = this.seiLog.note(data);
    // The rest of a picture whose first slices have been given needs no tag of its own.
    if (timing || label.sei !== this.labels[this.tag]?.sei) {
      this.tag = (this.tag + 1) % TAGS;
      this.labels[this.tag] = Object.assign(label, timing);
    }
    setOptions(instance, { tag: this.tag });
    for (let better = yield* this.feed(instance, data); better; better = yield* this.feed(instance, data)) {
      instance = yield* this.moveTo(instance, better);
    }
    this.parameterSets.note(data);
    this.options.onUse?.(readUse(instance));
    instance.checkGuards();
  }

  /** Decodes whole NAL units. It stops early, and returns another instance, when only that one can take them. */
  private async *feed(
    instance: DecoderInstance,
    data: Uint8Array,
  ): AsyncGenerator<Picture, DecoderInstance | undefined> {
    const { exports } = instance;
    let pushed = 0;
    for (let status: number = Status.NeedInput; ; status = exports.thimble_decode()) {
      if (status === Status.NeedInput) {
        if (pushed === data.length) return undefined;
        pushed += pushSome(instance, data.subarray(pushed));
        if (pushed === data.length) exports.thimble_end_unit();
      } else if (status === Status.OverLimit && !this.sizing.isFixed) {
        const better = yield* this.makeRoom(instance);
        if (better) return better;
      } else yield* this.handle(instance, status, this.options.onWarning);
    }
  }

  private *handle(
    instance: DecoderInstance,
    status: number,
    warn: (warning: ThimbleError) => void,
  ): Generator<Picture> {
    if (status === Status.Sequence) {
      this.checkLayersExist(instance);
      if (this.options.alpha && readCounters(instance).alphaLayers > 0)
        this.pairer ??= new AlphaPairer(this.options.onWarning);
      this.sequence = readSequence(instance);
      this.formatCount++;
      this.options.onSequence?.(this.sequence, readNeeds(instance));
    }
    const error = status < 0 ? instance.error(status) : undefined;
    yield* this.pull(instance);
    if (!error) return;
    const isRefusal = status !== Status.Damaged && !this.sequence && ++this.refusals > MAX_FIRST_REFUSALS;
    const lacksLayers = status === Status.Unsupported && !this.sequence && insistsOnLayers(this.options);
    if (status === Status.Misuse || isRefusal || lacksLayers) throw error;
    if (status === Status.OverLimit && this.sizing.isFixed && this.refusesFirstFormat(instance)) throw error;
    warn(error);
  }

  /** Whether `OverLimit` is about what the first format declares, and not about a later one, one unit, or damage. */
  private refusesFirstFormat(instance: DecoderInstance): boolean {
    if (!this.sequence) return true;
    const { pictures, nalBytes } = readNeeds(instance);
    const isOfFirst = this.formatCount === 1 && this.isUnderWay(readSequence(instance));
    return isOfFirst && pictures <= this.sequence.pictures && nalBytes <= instance.limits.nalBytes;
  }

  private isUnderWay(sequence: Sequence): boolean {
    return JSON.stringify(sequence) === JSON.stringify(this.sequence);
  }

  private checkLayersExist(instance: DecoderInstance): void {
    const { view = 0, alpha, layerSet } = this.options;
    if (this.sequence || !insistsOnLayers(this.options)) return;
    const { views, alphaLayers, layers } = readCounters(instance);
    if (alpha === true && alphaLayers === 0) throw new ThimbleError("unsupported", "the stream has no alpha layer");
    if ((view > 0 && views === 0) || (layerSet && layers === 0))
      throw new ThimbleError("unsupported", "the stream has one layer");
  }

  private *pull(instance: DecoderInstance): Generator<Picture> {
    const { exports } = instance;
    for (let address = exports.thimble_pull(); address !== 0; address = exports.thimble_pull()) {
      const [picture, tag] = readPicture(instance, address);
      Object.assign(picture, this.labels[tag]);
      if (this.pairer) yield* this.pairer.add(picture);
      else if ((this.options.layer ?? picture.layer) === picture.layer) yield picture;
      exports.thimble_release(address);
    }
  }

  /** Answers `OverLimit` with more memory, or with another instance. */
  private async *makeRoom(instance: DecoderInstance): AsyncGenerator<Picture, DecoderInstance | undefined> {
    const { limits } = instance;
    const needs = { ...readNeeds(instance), nalBytes: limits.nalBytes };
    yield* this.pull(instance);
    const sequence = readSequence(instance);
    const better = needs.area > 0 && (await this.sizing.openBetter(instance, sequence, needs));
    if (better) return better;
    const short = NEED_FIELDS.filter((field) => needs[field] > limits[field]);
    // The pool grows as the stream comes to keep more pictures, and those that it has stay where they are.
    const hasLayers = limits.layers > 1;
    const raised =
      short.join() === "pictures" && (hasLayers || this.isUnderWay(sequence))
        ? { pictures: hasLayers ? needs.pictures : limits.pictures + 1 }
        : { ...needs, pictures: 1, threads: this.sizing.threadsFor(instance, needs) };
    if (short.length > 0) resize(instance, raised);
    else yield* this.handle(instance, Status.OverLimit, this.options.onWarning);
    return undefined;
  }

  /** Gives the old instance's last pictures, and the stream's parameter sets to the new one. */
  private async *moveTo(old: DecoderInstance, better: DecoderInstance): AsyncGenerator<Picture, DecoderInstance> {
    try {
      if (this.sequence) yield* this.drain(old, () => {});
    } finally {
      this.close();
      this.adopt(better);
    }
    // What the old one skipped for want of layers is given again.
    if (this.earlier && better.limits.layers > 1) this.earlier.upperLayerUnits = 0;
    const sets = this.parameterSets.toAnnexB();
    for (let pushed = 0; pushed < sets.length; ) {
      pushed += pushSome(better, sets.subarray(pushed));
      // Any fault in them was reported when they first came.
      while (better.exports.thimble_decode() !== Status.NeedInput);
    }
    return better;
  }

  /** Finishes what the threads were left with. */
  private *catchUp(instance: DecoderInstance): Generator<Picture> {
    const { exports } = instance;
    setOptions(instance, { runAhead: RunAhead.Never });
    for (let status = exports.thimble_decode(); status !== Status.NeedInput; status = exports.thimble_decode())
      yield* this.handle(instance, status, this.options.onWarning);
    setOptions(instance, { runAhead: RunAhead.OfInput });
  }

  private *drain(instance: DecoderInstance, warn: (warning: ThimbleError) => void): Generator<Picture> {
    instance.exports.thimble_flush();
    for (let status = 0; status !== Status.Ended; ) {
      status = instance.exports.thimble_decode();
      yield* this.handle(instance, status, warn);
    }
    yield* this.pairer?.finish() ?? [];
    instance.checkGuards();
  }
}
