// The coefficient levels of residual_coding() (7.3.8.11), with their contexts (9.3.4.2.3 to 9.3.4.2.7).

import { decodeBypassBins, MAX_BYPASS_BINS, peekBypassBins, takeBypassBins } from "../../../base/cabac-reader";
import { lowBits } from "../../../base/math";
import { SIGNIFICANCE_PATTERNS } from "../../syntax/coefficient-contexts";
import { ResidualCommand } from "../../syntax/commands";
import { Ctx } from "../../syntax/context-variables";
import { SCANS_4X4, Scan, subBlockScan } from "../../syntax/scans";
import { RangeTools } from "../../syntax/sps";
import { readBin, readBinFlag, readBinWith, readBypassBin } from "../bins";
import { Parser } from "../parser";

/** The row of SIGNIFICANCE_PATTERNS for a 4x4 transform block. */
const PATTERN_4X4: i32 = 4;
/** For transform_skip_context_enabled_flag, where all positions share one context. */
const FLAT_PATTERN = memory.data(16);
/** No legal level has a longer prefix, or a larger Rice parameter. */
const MAX_PREFIX: i32 = 18;
const MAX_RICE: i32 = 16;

/** last_sig_coeff_x_prefix or last_sig_coeff_y_prefix (9.3.4.2.3) */
function readLastPrefix(parser: Parser, first: Ctx, isChroma: bool, log2Size: i32): i32 {
  const contexts =
    parser.contextVariables + usize(first + (isChroma ? 15 : 3 * (log2Size - 2) + ((log2Size - 1) >> 2)));
  const shift = isChroma ? log2Size - 2 : (log2Size + 1) >> 2;
  let prefix = 0;
  while (prefix < 2 * log2Size - 1 && readBinWith(contexts + usize(prefix >> shift), true) !== 0) prefix++;
  return prefix;
}

/** @inline */
function addLastSuffix(prefix: i32): i32 {
  const bits = (prefix >> 1) - 1;
  return prefix < 4 ? prefix : ((2 + (prefix & 1)) << bits) + decodeBypassBins(bits);
}

/** Where `position` comes in a scan. */
/** @inline */
function indexInScan(scan: usize, position: i32): i32 {
  if (SIMD) {
    const wanted = i8x16.splat(i8(position));
    let index = 0;
    let matches = i8x16.bitmask(i8x16.eq(v128.load(scan), wanted));
    for (; matches === 0; matches = i8x16.bitmask(i8x16.eq(v128.load(scan + usize(index)), wanted))) index += 16;
    return index + ctz(matches);
  }
  let index = 0;
  while (i32(load<u8>(scan + usize(index))) !== position) index++;
  return index;
}

function readLongRemainder(parser: Parser, rice: i32): i32 {
  let prefix = 0;
  while (prefix <= MAX_PREFIX && readBypassBin() !== 0) prefix++;
  const bits = max(prefix - 3, 0) + rice;
  if (prefix > MAX_PREFIX || bits > MAX_BYPASS_BINS) {
    parser.isDamaged = true;
    return 0;
  }
  return ((prefix <= 3 ? prefix : (1 << (prefix - 3)) + 2) << rice) + decodeBypassBins(bits);
}

/** coeff_abs_level_remaining (9.3.3.11) */
/** @inline */
function readRemainder(parser: Parser, rice: i32): i32 {
  const bins = peekBypassBins(MAX_BYPASS_BINS);
  const prefix = clz(~(bins << (32 - MAX_BYPASS_BINS)));
  const growth = max(prefix - 3, 0);
  const length = prefix + 1 + growth + rice;
  if (length > MAX_BYPASS_BINS) return readLongRemainder(parser, rice);
  const code = bins >> (MAX_BYPASS_BINS - length);
  takeBypassBins(length, code);
  return ((min(prefix, 3) + lowBits(growth)) << rice) + (code & lowBits(growth + rice));
}

