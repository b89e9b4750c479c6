import type { Channel, Span } from "./trace.js";

/** Each role with the name that it has on a Shugart cable. */
export const CABLE_NAMES = {
  readData: "READ DATA",
  index: "INDEX",
  step: "STEP",
  writeGate: "WRITE GATE",
  writeData: "WRITE DATA",
  direction: "DIRECTION",
  track0: "TRACK 00",
  motorOn: "MOTOR ON",
  driveSelect: "DRIVE SELECT",
  side: "SIDE",
  writeProtect: "WRITE PROTECT",
} as const;

export type Role = keyof typeof CABLE_NAMES;
export const ROLES = Object.keys(CABLE_NAMES) as Role[];

/** A channel whose polarity is known. */
export interface Line {
  channel: Channel;
  activeLow: boolean;
}

/** Start and end times of pulses, in turn: a view of a channel's edges that begins at a leading one. */
export type Pulses = Float64Array;

/** The index of the first value that is at least `value`. */
export function lowerBound(sorted: ArrayLike<number>, value: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Whether the line is active once `edgeCount` edges have passed. */
function activeAfter({ channel, activeLow }: Line, edgeCount: number): boolean {
  return ((channel.firstLevel ^ (edgeCount & 1)) === 0) === activeLow;
}

/** An edge at exactly `atNs` has not yet happened. */
export function isActiveAt(line: Line, atNs: number): boolean {
  return activeAfter(line, lowerBound(line.channel.edgesNs, atNs));
}

/** The whole pulses that start inside `span`. */
export function pulsesIn(line: Line, span: Span): Pulses {
  const { edgesNs } = line.channel;
  let from = lowerBound(edgesNs, span.startNs);
  if (activeAfter(line, from)) from++;
  let to = lowerBound(edgesNs, span.endNs);
  if (activeAfter(line, to)) to += to < edgesNs.length ? 1 : -1;
  return edgesNs.subarray(from, Math.max(from, to));
}

/** For slow lines only: it makes an object for each pulse. */
export function activeSpans(line: Line, durationNs: number): Span[] {
  const { edgesNs } = line.channel;
  const spans: Span[] = [];
  for (let i = activeAfter(line, 0) ? -1 : 0; i < edgesNs.length; i += 2) {
    spans.push({ startNs: edgesNs[i] ?? 0, endNs: edgesNs[i + 1] ?? durationNs });
  }
  return spans;
}

/** Joins spans that are less than `gapNs` apart, as a bouncing or ringing line leaves them. */
export function debounce(spans: readonly Span[], gapNs: number): Span[] {
  const joined: Span[] = [];
  for (const span of spans) {
    const last = joined.at(-1);
    if (last && span.startNs - last.endNs < gapNs) last.endNs = Math.max(last.endNs, span.endNs);
    else joined.push({ ...span });
  }
  return joined;
}
