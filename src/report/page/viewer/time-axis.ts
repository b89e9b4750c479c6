/* Round times for the grid, and their labels. */
import { range } from "../../../signal/statistics.js";
import { lengthNs, type Span } from "../../../signal/trace.js";
import { SECOND } from "../../../signal/units.js";

const LEAST_TICK_GAP_PX = 104;

/** With as many decimals as `resolutionNs` needs, in threes so that the eye finds the microseconds. */
export function formatTime(atNs: number, resolutionNs: number): string {
  const decimals = Math.max(0, Math.ceil(Math.log10(SECOND / Math.max(1, resolutionNs)) - 1e-9));
  return `${(atNs / SECOND).toFixed(decimals).replace(/(?<=\.(\d{3})+)(?=\d)/g, "\u202f")} s`;
}

export function ticksIn(view: Span, widthPx: number): { ticksNs: number[]; stepNs: number } {
  const leastNs = (lengthNs(view) * LEAST_TICK_GAP_PX) / widthPx;
  const decadeNs = 10 ** Math.floor(Math.log10(leastNs));
  const stepNs = decadeNs * ([1, 2, 5].find((factor) => factor * decadeNs >= leastNs) ?? 10);
  const ticks = range(Math.ceil(view.startNs / stepNs), Math.floor(view.endNs / stepNs));
  return { ticksNs: ticks.map((tick) => tick * stepNs), stepNs };
}
