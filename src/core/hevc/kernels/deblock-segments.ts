/** Which parts of eight lines of an edge the deblocking filter may change. */
export const enum EdgeParts {
  FirstSegment = 1,
  SecondSegment = 2,
  SideP = 4,
  SideQ = 8,
}

/** The decisions on four lines of luma: dE, dEp and dEq (8.7.2.5.3). 0 leaves them alone. */
export const enum Decision {
  Weak = 1,
  Strong = 2,
  /** The weak filter changes two samples of that side, not one. */
  SecondP = 4,
  SecondQ = 8,
}

/** Eight lines of a luma edge, or four of both chroma planes, between their decisions and their filter. */
@unmanaged
export class DecidedEdge {
  /** The address of q0 in the first line, of luma or of Cb. */
  at: usize;
  tc: u16;
  tcCr: u16;
  /** For luma: the Decision of the first segment, and in the high byte that of the second. */
  decisions: u16;
  /** EdgeParts */
  parts: u8;
  isChroma: bool;

  /** @inline */
  get next(): DecidedEdge {
    return changetype<DecidedEdge>(changetype<usize>(this) + DECIDED_EDGE_BYTES);
  }
}
export const DECIDED_EDGE_BYTES: usize = offsetof<DecidedEdge>();

@unmanaged
export class DecidedEdges {
  end!: DecidedEdge;

  /** @inline */
  get first(): DecidedEdge {
    return changetype<DecidedEdge>(changetype<usize>(this) + offsetof<DecidedEdges>());
  }

  /** @inline */
  private add(at: usize, tc: i32, parts: EdgeParts, isChroma: bool): DecidedEdge {
    const edge = this.end;
    edge.at = at;
    edge.tc = u16(tc);
    edge.parts = u8(parts);
    edge.isChroma = isChroma;
    this.end = edge.next;
    return edge;
  }

  addLuma(q0: usize, tc: i32, parts: EdgeParts, decisions: i32): void {
    if (decisions !== 0) this.add(q0, tc, parts, false).decisions = u16(decisions);
  }

  addChroma(cb: usize, tcCb: i32, tcCr: i32, parts: EdgeParts): void {
    this.add(cb, tcCb, parts, true).tcCr = u16(tcCr);
  }
}
