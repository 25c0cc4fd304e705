// The SAO syntax that opens coding_tree_unit() (7.3.8.3).

import { readSaoComponent } from "../../../base/sao-reader";
import { Available } from "../../syntax/context";
import { Ctx } from "../../syntax/context-variables";
import { SaoCtu, SaoNeighbour } from "../../syntax/record";
import { readBinFlag } from "../bins";
import { Parser } from "../parser";

function readComponent(parser: Parser, sao: SaoCtu, cIdx: i32): void {
  const log2OffsetScale = cIdx === 0 ? parser.pps.log2_sao_offset_scale_luma : parser.pps.log2_sao_offset_scale_chroma;
  readSaoComponent(sao, cIdx, cIdx < 2 && readBinFlag(parser, Ctx.SaoType), parser.sps.depth(cIdx), log2OffsetScale);
}

/** sao() (7.3.8.3) */
export function readCtuFilters(parser: Parser): void {
  const ctu = parser.ctu;
  const sao = ctu.sao(SaoNeighbour.Current);
  const mergesLeft = (parser.available & Available.Left) !== 0 && readBinFlag(parser, Ctx.SaoMerge);
  if (mergesLeft || ((parser.available & Available.Above) !== 0 && readBinFlag(parser, Ctx.SaoMerge))) {
    sao.merge(ctu.sao(mergesLeft ? SaoNeighbour.Left : SaoNeighbour.Above));
    return;
  }
  if (parser.sh.sao_luma_flag) readComponent(parser, sao, 0);
  for (let cIdx = 1; parser.sh.sao_chroma_flag && cIdx < 3; cIdx++) readComponent(parser, sao, cIdx);
}
