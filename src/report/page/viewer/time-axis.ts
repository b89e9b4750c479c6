/* Round times for the grid, and their labels. */
import { range } from "../../../signal/statistics.js";
import { lengthNs, type Span } from "../../../signal/trace.js";
import { MS, SECOND } from "../../../signal/units.js";

/** Close views have long labels. */
const LEAST_TICK_GAP_PX = { wide: 68, close: 108, closeUnderNs: 20 * MS };

/** With as many decimals as `resolutionNs` needs, in threes so that the eye finds the microseconds. */
export function formatTime(atNs: number, resolutionNs: number): string {
  const decimals = Math.max(0, Math.ceil(Math.log10(SECOND / Math.max(1, resolutionNs)) - 1e-9));
  return `${(atNs / SECOND).toFixed(decimals).replace(/(?<=\.(\d{3})+)(?=\d)/g, "\u202f")} s`;
}

export function ticksIn(view: Span, widthPx: number): { ticksNs: number[]; stepNs: number } {
  const { wide, close, closeUnderNs } = LEAST_TICK_GAP_PX;
  const leastNs = (lengthNs(view) * (lengthNs(view) < closeUnderNs ? close : wide)) / widthPx;
  const decadeNs = 10 ** Math.floor(Math.log10(leastNs));
  const stepNs = decadeNs * ([1, 2, 5].find((factor) => factor * decadeNs >= leastNs) ?? 10);
  const ticks = range(Math.ceil(view.startNs / stepNs), Math.floor(view.endNs / stepNs));
  return { ticksNs: ticks.map((tick) => tick * stepNs), stepNs };
}
