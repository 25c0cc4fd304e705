// Puts the time stamps of a recording on one rising timeline, across wraps, splices and damage.

/** A picture's times by the recording's own clock. */
export interface Stamps {
  shown: number;
  /** Absent where it is the same, or was left out. */
  decoded?: number;
  /** The container says that its clock may jump here. */
  isSplice?: boolean;
}

export interface Clock {
  /** Ticks in a second. */
  rate: number;
  /** The count at which it starts again from 0. */
  wrap: number;
}

/** Where a picture lies on the timeline, in ticks from when the first is shown, and what placing the next one takes. */
export interface Moment {
  stamps: Stamps;
  shown: number;
  decoded: number;
  /** The latest that any picture so far is shown. */
  latest: number;
  frameTicks: number;
  /** Whether the recording has stated decoding times, which never go back. */
  hasDecodingTimes: boolean;
  /** After a jump, the moment before it: one damaged stamp must not move all that follow. */
  beforeJump?: Moment;
}

/** A longer gap is closed, as FFmpeg does. */
export const MAX_GAP_SECONDS = 10;
/** Pictures are not reordered further than this, and an announced splice keeps no longer gap. */
const SHORT_SECONDS = 1;
const USUAL_FRAME_RATE = 25;

function between({ wrap }: Clock, earlier: number, later: number): number {
  return ((later - earlier + 1.5 * wrap) % wrap) - wrap / 2;
}

function decodingStamp({ shown, decoded = shown }: Stamps): number {
  return decoded;
}

/** Places a picture as if the clock had run steadily since an earlier one. */
export function placeSteadily(clock: Clock, last: Moment, stamps: Stamps): Moment {
  const decoded = last.decoded + between(clock, decodingStamp(last.stamps), decodingStamp(stamps));
  const shown = decoded + between(clock, decodingStamp(stamps), stamps.shown);
  const hasDecodingTimes = last.hasDecodingTimes || stamps.decoded !== undefined;
  return {
    stamps,
    shown,
    decoded,
    latest: Math.max(last.latest, shown),
    frameTicks: last.frameTicks,
    hasDecodingTimes,
  };
}

function placeFirst(clock: Clock, stamps: Stamps): Moment {
  const decoded = between(clock, stamps.shown, decodingStamp(stamps));
  const frameTicks = clock.rate / USUAL_FRAME_RATE;
  return { stamps, shown: 0, decoded, latest: 0, frameTicks, hasDecodingTimes: stamps.decoded !== undefined };
}

/** Undefined when the clock has jumped. */
function placeNext(clock: Clock, last: Moment, stamps: Stamps, isKey: () => boolean): Moment | undefined {
  const moment = placeSteadily(clock, last, stamps);
  const step = moment.decoded - last.decoded;
  if (step > clock.rate * (stamps.isSplice ? SHORT_SECONDS : MAX_GAP_SECONDS)) return undefined;
  if (step < 0 && (moment.hasDecodingTimes || stamps.isSplice || -step > clock.rate * SHORT_SECONDS || isKey()))
    return undefined;
  const isFirstStep = last.latest === 0 && last.shown === 0;
  if (step !== 0 && (isFirstStep || Math.abs(step) < last.frameTicks)) moment.frameTicks = Math.abs(step);
  // The shortest step of a rounded clock is a little short of a frame, and a longer one may be a lost picture.
  else if (step > 0 && step < 1.5 * last.frameTicks) moment.frameTicks = step;
  return moment;
}

/** `isKey` says whether the picture starts a sequence, and so cannot be shown before those ahead of it. */
export function place(clock: Clock, last: Moment | undefined, stamps: Stamps, isKey: () => boolean): Moment {
  if (!last) return placeFirst(clock, stamps);
  const next =
    placeNext(clock, last, stamps, isKey) ?? (last.beforeJump && placeNext(clock, last.beforeJump, stamps, isKey));
  if (next) return next;
  const delay = between(clock, decodingStamp(stamps), stamps.shown);
  const usableDelay = delay > 0 && delay < clock.rate * MAX_GAP_SECONDS ? delay : 0;
  const shown = Math.max(last.latest, last.decoded + usableDelay) + last.frameTicks;
  const beforeJump = { ...last, beforeJump: undefined };
  return { ...last, stamps, shown, decoded: shown - delay, latest: shown, beforeJump };
}
