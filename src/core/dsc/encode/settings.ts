// From what the caller asks for to a picture's description and its PPS.

import { DscDescription, DscSettings, Packing } from "../../abi/dsc";
import { Status } from "../../abi/status";
import { activeLimits } from "../../base/arena";
import { fail } from "../../base/errors";
import { Format } from "../kernels/format";
import { containerHeight, containerWidth, halvesPixels, LAST_PACKING } from "../packing/packing";
import { checkDepths, checkPps, checkSize, LEAST_RATE, MOST_RATE } from "../syntax/check-pps";
import { describePicture } from "../syntax/description";
import {
  ceilDivide,
  componentDepth,
  componentsOf,
  containerShift,
  Field,
  GROUP_PIXELS,
  PPS_BYTES,
  writeField,
} from "../syntax/pps";
import { budgetSlice, Plan, writePlan } from "./derive-pps";

/** The settings, their PPS and a `Plan`. */
export const SETTINGS_BYTES: i32 = 320;

/** Sinks commonly take 1, 2, 4 or 8 slices a line, and this gives a UHD picture four. */
const WIDEST_SLICE: i32 = 1024;
/** Rate control is unsteady when the first line is only a few groups long. */
const NARROWEST_SLICE: i32 = 48;
const USUAL_SLICE_HEIGHT: i32 = 108;

function refuse(pattern: usize, a: i32 = 0, b: i32 = 0): bool {
  return fail(Status.Unsupported, pattern, a, b, 0, 0);
}

function formatFor(settings: DscSettings): Format {
  if (settings.isRgb) return Format.Rgb;
  if (settings.chromaFormat === 3 || settings.packing !== Packing.Native) return Format.Ycbcr444;
  if (settings.chromaFormat === 1) return Format.Native420;
  return settings.isSimple422 || settings.versionMinor === 1 ? Format.Simple422 : Format.Native422;
}

function chooseRate(plan: Plan, settings: DscSettings): bool {
  const shift = containerShift(plan.format) + i32(halvesPixels(settings.packing));
  const rate = settings.rate !== 0 ? settings.rate : (5 + settings.chromaFormat) << 4;
  const least = LEAST_RATE >> shift;
  const most = min((componentsOf(plan.format) * plan.depth) << 4, MOST_RATE) >> shift;
  plan.rate = rate << shift;
  if (rate < least) return refuse(ascii("DSC needs at least %d bits per pixel in this format"), least >> 4);
  return rate <= most || refuse(ascii("DSC allows up to %d bits per pixel in this format"), most >> 4);
}

function roundUp(value: i32, multiple: i32): i32 {
  return ceilDivide(value, multiple) * multiple;
}

function usualSliceWidth(width: i32, multiple: i32): i32 {
  const limit = activeLimits().lineWidth;
  const widest = limit > 0 ? min(max(limit & -multiple, multiple), WIDEST_SLICE) : WIDEST_SLICE;
  let columns = 1;
  while (roundUp(ceilDivide(width, columns), multiple) > widest) columns *= 2;
  return max(roundUp(ceilDivide(width, columns), multiple), min(NARROWEST_SLICE, widest));
}

/** The nearest to the usual height that leaves no lines over, or else the one that leaves few. */
function usualSliceHeight(height: i32, multiple: i32): i32 {
  for (let distance = 0; distance <= USUAL_SLICE_HEIGHT / 2; distance += multiple) {
    if (height % (USUAL_SLICE_HEIGHT + distance) === 0) return USUAL_SLICE_HEIGHT + distance;
    if (height % (USUAL_SLICE_HEIGHT - distance) === 0) return USUAL_SLICE_HEIGHT - distance;
  }
  return roundUp(ceilDivide(height, max(height / USUAL_SLICE_HEIGHT, 1)), multiple);
}

/** Rate control needs room, so the slice of a very small picture grows past its edges. */
function chooseSlices(plan: Plan, settings: DscSettings, width: i32, height: i32): bool {
  const widthStep = 1 + i32(plan.format >= Format.Simple422);
  const heightStep = 1 + i32(plan.format === Format.Native420);
  plan.sliceWidth = settings.sliceWidth !== 0 ? settings.sliceWidth : usualSliceWidth(width, widthStep);
  plan.sliceHeight = settings.sliceHeight !== 0 ? settings.sliceHeight : usualSliceHeight(height, heightStep);
  if (!checkSize(ascii("slice"), plan.sliceWidth, plan.sliceHeight, plan.format)) return false;
  while (!budgetSlice(plan)) {
    if (settings.sliceWidth === 0 && plan.width % GROUP_PIXELS !== 0) plan.sliceWidth += widthStep;
    else if (settings.sliceHeight === 0 && plan.sliceHeight < 0x4000) plan.sliceHeight += heightStep;
    else {
      const pattern = ascii(
        "slices of %dx%d are too small at this rate: a group must have 16 bits, and may repay up to 32",
      );
      return refuse(pattern, plan.sliceWidth, plan.sliceHeight);
    }
  }
  return true;
}

