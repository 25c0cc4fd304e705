// Fits the settings to the device's limits, or says why they do not fit.

import { Settings } from "../abi/encoder";
import { Limits } from "../abi/limits";
import { Status } from "../abi/status";
import { activeLimits, measureLineBuffers } from "../base/arena";
import { fail, takeError } from "../base/errors";
import { ceilShift, toCacheLines } from "../base/math";
import { checkPictureSize } from "../base/sequence";
import { MAX_LOG2_CTU } from "./block";
import { codedLength } from "./border";
import { CodecRules, codecHas, maxQp, motionBytes, preferredReferences } from "./codec";
import { carveInPlace, inPlaceRange, worksInPlace } from "./in-place";
import { MIN_LOG2_CTU } from "./memory";
import { encoderMemory, LONG_TERM_PICTURES, Partition, plan, sequence, settings, takesRows } from "./state";

/** What the Main profiles of H.265 demand of a tile column, in luma samples (A.3.2). */
const MIN_TILE_WIDTH: i32 = 256;
/** MaxTileCols of the highest levels. */
export const MAX_TILES: i32 = 20;
/** Room for the parameter sets, headers and hashes of a picture too small to outweigh them. */
const SPARE_OUTPUT_BYTES: i32 = 4096;
const DEFAULT_SEARCH_RANGE: i32 = 512;
/** Quarter-sample vectors and their differences then fit 16 bits. */
const MAX_SEARCH_RANGE: i32 = 2048;

function referencesFor(asked: Settings, limits: Limits): i32 {
  if (asked.keyInterval === 1) return 0;
  const preferred = asked.refreshPeriod > 0 ? 1 : preferredReferences(asked.preset);
  return limits.references > 0 ? min(limits.references, preferred) : preferred;
}

function longTermPicturesFor(asked: Settings): i32 {
  return asked.longTerm !== 0 ? LONG_TERM_PICTURES : 0;
}

/** Layers keep one picture of each but the highest. A long-term background takes the place of one reference. */
function shortTermPicturesFor(asked: Settings, references: i32): i32 {
  if (asked.temporalLayers > 1) return asked.temporalLayers - 1;
  return asked.longTerm !== 0 ? max(references - 1, 1) : references;
}

/** Half of the raw picture is as much as the levels allow. Only the lowest QPs and the highest rates need more. */
function outputBytesFor(asked: Settings, rawBytes: i32): i32 {
  const isLavish = asked.bitrate > 0 ? f32(asked.bitrate) * 125 * 4 > f32(rawBytes) * asked.frameRate : asked.qp < 20;
  return (isLavish ? rawBytes : rawBytes / 2) + SPARE_OUTPUT_BYTES;
}

/** Sets the sizes among `limits` to the smallest that take `asked` at full quality. */
export function fitLimits(asked: Settings, limits: Limits): void {
  const width = codedLength(asked.width, MAX_LOG2_CTU, limits.padding);
  const height = codedLength(asked.height, MAX_LOG2_CTU, limits.padding);
  if (!checkPictureSize(width, height)) return;
  limits.width = limits.lineWidth = width;
  limits.height = height;
  limits.area = width * height;
  limits.bitDepth = asked.bitDepth;
  limits.chromaFormat = 1;
  limits.pictures = shortTermPicturesFor(asked, referencesFor(asked, limits)) + longTermPicturesFor(asked) + 1;
  limits.nalBytes = outputBytesFor(asked, ((limits.area * 3) / 16) * asked.bitDepth);
}

function overLimit(pattern: usize, a: i32, b: i32, c: i32 = 0, d: i32 = 0): bool {
  return fail(Status.OverLimit, pattern, a, b, c, d);
}