/** Reads sig_coeff_flag from scan position `first` down to 1, and lists the positions that are set from `to` on. */
/** @noinline */
function readSignificance(to: usize, contexts: usize, pattern: usize, n: i32): usize {
  do {
    store<i32>(to, n);
    to += usize(readBinWith(contexts + usize(load<u8>(pattern + usize(n)))) << 2);
  } while (--n);
  return to;
}

/** Up to eight coeff_abs_level_greater1_flag (9.3.4.2.6). Returns them as bits, the first lowest. */
/** @noinline */
function readGreater1(contexts: usize, count: i32): i32 {
  const end = 1 << count;
  let flags = 0;
  let bit = 1;
  do {
    // greater1Ctx is 1, 2 and then 3, until a flag is set.
    flags |= bit & -readBinWith(contexts + usize(select(min(bit, 3), 0, flags === 0)));
    bit <<= 1;
  } while (bit !== end);
  return flags;
}

/** StatCoeff follows the first remainder of each sub-block. */
function adaptRice(statistic: usize, remainder: i32): void {
  const value = i32(load<u8>(statistic));
  if (remainder >= 3 << (value >> 2)) store<u8>(statistic, min(value + 1, 4 * MAX_RICE));
  else if (2 * remainder < 1 << (value >> 2) && value > 0) store<u8>(statistic, value - 1);
}

/**
 * Turns the `count` scan positions listed at `at` into coefficients. `origin` is the sub-block's position in the block.
 * `statistic` is the address of its StatCoeff, or 0.
 */
function readValues(
  parser: Parser,
  at: usize,
  count: i32,
  greater1: i32,
  greater2: i32,
  isSignHidden: bool,
  positions: usize,
  origin: i32,
  statistic: usize,
): void {
  const signCount = count - i32(isSignHidden);
  let signs = decodeBypassBins(signCount) << (32 - signCount);
  const firstGreater1 = greater1 & -greater1;
  const levelsOf3 = greater2 !== 0 ? firstGreater1 : 0;
  // The levels that the flags leave open: those past the eighth, and those whose last flag was set.
  const open = (greater1 ^ firstGreater1) | levelsOf3 | 0xff00;
  const maxRice = FULL_CHROMA && statistic !== 0 ? MAX_RICE : 4;
  let rice = FULL_CHROMA && statistic !== 0 ? i32(load<u8>(statistic)) >> 2 : 0;
  let sum = 0;
  let level = 0;
  const end = at + usize(count << 2);
  let bit = 1;
  do {
    level = 1 + i32((greater1 & bit) !== 0);
    if ((open & bit) !== 0) {
      level += i32(bit === levelsOf3);
      const remainder = readRemainder(parser, rice);
      if (FULL_CHROMA && statistic !== 0) adaptRice(statistic, remainder);
      statistic = 0;
      level += remainder;
      rice = min(rice + i32(level > 3 << rice), maxRice);
    }
    sum += level;
    const position = i32(load<u8>(positions + load<usize>(at)));
    const sign = signs >> 31;
    store<i32>(at, (origin + (position & 3) + ((position & 24) << 2)) | (((level ^ sign) - sign) << 16));
    at += 4;
    bit <<= 1;
    signs <<= 1;
  } while (at !== end);
  if (isSignHidden && (sum & 1) !== 0) store<i16>(at - 2, -level);
}

/**
 * residual_coding() (7.3.8.11), from the last position on. Lists the block's levels after its command, from the last
 * in scan order, and moves the parser's cursor past them.
 */
