// sao() (7.3.8.3)

import { readSaoComponent } from "../../base/sao";
import { Available } from "../context";
import { SaoCtu, SaoNeighbour } from "../record";
import { Ctx } from "../syntax/contexts";
import { Parser, readBinFlag } from "./parser";

function readComponent(parser: Parser, sao: SaoCtu, cIdx: i32): void {
  const log2OffsetScale = cIdx === 0 ? parser.pps.log2_sao_offset_scale_luma : parser.pps.log2_sao_offset_scale_chroma;
  readSaoComponent(sao, cIdx, cIdx < 2 && readBinFlag(parser, Ctx.SaoType), parser.sps.depth(cIdx), log2OffsetScale);
}

export function readSao(parser: Parser): void {
  const record = parser.record;
  const sao = record.sao(SaoNeighbour.Current);
  const mergesLeft = (parser.available & Available.Left) !== 0 && readBinFlag(parser, Ctx.SaoMerge);
  if (mergesLeft || ((parser.available & Available.Above) !== 0 && readBinFlag(parser, Ctx.SaoMerge))) {
    sao.merge(record.sao(mergesLeft ? SaoNeighbour.Left : SaoNeighbour.Above));
    return;
  }
  if (parser.slice.slice_sao_luma_flag) readComponent(parser, sao, 0);
  for (let cIdx = 1; parser.slice.slice_sao_chroma_flag && cIdx < 3; cIdx++) readComponent(parser, sao, cIdx);
}