function planSize(limits: Limits, log2CtuSize: i32): bool {
  const coded = sequence();
  const width = codedLength(settings().width, log2CtuSize, limits.padding);
  const height = codedLength(settings().height, log2CtuSize, limits.padding);
  if (!checkPictureSize(width, height)) return false;
  coded.codedWidth = width;
  coded.codedHeight = height;
  coded.ctuSize = 1 << log2CtuSize;
  plan().log2CtuSize = log2CtuSize;
  plan().columns = ceilShift(width, log2CtuSize);
  plan().rows = ceilShift(height, log2CtuSize);
  if (width <= limits.width && height <= limits.height && width * height <= limits.area) return true;
  const pattern = ascii("the coded pictures are %dx%d, and the limit is %dx%d");
  return overLimit(pattern, width, height, limits.width, limits.area / max(limits.width, 1));
}

function planTiles(limits: Limits): bool {
  const lineWidth = limits.lineWidth;
  const width = sequence().codedWidth;
  const log2CtuSize = plan().log2CtuSize;
  plan().tiles = 1;
  if (lineWidth <= 0 || width <= lineWidth) return true;
  if (lineWidth < MIN_TILE_WIDTH) {
    const pattern = ascii("the pictures are %d wide and the line buffers %d, but a tile column needs at least %d");
    return overLimit(pattern, width, lineWidth, MIN_TILE_WIDTH);
  }
  const widest = lineWidth >> log2CtuSize;
  const tiles = (plan().columns + widest - 1) / widest;
  plan().tiles = tiles;
  if (tiles <= MAX_TILES && (plan().columns / tiles) << log2CtuSize >= MIN_TILE_WIDTH) return true;
  const pattern = ascii(
    "pictures %d wide cannot be cut into at most %d tile columns from %d wide to the line buffers' %d",
  );
  return overLimit(pattern, width, MAX_TILES, MIN_TILE_WIDTH, lineWidth);
}

/** Takes the largest CTU with which the padded picture and its tiles fit. */
function planCtus(limits: Limits): bool {
  if (planSize(limits, MAX_LOG2_CTU) && planTiles(limits)) return true;
  takeError();
  return planSize(limits, MIN_LOG2_CTU) && planTiles(limits);
}

function planPictures(limits: Limits): bool {
  const asked = settings();
  const coded = sequence();
  const planned = plan();
  const pool = encoderMemory().pool;
  const motion = motionBytes(coded.codedWidth, coded.codedHeight, coded.codedWidth * coded.codedHeight);
  const longTerm = longTermPicturesFor(asked);
  pool.count = 0;
  pool.carve(coded, motion);
  planned.layers = max(asked.temporalLayers, 1);
  planned.hasFixedLists = planned.layers === 1 && longTerm === 0;
  planned.isInPlace = worksInPlace(limits) && planned.hasFixedLists && asked.keyInterval !== 1;
  // Tiles need two pictures, which those smaller than the largest may have room for.
  if (planned.tiles > 1 && pool.count > 1) planned.isInPlace = false;
  if (planned.isInPlace) carveInPlace(motion);
  let references = referencesFor(asked, limits);
  while (references > 1 && shortTermPicturesFor(asked, references) + longTerm >= pool.count && planned.layers === 1)
    references--;
  planned.shortTermPictures = shortTermPicturesFor(asked, references);
  planned.keptPictures = planned.shortTermPictures + longTerm;
  planned.references = min(references, planned.shortTermPictures + min(longTerm, 1));
  planned.verticalRange = planned.isInPlace ? inPlaceRange(limits) : i32.MAX_VALUE;
  coded.pictures = planned.keptPictures + 1;
  if (coded.pictures <= pool.count) {
    const state = encoderMemory();
    state.spare = pool.at(coded.pictures - 1).motion + usize(toCacheLines(motion));
    state.spareBytes = pool.samples + usize(pool.bytes) - state.spare;
    return true;
  }
  const purpose =
    longTerm > 0 ? ascii(" with long-term ones") : planned.layers > 1 ? ascii(" for temporal layers") : ascii("");
  return overLimit(
    ascii("the encoder keeps %d pictures%s, and there is room for %d"),
    coded.pictures,
    i32(purpose),
    pool.count,
  );
}

