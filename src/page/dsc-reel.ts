import type { DscExports } from "../host/abi";
import type { ModuleName } from "../host/compile/features";
import { Presenter } from "../host/decode/present";
import { DscDecoder } from "../host/dsc/picture-decoder";
import { ByteReader } from "../host/io/byte-reader";
import { ModuleInstance } from "../host/module/instance";
import type { Transform } from "../host/pictures/transform";
import { LoadGauge } from "./load-gauge";
import type { Device, Listener, NumberedFrame, Reel } from "./reel";

/** DSC pictures, one after another. Each stands alone, so decoding can start at any whose position is known. */
export class DscReel implements Reel {
  readonly module: ModuleName = "dsc";
  readonly name: string = "DSC";
  readonly transforms: Transform[] = [];
  private readonly file: File;
  private readonly listener: Listener;
  /** Where each picture starts, as far as the file has been read. */
  private readonly positions: number[] = [0];

  constructor(file: File, listener: Listener) {
    this.file = file;
    this.listener = listener;
  }

  async startFor(number: number): Promise<number> {
    return Math.min(number, this.positions.length) - 1;
  }

  async *frames({ profile, wasm }: Device, start: number): AsyncGenerator<NumberedFrame> {
    const { file, listener, positions } = this;
    const reader = await ByteReader.open(file);
    await reader.seek(positions[start]);
    const instance = await ModuleInstance.create<DscExports>(wasm);
    const [gauge, presenter] = [new LoadGauge(instance, profile), new Presenter()];
    let number = start;
    for await (const decoded of new DscDecoder({ instance, onWarning: listener.warn }).decode(reader)) {
      positions[++number] = reader.position;
      // The rate is constant, so the pictures to come are as long as this one unless their format changes.
      const length = reader.position - positions[number - 1];
      listener.total(number + Math.ceil((file.size - reader.position) / length));
      listener.load(gauge.read());
      for (const picture of presenter.add(decoded)) yield { picture, number, overlay: async () => [] };
    }
  }
}
