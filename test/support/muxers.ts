// Writes the containers that have no index, one part at a time, so that a test can leave out or spoil any of them.
import { integers, text, u8, u16, u32, zeros } from "../../src/host/containers/isobmff/box-writer";
import { sectionCrc } from "../../src/host/containers/mpeg/tables";
import { concatenate, nalUnits } from "../../src/host/stream/nal";
import { fileBytes, framesOf, md5Of, unitsOf } from "./files";

/** Twelve pictures in display order, with parameter sets and a key picture at 0 and at 6. */
export const LIVE = await unitsOf("live.hevc");
export const LIVE_FRAMES = await framesOf(fileBytes("live.hevc"));
/** Four pictures of another size. */
export const LARGE = await unitsOf("large.hevc");
export const LARGE_FRAMES = await framesOf(fileBytes("large.hevc"));
export const FRAME_TICKS = 3600;
export const [HEVC, AVC, PRIVATE] = [0x24, 0x1b, 6];

export const prefixed = (unit) => concatenate([...nalUnits(unit)].flatMap((nal) => [u32(nal.length), nal]));
export const slicesOf = (unit) =>
  [...nalUnits(unit)].filter((nal) => nal[0] >> 1 < 32).flatMap((nal) => [u32(nal.length), nal]);

/** An `hvcC` record with the parameter sets of a unit. */
export function recordOf(unit) {
  const sets = [...nalUnits(unit)].filter((nal) => [32, 33, 34].includes(nal[0] >> 1));
  return concatenate([
    u8(1),
    zeros(20),
    u8(3, sets.length),
    ...sets.flatMap((nal) => [u8(nal[0] >> 1), u16(1, nal.length), nal]),
  ]);
}

/** All that decoding a file gives. */
export async function outcomeOf(source, options = {}) {
  const [warnings, notices] = [new Set(), []];
  const frames = await framesOf(source, {
    onWarning: ({ message }) => warnings.add(message),
    onNotice: (note) => notices.push(note),
    ...options,
  });
  return {
    frames,
    md5: md5Of(frames),
    times: frames.map(({ timestamp }) => timestamp),
    warnings: [...warnings],
    notices,
  };
}

function stamp(prefix, ticks) {
  const [high, low] = [Math.floor(ticks / 2 ** 30) % 8, ticks % 2 ** 30];
  return concatenate([u8((prefix << 4) | (high << 1) | 1), u16(((low >> 15) << 1) | 1, ((low & 0x7fff) << 1) | 1)]);
}

export function pes(data, ticks, { id = 0xe0, isOpen = false, control = 0x80 } = {}) {
  const header = ticks === undefined ? u8(control, 0, 0) : concatenate([u8(control, 0x80, 5), stamp(2, ticks)]);
  return concatenate([u8(0, 0, 1, id), u16(isOpen ? 0 : header.length + data.length), header, data]);
}

export function section(table, id, body, version = 0) {
  const bytes = concatenate([u8(table), u16(0xb009 + body.length, id), u8(0xc1 | (version << 1), 0, 0), body]);
  return concatenate([bytes, u32(sectionCrc(bytes))]);
}

/** `streams` are pairs of a type and a PID. */
export const programmeMap = (number, streams, version = 0) =>
  section(
    2,
    number,
    concatenate([u16(0xffff, 0xf000), ...streams.flatMap(([type, pid]) => [u8(type), u16(0xe000 | pid, 0xf000)])]),
    version,
  );

/** Each method gives a list of packets. */
export class TransportWriter {
  counters = new Map();

  packets(pid, payload) {
    return Array.from({ length: Math.ceil(payload.length / 184) }, (_, index) => {
      const [part, counter] = [payload.subarray(184 * index, 184 * (index + 1)), this.counters.get(pid) ?? 0];
      const stuffing = new Uint8Array(184 - part.length).fill(0xff);
      stuffing.set([stuffing.length - 1, 0].slice(0, stuffing.length));
      this.counters.set(pid, (counter + 1) & 15);
      return concatenate([
        u8(0x47),
        u16((index === 0 ? 0x4000 : 0) | pid),
        u8((stuffing.length ? 0x30 : 0x10) | counter),
        stuffing,
        part,
      ]);
    });
  }

  sections(pid, ...sections) {
    return this.packets(pid, concatenate([u8(0), ...sections]));
  }

  /** `programmes` maps numbers to streams. All their maps share one PID. */
  tables(programmes, version = 0) {
    const entries = Object.entries(programmes).map(([number, streams]) => [Number(number), streams]);
    return [
      ...this.sections(0, section(0, 1, concatenate(entries.map(([number]) => u16(number, 0xf000))), version)),
      ...this.sections(0x1000, ...entries.map(([number, streams]) => programmeMap(number, streams, version))),
    ];
  }

  /** A list for each picture. */
  pictures(pid, units, firstTicks = 0) {
    return units.map((unit, index) => this.packets(pid, pes(unit, firstTicks + index * FRAME_TICKS, { isOpen: true })));
  }
}

export const PACK = u8(0, 0, 1, 0xba, 0x44, 0, 4, 0, 4, 1, 1, 0x89, 0xc3, 0xfa, 0xff, 0xff);

export function flvTag(type, milliseconds, ...content) {
  const data = concatenate(content);
  return concatenate([u8(type), integers(3, [data.length, milliseconds]), zeros(4), data, u32(11 + data.length)]);
}

export const FLV_HEADER = concatenate([text("FLV"), u8(1, 5), u32(9, 0)]);

export function dhavFrame(type, channel, milliseconds, data) {
  const size = u32(data.length + 36).reverse();
  const header = [
    text("DHAV"),
    u8(type, 0, channel, 0),
    zeros(4),
    size,
    zeros(4),
    u16(milliseconds).reverse(),
    u8(4, 0),
  ];
  return concatenate([...header, u8(0x81, 0, 12, 25), data, text("dhav"), size]);
}
