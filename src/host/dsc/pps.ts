// A PPS by the names of Tables 4-1 to 4-3, for people to read.

/** Each field's name and bits, in order. Reserved bits have no name. */
type Layout = [name: string, bits: number][];

function layout(text: string): Layout {
  return text
    .trim()
    .split(/\s+/)
    .map((field) => [field.split(":")[0], Number(field.split(":")[1])]);
}

const HEAD = layout(`
  dsc_version_major:4 dsc_version_minor:4 pps_identifier:8 :8 bits_per_component:4 linebuf_depth:4
  :2 block_pred_enable:1 convert_rgb:1 simple_422:1 vbr_enable:1 bits_per_pixel:10
  pic_height:16 pic_width:16 slice_height:16 slice_width:16 chunk_size:16 :6 initial_xmit_delay:10 initial_dec_delay:16
  :10 initial_scale_value:6 scale_increment_interval:16 :4 scale_decrement_interval:12 :11 first_line_bpg_offset:5
  nfl_bpg_offset:16 slice_bpg_offset:16 initial_offset:16 final_offset:16 :3 flatness_min_qp:5 :3 flatness_max_qp:5
  rc_model_size:16 :4 rc_edge_factor:4 :3 rc_quant_incr_limit0:5 :3 rc_quant_incr_limit1:5
  rc_tgt_offset_hi:4 rc_tgt_offset_lo:4`);
const TAIL = layout(`
  :6 native_420:1 native_422:1 :3 second_line_bpg_offset:5 nsl_bpg_offset:16 second_line_offset_adj:16`);
const RANGES = 15;

export interface Pps {
  /** As coded, but for a depth of 16, which is coded as 0. */
  fields: Record<string, number>;
  /** The thresholds in bits, and the ranges' parameters. */
  tables: Record<"rc_buf_thresh" | "range_min_qp" | "range_max_qp" | "range_bpg_offset", number[]>;
}

export function parsePps(bytes: Uint8Array): Pps {
  let position = 0;
  const read = (bits: number): number => {
    let value = 0;
    for (const end = position + bits; position < end; position++)
      value = 2 * value + ((bytes[position >> 3] >> (~position & 7)) & 1);
    return value;
  };
  const readAll = (fields: Layout): [string, number][] => fields.map(([name, bits]) => [name, read(bits)]);
  const head = readAll(HEAD);
  const thresholds = Array.from({ length: RANGES - 1 }, () => read(8) << 6);
  const ranges = Array.from({ length: RANGES }, () => [read(5), read(5), (read(6) << 26) >> 26]);
  const fields = Object.fromEntries([...head, ...readAll(TAIL)].filter(([name]) => name !== ""));
  fields.bits_per_component ||= 16;
  fields.linebuf_depth ||= 16;
  const [range_min_qp, range_max_qp, range_bpg_offset] = [0, 1, 2].map((part) => ranges.map((range) => range[part]));
  return { fields, tables: { rc_buf_thresh: thresholds, range_min_qp, range_max_qp, range_bpg_offset } };
}