export function readResidual(
  parser: Parser,
  command: ResidualCommand,
  scan: Scan,
  hidesSigns: bool,
  isUntransformed: bool,
): void {
  const log2Size = i32(command.log2Size);
  const isChroma = command.cIdx !== 0;
  const prefixX = readLastPrefix(parser, Ctx.LastXPrefix, isChroma, log2Size);
  const prefixY = readLastPrefix(parser, Ctx.LastYPrefix, isChroma, log2Size);
  const codedX = addLastSuffix(prefixX);
  const codedY = addLastSuffix(prefixY);
  const lastX = scan === Scan.Vertical ? codedY : codedX;
  const lastY = scan === Scan.Vertical ? codedX : codedY;
  const subBlocks = subBlockScan(log2Size, scan);
  const positions = SCANS_4X4 + usize(scan << 4);
  const lastSubBlock = indexInScan(subBlocks, ((lastY >> 2) << 3) | (lastX >> 2));

  const isFlat = isUntransformed && parser.sps.uses(RangeTools.TransformSkipContext);
  const significance =
    parser.contextVariables + usize(Ctx.Significant + (isFlat ? 42 + i32(isChroma) : isChroma ? 27 : 0));
  let sizeOffset = isChroma ? 12 : 21;
  if (log2Size === 3) sizeOffset = isChroma || scan === Scan.Diagonal ? 9 : 15;
  const riceType = (isChroma ? 0 : 2) + i32(isUntransformed);
  const adaptsRice = parser.sps.uses(RangeTools.PersistentRiceAdaptation);
  const statistic = adaptsRice ? parser.contextVariables + usize(Ctx.RiceStatistics + riceType) : 0;

  let coded: u64 = 0;
  let greater1 = 0;
  let columns = 0;
  let rows = 0;
  let at = command.coefficients;
  for (let i = lastSubBlock; i >= 0; i--) {
    const subBlock = i32(load<u8>(subBlocks + usize(i)));
    const xS = subBlock & 7;
    const beyond = i32((coded >> u64(subBlock)) >> 1);
    const prevCsbf = (xS < 7 ? beyond & 1 : 0) | ((beyond >> 6) & 2);
    const isInner = i > 0 && i < lastSubBlock;
    if (isInner && !readBinFlag(parser, Ctx.CodedSubBlock + 2 * i32(isChroma) + i32(prevCsbf !== 0))) continue;
    coded |= u64(1) << u64(subBlock);

    let end = at;
    let first = 15;
    if (i === lastSubBlock) {
      first = indexInScan(positions, ((lastY & 3) << 3) | (lastX & 3));
      store<i32>(end, first--);
      end += 4;
    }
    const pattern = isFlat
      ? FLAT_PATTERN
      : SIGNIFICANCE_PATTERNS + usize((scan * 5 + (log2Size === 2 ? PATTERN_4X4 : prevCsbf)) << 4);
    const contexts = significance + usize(isFlat || log2Size === 2 ? 0 : sizeOffset + (i > 0 && !isChroma ? 3 : 0));
    if (first > 0) end = readSignificance(end, contexts, pattern, first);
    if (first >= 0) {
      store<i32>(end, 0);
      const context = select<usize>(significance, contexts + usize(load<u8>(pattern)), i === 0);
      end += isInner && end === at ? 4 : usize(readBinWith(context) << 2);
    }
    if (end === at) continue;

    const count = i32(end - at) >> 2;
    const ctxSet = (i > 0 && !isChroma ? 2 : 0) + i32(greater1 !== 0);
    greater1 = readGreater1(
      parser.contextVariables + usize(Ctx.Greater1 + (isChroma ? 16 : 0) + 4 * ctxSet),
      min(count, 8),
    );
    const greater2 = greater1 !== 0 ? readBin(parser, Ctx.Greater2 + (isChroma ? 4 : 0) + ctxSet) : 0;
    const isSignHidden = hidesSigns && load<i32>(at) - load<i32>(end - 4) > 3;
    readValues(
      parser,
      at,
      count,
      greater1,
      greater2,
      isSignHidden,
      positions,
      (xS << 2) | ((subBlock >> 3) << 7),
      statistic,
    );
    columns = max(columns, xS);
    rows = max(rows, subBlock >> 3);
    at = end;
  }
  command.count = u16((at - command.coefficients) >> 2);
  command.columns = u8(4 * columns + 4);
  command.rows = u8(4 * rows + 4);
  parser.cursor = at;
}
