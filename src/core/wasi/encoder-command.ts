// A video encoder as a command: Y4M on standard input, an Annex B stream on standard output.

import {
  thimble_close,
  thimble_encode,
  thimble_encode_row,
  thimble_frame,
  thimble_open,
  thimble_output,
} from "../abi/exports/encoder";
import { errorText } from "../base/errors";
import { requestedLimits } from "../base/limits";
import { CodecRules, codecHas, maxQp } from "../encode/codec";
import {
  MAX_BITRATE,
  MAX_REFRESH_PERIOD,
  MIN_REFRESH_PERIOD,
  MIN_SLICE_BYTES,
  requestedSettings,
} from "../encode/settings";
import { MAX_LAYERS, report, rowSource, takesRows } from "../encode/state";
import { applyAreas, isAreaFlag, takeArea } from "./area-arguments";
import { nextArgument, nextInteger, textEquals } from "./arguments";
import { chooseRowSupply, frameBytes, RowSupply, supplyRow } from "./row-input";
import { Exit, exitWith, warn, writeFully } from "./stdio";
import { hasBands, readSamples, readY4mHeader, startY4mFrame } from "./y4m-input";

/** Fewer coarsened CTUs than one in so many are not worth a word. */
const NOTICED_ONE_IN: i32 = 10;

let framesWanted: i32 = i32.MAX_VALUE;
/** Stands above what the Y4M header says, unless it is negative. */
let chromaLocation: i32 = -1;

/** The place of the next argument among `choices`, which are parted by `|`. */
function nextChoice(flag: usize, choices: usize): i32 {
  const word = nextArgument();
  let index = 0;
  for (let at = choices; word !== 0 && load<u8>(at) !== 0; index++) {
    let letter = word;
    let isSame = true;
    for (; load<u8>(at) !== 0 && load<u8>(at) !== 0x7c; at++) isSame = isSame && load<u8>(at) === load<u8>(letter++);
    if (isSame && load<u8>(letter) === 0) return index;
    if (load<u8>(at) !== 0) at++;
  }
  exitWith(Exit.Usage, ascii("%s takes %s"), i32(flag), i32(choices));
  return 0;
}

function refuseArgument(flag: usize): void {
  warn(ascii("unknown argument %s; there are:"), i32(flag));
  warn(ascii("  --qp N, --bitrate KBPS, --buffer KBIT, --preset P, --keyint N, --slice-bytes N, --aq, --flat-qp,"));
  warn(ascii("  --max-bitrate KBPS, --min-qp N, --max-qp N, --drop-frames, --temporal-layers N, --long-term,"));
  warn(ascii("  --refresh N, --roi X,Y,W,H,DQP, --mask X,Y,W,H,"));
  warn(ascii("  --primaries N, --transfer N, --matrix N, --chroma-location N,"));
  exitWith(
    Exit.Usage,
    ascii("  --pad P, --fill F, --hash H, --frames N%s"),
    i32(codecHas(CodecRules.HasSifPolicy) ? ascii(", --sif S") : ascii("")),
  );
}

