// A video decoder as a command: an Annex B stream on standard input, Y4M on standard output.

import { LayerSetChoice, RunAhead } from "../abi/decoder";
import { thimble_close, thimble_input, thimble_open, thimble_pull, thimble_release } from "../abi/exports/decoder";
import { Status } from "../abi/status";
import { decode, flushDecoder, pushInput } from "../base/decoder";
import { counters, input, options } from "../base/decoder-state";
import { errorText } from "../base/errors";
import { Picture } from "../base/picture";
import { nextArgument, nextInteger, textEquals } from "./arguments";
import { Exit, exitWith, readSome, warn } from "./stdio";
import { proc_exit } from "./wasi_snapshot_preview1";
import { writeY4mPicture } from "./y4m-output";

let picturesLeft: i32 = -1;
let verify: i32 = 0;
let keyframesOnly: i32 = 0;
let view: i32 = 0;
let alpha: i32 = 0;
let outputLayerSet: i32 = LayerSetChoice.BaseLayer;

function readLayerArgument(flag: usize): bool {
  if (textEquals(flag, ascii("--view"))) view = nextInteger(flag, 0, 30);
  else if (textEquals(flag, ascii("--alpha"))) alpha = 1;
  else if (textEquals(flag, ascii("--all-layers"))) outputLayerSet = LayerSetChoice.Fullest;
  else if (textEquals(flag, ascii("--layer-set"))) outputLayerSet = nextInteger(flag, 0, 256);
  else return false;
  return true;
}

function readArguments(): void {
  for (let flag = nextArgument(); flag !== 0; flag = nextArgument()) {
    if (textEquals(flag, ascii("--verify"))) verify = 1;
    else if (textEquals(flag, ascii("--keyframes"))) keyframesOnly = 1;
    else if (textEquals(flag, ascii("--frames"))) picturesLeft = nextInteger(flag, 1, i32.MAX_VALUE);
    else if (!(LAYERS && readLayerArgument(flag))) {
      const others = LAYERS ? ascii(", --view N, --alpha, --all-layers, --layer-set N") : ascii("");
      exitWith(
        Exit.Usage,
        ascii("unknown argument %s; there are --frames N, --keyframes%s and --verify"),
        i32(flag),
        i32(others),
      );
    }
  }
}

function readMore(): bool {
  const room = input().room();
  const count = readSome(thimble_input(), room);
  if (count > 0) pushInput(count);
  else flushDecoder();
  return count > 0;
}

function writePictures(): void {
  for (let picture = thimble_pull(); picture !== null && picturesLeft !== 0; picture = thimble_pull()) {
    writeY4mPicture(changetype<Picture>(picture));
    thimble_release(picture);
    if (picturesLeft > 0) picturesLeft--;
  }
}

export function _start(): void {
  readArguments();
  if (thimble_open() !== 0) exitWith(Exit.BadInput, ascii("%s"), i32(errorText()));
  options().verify = verify;
  options().keyframesOnly = keyframesOnly;
  // A picture beyond the last one that is asked for must not be started, since its faults would count.
  if (THREADS && picturesLeft < 0) options().runAhead = RunAhead.OfOutput;
  if (LAYERS) {
    options().views = 1 << view;
    options().alpha = alpha;
    options().outputLayerSet = outputLayerSet;
  }

  let hasError = false;
  let isEmpty = true;
  for (let status = Status.NeedInput; status !== Status.Ended && picturesLeft !== 0; ) {
    status = decode();
    if (status === Status.NeedInput && readMore()) isEmpty = false;
    if (status === Status.Output) writePictures();
    if (status >= 0) continue;
    warn(ascii("%s"), i32(errorText()));
    hasError = true;
  }
  if (isEmpty) warn(ascii("the input is empty"));
  const isChosen = LAYERS && (view > 0 || alpha !== 0 || outputLayerSet !== LayerSetChoice.BaseLayer);
  if (counters().upperLayerUnits > 0 && !isChosen)
    warn(ascii("the stream has several layers: only the base layer was decoded"));
  thimble_close();
  if (hasError || isEmpty) proc_exit(Exit.BadInput);
}