/** Tile columns are coded one after another, each from top to bottom. */
function checkRowOrder(limits: Limits): bool {
  if (takesRows() && limits.workers > 1)
    return fail(
      Status.Unsupported,
      ascii("a source that comes in rows is coded on one thread, not %d"),
      limits.workers,
    );
  if (plan().tiles === 1 || !(takesRows() || plan().isInPlace)) return true;
  const pattern = ascii("%s needs line buffers as wide as the pictures, which are %d wide, not %d");
  const need = takesRows() ? ascii("a source that comes in rows") : ascii("coding in one picture");
  return overLimit(pattern, i32(need), sequence().codedWidth, limits.lineWidth);
}

function describeSequence(): void {
  const asked = settings();
  const coded = sequence();
  coded.width = asked.width;
  coded.height = asked.height;
  coded.chromaFormat = 1;
  coded.lumaDepth = coded.chromaDepth = asked.bitDepth;
  coded.colourPrimaries = asked.colourPrimaries;
  coded.transfer = asked.transfer;
  coded.matrix = asked.matrix;
  coded.fullRange = i32(asked.fullRange !== 0);
  coded.chromaLocation = asked.chromaLocation;
  coded.sampleAspectWidth = asked.sampleAspectWidth;
  coded.sampleAspectHeight = asked.sampleAspectHeight;
  coded.timeScale = asked.timeScale;
  coded.ticksPerPicture = asked.ticksPerPicture;
}

/** Fills in `sequence()` and `plan()`, and cuts the pool into pictures. */
export function planSequence(): bool {
  const limits = activeLimits();
  const bitDepth = DEEP ? limits.bitDepth : min(limits.bitDepth, 8);
  if (settings().bitDepth > bitDepth) {
    return overLimit(ascii("the samples have %d bits, and the limit is %d"), settings().bitDepth, bitDepth);
  }
  const lineBytes = measureLineBuffers(limits);
  if (limits.lineBufferBytes > 0 && lineBytes > limits.lineBufferBytes) {
    return overLimit(
      ascii("the encoder needs %d bytes of line buffers, and the limit is %d"),
      lineBytes,
      limits.lineBufferBytes,
    );
  }
  describeSequence();
  if (!planCtus(limits) || !planPictures(limits) || !checkRowOrder(limits)) return false;
  const planned = plan();
  planned.hasSaoRow = encoderMemory().hasSaoRow;
  planned.searchRange = limits.searchRange > 0 ? min(limits.searchRange, MAX_SEARCH_RANGE) : DEFAULT_SEARCH_RANGE;
  planned.leastTiles = planned.tiles;
  useTiles(planned.tiles);
  return true;
}

export function useTiles(tiles: i32): void {
  const planned = plan();
  planned.tiles = tiles;
  planned.partition = Partition.Tiles;
  if (activeLimits().workers > 1 && tiles === 1 && planned.rows > 1) {
    planned.partition = settings().sliceBytes > 0 ? Partition.RowSlices : Partition.Wavefronts;
  }
}

/** Whether slices end with every CTU row. Those of H.266 cannot end anywhere else. */
export function hasRowSlices(): bool {
  return (
    plan().partition === Partition.RowSlices || (!codecHas(CodecRules.SlicesEndAnywhere) && settings().sliceBytes > 0)
  );
}

/** Whether a slice ends with a row once it is long, so that none passes `nalBytes` though no whole one is held. */
export function cutsLongSlices(): bool {
  return takesRows() && settings().sliceBytes === 0 && codecHas(CodecRules.SlicesEndAnywhere);
}

/** The most slices of a picture, but for those that the slice cap ends inside a row. */
export function forcedSlices(): i32 {
  return plan().tiles * (hasRowSlices() || cutsLongSlices() ? plan().rows : 1);
}

/** Past this a CTU's QP stays, and only its lambda rises. */
export function highestCodedQp(): i32 {
  return settings().maxQp > 0 ? settings().maxQp : maxQp;
}
