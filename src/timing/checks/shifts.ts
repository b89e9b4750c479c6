/* How far the pulses of a field lie from the clock that their neighbours keep. */
import type { Density } from "../../decode/model.js";
import type { Pulses } from "../../signal/line.js";

/** On either side: enough to average out jitter, and few enough to follow the spindle. */
const NEIGHBOURS = 16;

export interface Shift {
  atNs: number;
  shiftNs: number;
  /** FM's pulses are clock and data by turns; in MFM all count as clocks. */
  isClock: boolean;
}

/** The worst clock pulse and the worst data pulse. The first of `pulses` is a clock. */
export function worstShifts(pulses: Pulses, { encoding, halfCellNs }: Density): Shift[] {
  const count = pulses.length / 2;
  const cells = new Int32Array(count);
  const offsetSumsNs = new Float64Array(count + 1);
  for (let i = 1; i < count; i++) {
    cells[i] = cells[i - 1] + Math.round((pulses[2 * i] - pulses[2 * i - 2]) / halfCellNs);
    offsetSumsNs[i + 1] = offsetSumsNs[i] + pulses[2 * i] - pulses[0] - cells[i] * halfCellNs;
  }
  const worst: Shift[] = [];
  for (let i = NEIGHBOURS; i < count - NEIGHBOURS; i++) {
    const meanNs = (offsetSumsNs[i + NEIGHBOURS + 1] - offsetSumsNs[i - NEIGHBOURS]) / (2 * NEIGHBOURS + 1);
    const shiftNs = Math.abs(offsetSumsNs[i + 1] - offsetSumsNs[i] - meanNs);
    const kind = encoding === "fm" ? cells[i] & 1 : 0;
    if (shiftNs > (worst[kind]?.shiftNs ?? -1))
      worst[kind] = { atNs: pulses[2 * i], shiftNs, isClock: kind === 0 };
  }
  return worst.filter(Boolean);
}
