import { isSame } from "../io/bytes";
import { type Codec, firstSlice, NAL_SYNTAX, type NalSyntax, nalUnits, toAnnexB } from "./nal";

/** More than either codec has identifiers for, with room for replaced ones. */
const KEPT_OF_EACH_TYPE = 128;
/** Longer ones are damage or padding. */
const MAX_SET_BYTES = 1 << 14;

/** Remembers a stream's recent parameter sets, so that another build can take over in mid-stream. */
export class ParameterSetLog {
  private readonly syntax: NalSyntax;
  /** By type, oldest first: given in that order, a later set replaces an earlier one with its identifier. */
  private readonly sets: Uint8Array[][];
  /** The last one. It stays in force while the slices after it are too damaged to start its picture. */
  private pictureHeader: Uint8Array[] = [];

  constructor(codec: Codec) {
    this.syntax = NAL_SYNTAX[codec];
    this.sets = this.syntax.parameterSetTypes.map(() => []);
  }

  /** Takes the parameter sets that come before a unit's first slice. */
  note(unit: Uint8Array): void {
    const slice = firstSlice(this.syntax, unit);
    for (const nal of nalUnits(slice < 0 ? unit : unit.subarray(0, slice))) {
      if (nal.length > MAX_SET_BYTES) continue;
      const type = this.syntax.type(nal, 0);
      if (type === this.syntax.pictureHeaderType) this.pictureHeader = [nal.slice()];
      const sets = this.sets[this.syntax.parameterSetTypes.indexOf(type)];
      if (!sets) continue;
      const known = sets.findIndex((set) => isSame(set, nal));
      sets.push(known < 0 ? nal.slice() : sets.splice(known, 1)[0]);
      if (sets.length > KEPT_OF_EACH_TYPE) sets.shift();
    }
  }

  toAnnexB(): Uint8Array {
    return toAnnexB([...this.sets.flat(), ...this.pictureHeader]);
  }
}