function readArguments(): void {
  const asked = requestedSettings();
  const limits = requestedLimits();
  let hasQp = false;
  for (let flag = nextArgument(); flag !== 0; flag = nextArgument()) {
    if (textEquals(flag, ascii("--qp"))) {
      asked.qp = nextInteger(flag, 0, maxQp);
      hasQp = true;
    } else if (textEquals(flag, ascii("--bitrate"))) asked.bitrate = nextInteger(flag, 1, MAX_BITRATE);
    else if (textEquals(flag, ascii("--buffer"))) asked.bufferSize = nextInteger(flag, 1, MAX_BITRATE);
    else if (textEquals(flag, ascii("--preset"))) asked.preset = nextChoice(flag, ascii("fast|balanced|best|realtime"));
    else if (textEquals(flag, ascii("--keyint"))) asked.keyInterval = nextInteger(flag, 0, i32.MAX_VALUE);
    else if (textEquals(flag, ascii("--slice-bytes"))) asked.sliceBytes = nextInteger(flag, MIN_SLICE_BYTES, 1 << 30);
    else if (textEquals(flag, ascii("--max-bitrate"))) asked.maxBitrate = nextInteger(flag, 1, MAX_BITRATE);
    else if (textEquals(flag, ascii("--min-qp"))) asked.minQp = nextInteger(flag, 0, maxQp);
    else if (textEquals(flag, ascii("--max-qp"))) asked.maxQp = nextInteger(flag, 1, maxQp);
    else if (textEquals(flag, ascii("--drop-frames"))) asked.dropFrames = 1;
    else if (textEquals(flag, ascii("--temporal-layers"))) asked.temporalLayers = nextInteger(flag, 1, MAX_LAYERS);
    else if (textEquals(flag, ascii("--long-term"))) asked.longTerm = 1;
    else if (textEquals(flag, ascii("--refresh")))
      asked.refreshPeriod = nextInteger(flag, MIN_REFRESH_PERIOD, MAX_REFRESH_PERIOD);
    else if (isAreaFlag(flag)) takeArea(flag, false);
    else if (textEquals(flag, ascii("--aq"))) asked.adaptiveQp = 1;
    else if (textEquals(flag, ascii("--flat-qp"))) asked.flatQp = 1;
    else if (textEquals(flag, ascii("--hash"))) asked.hash = nextChoice(flag, ascii("none|md5|crc|checksum"));
    else if (textEquals(flag, ascii("--frames"))) framesWanted = nextInteger(flag, 1, i32.MAX_VALUE);
    else if (textEquals(flag, ascii("--primaries"))) asked.colourPrimaries = nextInteger(flag, 0, 255);
    else if (textEquals(flag, ascii("--transfer"))) asked.transfer = nextInteger(flag, 0, 255);
    else if (textEquals(flag, ascii("--matrix"))) asked.matrix = nextInteger(flag, 0, 255);
    else if (textEquals(flag, ascii("--chroma-location"))) chromaLocation = nextInteger(flag, 0, 5);
    else if (textEquals(flag, ascii("--pad"))) limits.padding = nextChoice(flag, ascii("min|pow2|ctu"));
    else if (textEquals(flag, ascii("--fill"))) limits.fill = nextChoice(flag, ascii("replicate|constant|wrap"));
    else if (codecHas(CodecRules.HasSifPolicy) && textEquals(flag, ascii("--sif")))
      limits.sifPolicy = nextChoice(flag, ascii("free|strict|producer|off"));
    else refuseArgument(flag);
  }
  if (hasQp && asked.bitrate > 0) exitWith(Exit.Usage, ascii("give --qp or --bitrate, not both"));
  if (asked.bufferSize > 0 && asked.linkRate === 0)
    exitWith(Exit.Usage, ascii("--buffer needs --bitrate or --max-bitrate"));
}

function check(status: i32): i32 {
  if (status < 0) exitWith(Exit.BadInput, ascii("%s"), i32(errorText()));
  return status;
}

function codeRows(supply: RowSupply, number: i32): void {
  for (let row = 0; row < rowSource().rows; row++) {
    supplyRow(supply, row, number);
    writeFully(thimble_output(), check(thimble_encode_row(row, 0)));
  }
}

function codeFrame(number: i32): void {
  readSamples(thimble_frame(), frameBytes(), 0, number);
  writeFully(thimble_output(), check(thimble_encode(0)));
}

export function _start(): void {
  readArguments();
  if (requestedLimits().area === 0)
    exitWith(Exit.Usage, ascii("this module has no limits: make one with thimble build"));
  readY4mHeader(requestedSettings());
  if (chromaLocation >= 0) requestedSettings().chromaLocation = chromaLocation;
  check(thimble_open());
  check(applyAreas());
  const hasRows = takesRows() || hasBands;
  const supply = hasRows ? chooseRowSupply() : RowSupply.Bands;
  let frames = 0;
  let hasWarned = false;
  while (frames < framesWanted && startY4mFrame(frames + 1)) {
    if (ROWS || hasRows) codeRows(supply, ++frames);
    else codeFrame(++frames);
    if (hasWarned || report().coarsenedCtus * NOTICED_ONE_IN <= report().ctus) continue;
    warn(
      ascii("the slice cap costs quality: frame %d has %d of its %d CTUs coarsened"),
      frames,
      report().coarsenedCtus,
      report().ctus,
    );
    hasWarned = true;
  }
  thimble_close();
  if (frames === 0) exitWith(Exit.BadInput, ascii("the input has no frames"));
}
