import { PictureHash, Preset, Settings } from "../abi/encoder";
import { Status } from "../abi/status";
import { fail } from "../base/errors";
import { deviceLimits } from "../base/limits";
import { isFirstUse, REQUESTED_SETTINGS } from "../base/low-memory";
import { MAX_LAYERS } from "./state";

export const MAX_BITRATE: i32 = 800000;
/** A slice header and the cheapest CTU fit in this. */
export const MIN_SLICE_BYTES: i32 = 100;

export const MIN_REFRESH_PERIOD: i32 = 2;
export const MAX_REFRESH_PERIOD: i32 = 1024;

/** The record that the caller fills in before it opens the encoder. It starts with the defaults. */
export function requestedSettings(): Settings {
  const settings = changetype<Settings>(REQUESTED_SETTINGS);
  if (!isFirstUse(REQUESTED_SETTINGS, offsetof<Settings>())) return settings;
  settings.setDefaults();
  if (deviceLimits().width !== 0) settings.preset = deviceLimits().preset;
  return settings;
}

function isWithin(value: i32, low: i32, high: i32, name: usize): bool {
  if (value >= low && value <= high) return true;
  return fail(Status.Misuse, ascii("%s is %d, and must be from %d to %d"), i32(name), value, low, high);
}

export function checkRate(qp: i32, maxQp: i32, bitrate: i32, maxBitrate: i32, bufferSize: i32): bool {
  return (
    isWithin(qp, 0, maxQp, ascii("the QP")) &&
    isWithin(bitrate, 0, MAX_BITRATE, ascii("the bit rate")) &&
    isWithin(maxBitrate, 0, MAX_BITRATE, ascii("the highest bit rate")) &&
    isWithin(bufferSize, 0, MAX_BITRATE, ascii("the buffer size")) &&
    (min(bitrate, maxBitrate) === 0 || fail(Status.Misuse, ascii("give a bit rate or a highest bit rate, not both")))
  );
}

function checkControls(settings: Settings, maxQp: i32): bool {
  const usesReferences = settings.temporalLayers > 1 || settings.longTerm !== 0;
  if (usesReferences && settings.keyInterval === 1)
    return fail(Status.Misuse, ascii("key frames alone have no temporal layers or long-term pictures"));
  return (
    isWithin(settings.maxQp, 0, maxQp, ascii("the highest QP")) &&
    isWithin(settings.minQp, 0, settings.maxQp > 0 ? settings.maxQp : maxQp, ascii("the lowest QP")) &&
    isWithin(settings.temporalLayers, 0, MAX_LAYERS, ascii("the number of temporal layers"))
  );
}

/** The clean part is that of the picture just before, so no other may be predicted from. */
function checkRefresh(settings: Settings): bool {
  if (settings.refreshPeriod === 0) return true;
  const pattern = ascii("intra refresh cannot go with %s");
  if (settings.temporalLayers > 1) return fail(Status.Unsupported, pattern, i32(ascii("temporal layers")));
  if (settings.longTerm !== 0) return fail(Status.Unsupported, pattern, i32(ascii("long-term pictures")));
  if (settings.keyInterval === 1) return fail(Status.Misuse, pattern, i32(ascii("key frames alone")));
  return isWithin(settings.refreshPeriod, MIN_REFRESH_PERIOD, MAX_REFRESH_PERIOD, ascii("the refresh period"));
}

function checkFormat(settings: Settings): bool {
  const width = settings.width;
  const height = settings.height;
  if (!isWithin(width, 1, 65535, ascii("the width")) || !isWithin(height, 1, 65535, ascii("the height"))) return false;
  if (((width | height) & 1) !== 0) {
    const pattern = ascii(
      "the picture is %dx%d, and 4:2:0 cannot have an odd width or height: crop or scale it to %dx%d",
    );
    return fail(Status.Unsupported, pattern, width, height, max(width & ~1, 2), max(height & ~1, 2));
  }
  if (settings.bitDepth >= 8 && settings.bitDepth <= 10) return true;
  return fail(Status.Unsupported, ascii("the samples have %d bits, and the encoder takes 8 to 10"), settings.bitDepth);
}

function checkPreset(preset: Preset): bool {
  if (!isWithin(preset, Preset.Fast, Preset.Realtime, ascii("the preset"))) return false;
  const isLeftOut =
    preset === Preset.Best
      ? WITHOUT_BEST
      : preset === Preset.Balanced
        ? WITHOUT_BALANCED
        : preset === Preset.Fast && WITHOUT_FAST;
  if (!isLeftOut) return true;
  const slowest = WITHOUT_FAST ? ascii("realtime") : WITHOUT_BALANCED ? ascii("fast") : ascii("balanced");
  return fail(
    Status.Unsupported,
    ascii("this build has no preset slower than %s: see encoder.slowestPreset in its profile"),
    i32(slowest),
  );
}

export function checkSettings(settings: Settings, maxQp: i32): bool {
  return (
    checkFormat(settings) &&
    checkRate(settings.qp, maxQp, settings.bitrate, settings.maxBitrate, settings.bufferSize) &&
    checkControls(settings, maxQp) &&
    checkRefresh(settings) &&
    isWithin(settings.timeScale, 1, i32.MAX_VALUE, ascii("the frame rate's numerator")) &&
    isWithin(settings.ticksPerPicture, 1, i32.MAX_VALUE, ascii("the frame rate's denominator")) &&
    checkPreset(settings.preset) &&
    isWithin(settings.keyInterval, 0, i32.MAX_VALUE, ascii("the key interval")) &&
    (settings.sliceBytes === 0 || isWithin(settings.sliceBytes, MIN_SLICE_BYTES, 1 << 30, ascii("the slice size"))) &&
    isWithin(settings.hash, PictureHash.None, PictureHash.Checksum, ascii("the hash type")) &&
    isWithin(settings.colourPrimaries | settings.transfer | settings.matrix, 0, 255, ascii("a colour code point")) &&
    isWithin(settings.chromaLocation, 0, 5, ascii("the chroma location")) &&
    isWithin(settings.sampleAspectWidth | settings.sampleAspectHeight, 0, 65535, ascii("a side of the sample aspect"))
  );
}
