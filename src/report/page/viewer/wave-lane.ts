/* A logic line. Edges too close to tell apart become a band. */
import { CABLE_NAMES } from "../../../signal/line.js";
import { lowerBound } from "../../../signal/statistics.js";
import type { Channel, Level } from "../../../signal/trace.js";
import { formatDuration } from "../../../signal/units.js";
import type { PackedChannel } from "../../data/edges.js";
import { MOST_DRAWN_EDGES } from "../../data/intervals.js";
import { faded } from "../palette.js";
import { nsPerPx, xOf, type Frame, type Lane } from "./lane.js";

export const WAVE_HEIGHT_PX = 26;
const LEVEL_Y_PX = [20, 6];
const BAND_HEIGHT_PX = LEVEL_Y_PX[0] - LEVEL_Y_PX[1];
/** Changes this close together merge, if there are more of them than a pulse has. */
const BAND = { gapPx: 2, leastEdges: 5 };

/** Draws a line from left to right, as it is told of its changes. */
class Pen {
  private xPx = 0;

  constructor(
    private readonly frame: Frame,
    private readonly colour: string,
    private level: number,
    private readonly activeLevel?: Level,
  ) {}

  /** An edge, or with `toPx` past `fromPx` a band of them. */
  change(fromPx: number, toPx: number, levelAfter: number): void {
    const { context } = this.frame;
    this.holdUntil(fromPx);
    if (toPx > fromPx) {
      context.fillStyle = faded(this.colour, 0.35);
      context.fillRect(fromPx, LEVEL_Y_PX[1], toPx - fromPx, BAND_HEIGHT_PX);
      context.fillStyle = this.colour;
      for (const yPx of LEVEL_Y_PX) context.fillRect(fromPx, yPx, toPx - fromPx, 1);
    }
    context.fillRect(fromPx, LEVEL_Y_PX[1], 1, BAND_HEIGHT_PX + 1);
    context.fillRect(toPx, LEVEL_Y_PX[1], 1, BAND_HEIGHT_PX + 1);
    [this.xPx, this.level] = [toPx, levelAfter];
  }

  holdUntil(xPx: number): void {
    const { context } = this.frame;
    if (this.level === this.activeLevel) {
      context.fillStyle = faded(this.colour, 0.12);
      context.fillRect(this.xPx, LEVEL_Y_PX[1], xPx - this.xPx, BAND_HEIGHT_PX);
    }
    context.fillStyle = this.colour;
    context.fillRect(this.xPx, LEVEL_Y_PX[this.level], xPx - this.xPx, 1);
  }
}

export function drawEdges(
  frame: Frame,
  { edgesNs, firstLevel }: Channel,
  colour: string,
  active?: Level,
): void {
  const end = lowerBound(edgesNs, frame.view.endNs);
  const gapNs = BAND.gapPx * nsPerPx(frame);
  const pixelOf = (edge: number): number => Math.floor(xOf(frame, edgesNs[edge]));
  let next = lowerBound(edgesNs, frame.view.startNs);
  const pen = new Pen(frame, colour, firstLevel ^ (next & 1), active);
  while (next < end) {
    let last = next;
    while (last + 1 < end && edgesNs[last + 1] - edgesNs[last] < gapNs) last++;
    if (last - next + 1 < BAND.leastEdges) last = next;
    pen.change(pixelOf(next), pixelOf(last), firstLevel ^ ((last + 1) & 1));
    next = last + 1;
  }
  pen.holdUntil(frame.widthPx);
}

function drawBursts(frame: Frame, channel: PackedChannel, active?: Level): void {
  const bursts = channel.bursts();
  const before = bursts.findLast(({ endNs }) => endNs < frame.view.startNs);
  const pen = new Pen(frame, frame.palette.ink, before?.levelAfter ?? channel.info.firstLevel, active);
  for (const { startNs, endNs, levelAfter } of bursts) {
    if (endNs < frame.view.startNs || startNs > frame.view.endNs) continue;
    pen.change(Math.floor(xOf(frame, startNs)), Math.floor(xOf(frame, endNs)), levelAfter);
  }
  pen.holdUntil(frame.widthPx);
}

export function edgesNear({ edgesNs }: Channel, atNs: number): number[] {
  const next = lowerBound(edgesNs, atNs);
  return [...edgesNs.subarray(Math.max(0, next - 1), next + 1)];
}

export function describeLevel({ edgesNs, firstLevel }: Channel, atNs: number): string {
  const next = lowerBound(edgesNs, atNs);
  const level = firstLevel ^ (next & 1) ? "high" : "low";
  const isWhole = next > 0 && next < edgesNs.length;
  return isWhole ? `${level} for ${formatDuration(edgesNs[next] - edgesNs[next - 1])}` : level;
}

export function waveLane(channel: PackedChannel): Lane {
  const { name, role, activeLow, bursts } = channel.info;
  const active = activeLow === undefined ? undefined : activeLow ? 0 : 1;
  const around = (atNs: number): Channel => channel.around({ startNs: atNs, endNs: atNs });
  return {
    name: role ? CABLE_NAMES[role] : name.replace(/^\d+$/, "Channel $&"),
    heightPx: WAVE_HEIGHT_PX,
    draw(frame) {
      const isWide = nsPerPx(frame) > bursts.gapNs || channel.countAround(frame.view) > MOST_DRAWN_EDGES;
      if (isWide) drawBursts(frame, channel, active);
      else drawEdges(frame, channel.around(frame.view), frame.palette.ink, active);
    },
    describe: (atNs) => `${describeLevel(around(atNs), atNs)}${role ? `, on channel ${name}` : ""}`,
    edgesNear: (atNs) => edgesNear(around(atNs), atNs),
  };
}
