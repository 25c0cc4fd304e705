// Records in a module's memory, by the names of their fields.

type Scalar = "u8" | "i16" | "u16" | "i32" | "u32";

export interface RecordLayout<Fields> {
  bytes: number;
  fields: [name: keyof Fields, offset: number, type: Scalar][];
}

const VIEW_TYPES = { u8: "Uint8", i16: "Int16", u16: "Uint16", i32: "Int32", u32: "Uint32" } as const;

export function readRecord<Fields>(layout: RecordLayout<Fields>, view: DataView): Fields {
  const record = {} as Record<keyof Fields, number>;
  for (const [name, offset, type] of layout.fields) {
    record[name] = type === "i32" ? view.getInt32(offset, true) : view[`get${VIEW_TYPES[type]}`](offset, true);
  }
  return record as Fields;
}

/** Fields that `values` lacks stay as they are. */
export function writeRecord<Fields>(layout: RecordLayout<Fields>, view: DataView, values: Partial<Fields>): void {
  for (const [name, offset, type] of layout.fields) {
    const value = values[name] as number | undefined;
    if (value !== undefined) view[`set${VIEW_TYPES[type]}`](offset, value, true);
  }
}

/** A record whose fields are all 0. */
export function emptyRecord<Fields>(layout: RecordLayout<Fields>): Fields {
  return readRecord(layout, new DataView(new ArrayBuffer(layout.bytes)));
}

/** The number of each field, as `thimble_set` and `thimble_get` take it. */
export function wordsOf<Fields>(layout: RecordLayout<Fields>): Record<keyof Fields, number> {
  return Object.fromEntries(layout.fields.map(([name, offset]) => [name, offset / 4])) as Record<keyof Fields, number>;
}