function lineDepthFor(plan: Plan, settings: DscSettings): i32 {
  if (settings.lineDepth !== 0) return settings.lineDepth;
  const limit = activeLimits().dscLineDepth;
  return min(componentDepth(plan.format, plan.depth, 1), limit > 0 ? limit : 16);
}

function derivePps(pps: usize, settings: DscSettings): bool {
  const plan = changetype<Plan>(settings.pps + PPS_BYTES);
  plan.format = formatFor(settings);
  plan.depth = settings.depth;
  plan.minor = settings.versionMinor === 1 ? 1 : 2;
  const width = containerWidth(settings.packing, settings.width);
  const height = containerHeight(settings.packing, settings.height);
  const lineDepth = lineDepthFor(plan, settings);
  if (!checkDepths(plan.minor, plan.depth, lineDepth) || !checkSize(ascii("picture"), width, height, plan.format))
    return false;
  if (!chooseRate(plan, settings) || !chooseSlices(plan, settings, width, height)) return false;

  memory.fill(pps, 0, PPS_BYTES);
  writeField(pps, Field.dsc_version_major, 1);
  writeField(pps, Field.dsc_version_minor, plan.minor);
  writeField(pps, Field.bits_per_component, plan.depth);
  writeField(pps, Field.linebuf_depth, lineDepth);
  writeField(pps, Field.block_pred_enable, i32(settings.noBlockPrediction === 0));
  writeField(pps, Field.convert_rgb, i32(plan.format === Format.Rgb));
  writeField(pps, Field.simple_422, i32(plan.format === Format.Simple422));
  writeField(pps, Field.native_422, i32(plan.format === Format.Native422));
  writeField(pps, Field.native_420, i32(plan.format === Format.Native420));
  writeField(pps, Field.vbr_enable, i32(settings.isVariableRate !== 0));
  writeField(pps, Field.pic_width, width);
  writeField(pps, Field.pic_height, height);
  return writePlan(pps, plan);
}

function checkSource(settings: DscSettings): bool {
  if (u32(settings.chromaFormat - 1) > 2 || (settings.isRgb !== 0 && settings.chromaFormat !== 3)) {
    return refuse(ascii("DSC takes RGB, and YCbCr in 4:4:4, 4:2:2 and 4:2:0"));
  }
  if (u32(settings.packing) > u32(LAST_PACKING)) return refuse(ascii("there is no packing %d"), settings.packing);
  if (settings.packing === Packing.Native || settings.chromaFormat === 1) return true;
  return refuse(ascii("a packing is for 4:2:0 pictures only"));
}

function nameOfSamples(isRgb: i32, chromaFormat: i32): i32 {
  if (chromaFormat === 3) return i32(isRgb ? ascii("RGB") : ascii("4:4:4"));
  return i32(chromaFormat === 2 ? ascii("4:2:2") : ascii("4:2:0"));
}

function checkMatch(picture: DscDescription, settings: DscSettings): bool {
  if (picture.width !== settings.width || picture.height !== settings.height) {
    const pattern = ascii("the PPS is for a picture of %dx%d, and the source is %dx%d");
    return fail(Status.Unsupported, pattern, picture.width, picture.height, settings.width, settings.height);
  }
  const coded = nameOfSamples(picture.isRgb, picture.chromaFormat);
  const given = nameOfSamples(settings.isRgb, settings.chromaFormat);
  if (coded === given && picture.depth === settings.depth) return true;
  const pattern = ascii("the PPS is for %d-bit %s, and the source is %d-bit %s");
  return fail(Status.Unsupported, pattern, picture.depth, coded, settings.depth, given);
}

export function applySettings(picture: DscDescription, settings: DscSettings): bool {
  if (!checkSource(settings)) return false;
  if (settings.hasPps) memory.copy(picture.pps, settings.pps, PPS_BYTES);
  else if (!derivePps(picture.pps, settings)) return false;
  return (
    checkPps(picture.pps) &&
    describePicture(picture, settings.packing, settings.width, settings.height) &&
    checkMatch(picture, settings)
  );
}
