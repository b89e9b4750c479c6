import type { Trace } from "./trace.js";
import { SECOND } from "./units.js";

const ANALYZER_RATES_MHZ = [
  1, 2, 4, 5, 8, 10, 12, 16, 20, 24, 25, 32, 40, 48, 50, 80, 100, 125, 200, 250, 400, 500,
];
const FLOAT_ERROR = 4 * Number.EPSILON;

/** A file may have rounded a sample's time down to the nanosecond. */
function isOnGrid(atNs: number, periodNs: number): boolean {
  const earlyNs = Math.round(atNs / periodNs) * periodNs - atNs;
  return earlyNs >= -FLOAT_ERROR * atNs && earlyNs < 0.999;
}

/** The lowest usual rate that moves no edge by a nanosecond. */
export function losslessRateHz({ channels }: Trace): number {
  const fits = (rateHz: number): boolean =>
    channels.every(({ edgesNs }) => edgesNs.every((atNs) => isOnGrid(atNs, SECOND / rateHz)));
  return ANALYZER_RATES_MHZ.map((rateMHz) => rateMHz * 1e6).find(fits) ?? SECOND;
}
