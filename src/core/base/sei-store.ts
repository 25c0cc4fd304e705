// Keeps each picture's SEI messages for the caller, in `seiBytes` at the end of what the codec keeps with the picture.
import { SeiMessage } from "../abi/decoder";
import { HAS_DISPLAY } from "../abi/limits";
import { PictureFlags } from "../abi/picture";
import { activeLimits } from "./arena";
import { waitingSei } from "./decoder-state";
import { Picture } from "./picture";

/** The prefix messages that wait for the next picture. */
let waitingBytes: i32 = 0;
let isWaitingLost: bool = false;
/** The picture that a suffix message belongs to. */
let owner: Picture | null = null;

function messagesOf(picture: Picture): usize {
  return picture.overlay - usize(activeLimits().seiRoom);
}

function messageBytes(size: i32): i32 {
  return offsetof<SeiMessage>() + ((size + 3) & ~3);
}

/** Writes a message after the `used` bytes of `list`. Returns the bytes that it takes, or 0 if there is no room. */
function append(list: usize, used: i32, type: i32, payload: usize, size: i32): i32 {
  if (messageBytes(size) > activeLimits().seiRoom - used) return 0;
  const message = changetype<SeiMessage>(list + usize(used));
  message.type = type;
  message.size = size;
  memory.copy(message.payload, payload, usize(size));
  return messageBytes(size);
}

export function keepSeiMessage(type: i32, payload: usize, size: i32, isPrefix: bool): void {
  if (activeLimits().seiRoom === 0) return;
  const picture = owner;
  if (isPrefix) {
    const bytes = append(waitingSei(), waitingBytes, type, payload, size);
    waitingBytes += bytes;
    if (bytes === 0) isWaitingLost = true;
  } else if (picture !== null) {
    const bytes = append(messagesOf(picture), picture.seiBytes, type, payload, size);
    picture.seiBytes += bytes;
    if (bytes === 0) picture.flags |= PictureFlags.SeiLost;
  }
}

/** Passes on whether a slice is done with. */
export function afterSlice(isDone: bool): bool {
  if (isDone) dropWaitingSei();
  return isDone;
}

/** After each slice. What still waits came with a picture that is skipped, or between a picture's slices. */
export function dropWaitingSei(): void {
  if (!HAS_DISPLAY) return;
  waitingBytes = 0;
  isWaitingLost = false;
}

/** For a picture that is skipped, and when the pool is cut anew. */
export function disownSei(): void {
  if (HAS_DISPLAY) owner = null;
}

/** Gives the messages that wait to a picture that starts, and whose flags are set. */
export function attachSei(picture: Picture): void {
  if (!HAS_DISPLAY) return;
  memory.copy(messagesOf(picture), waitingSei(), usize(waitingBytes));
  picture.seiBytes = waitingBytes;
  if (isWaitingLost) picture.flags |= PictureFlags.SeiLost;
  owner = picture;
}

export function seiMessageAt(picture: Picture, index: i32): SeiMessage | null {
  for (let at = 0; at < picture.seiBytes; index--) {
    const message = changetype<SeiMessage>(messagesOf(picture) + usize(at));
    if (index === 0) return message;
    at += messageBytes(message.size);
  }
  return null;
}
