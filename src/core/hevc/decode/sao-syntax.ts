// sao() (7.3.8.3)
import { decodeBypassBins } from "../../base/cabac-reader";
import { copyBytes } from "../../base/kernels/block";
import { lowBits } from "../../base/math";
import { Available } from "../context";
import { SAO_PARAMETER_BYTES, SaoCtu, SaoNeighbour, SaoType } from "../record";
import { Ctx } from "../syntax/contexts";
import { Parser, readBinFlag } from "./parser";

function readComponent(parser: Parser, sao: SaoCtu, cIdx: i32): void {
  let type = sao.type(1);
  if (cIdx < 2) type = readBinFlag(parser, Ctx.SaoType) ? SaoType.Band + decodeBypassBins(1) : SaoType.Off;
  if (type === SaoType.Off) return;
  const largest = lowBits(min(parser.sps.depth(cIdx), 10) - 5);
  let magnitudes = 0;
  for (let shift = 0; shift < 32; shift += 8) {
    let sao_offset_abs = 0;
    while (sao_offset_abs < largest && decodeBypassBins(1) !== 0) sao_offset_abs++;
    magnitudes |= sao_offset_abs << shift;
  }
  const log2OffsetScale = cIdx === 0 ? parser.pps.log2_sao_offset_scale_luma : parser.pps.log2_sao_offset_scale_chroma;
  let offsets = 0;
  for (let shift = 0; shift < 32; shift += 8) {
    const magnitude = ((magnitudes >> shift) & 255) << log2OffsetScale;
    const isNegative = type === SaoType.Edge ? shift >= 16 : magnitude !== 0 && decodeBypassBins(1) !== 0;
    offsets |= ((isNegative ? -magnitude : magnitude) & 255) << shift;
  }
  if (type === SaoType.Band) sao.set(cIdx, type, decodeBypassBins(5), offsets);
  else sao.set(cIdx, type, cIdx < 2 ? decodeBypassBins(2) : sao.variant(1), offsets);
}

export function readSao(parser: Parser): void {
  const record = parser.record;
  const sao = record.sao(SaoNeighbour.Current);
  const mergesLeft = (parser.available & Available.Left) !== 0 && readBinFlag(parser, Ctx.SaoMerge);
  if (mergesLeft || ((parser.available & Available.Above) !== 0 && readBinFlag(parser, Ctx.SaoMerge))) {
    const source = record.sao(mergesLeft ? SaoNeighbour.Left : SaoNeighbour.Above);
    copyBytes(changetype<usize>(sao), changetype<usize>(source), SAO_PARAMETER_BYTES);
    return;
  }
  if (parser.slice.slice_sao_luma_flag) readComponent(parser, sao, 0);
  for (let cIdx = 1; parser.slice.slice_sao_chroma_flag && cIdx < 3; cIdx++) readComponent(parser, sao, cIdx);
}
