/* A phase-locked loop such as a modern controller has. It is quick, and enough for a sound disk. */
import type { HalfCells } from "../../disk/half-cells.js";
import type { Pulses } from "../../signal/line.js";
import type { Density } from "../model.js";

/** Assumed: shares of each pulse's error that correct the phase and the period. */
const PHASE_GAIN = 0.4;
const PERIOD_GAIN = 0.01;
const PERIOD_RANGE = 0.15;

export function separateByPll(pulses: Pulses, { halfCellNs }: Density, cells: HalfCells): void {
  const [shortestNs, longestNs] = [(1 - PERIOD_RANGE) * halfCellNs, (1 + PERIOD_RANGE) * halfCellNs];
  cells.clear();
  // A correction of the phase can gain a part of a half cell at each pulse.
  cells.reserve(Math.ceil((pulses[pulses.length - 2] - pulses[0]) / shortestNs + pulses.length / 2));
  const { bits, timesNs } = cells;
  let count = 0;
  let periodNs = halfCellNs;
  let clockNs = pulses[0] - periodNs;
  for (let i = 0; i < pulses.length; i += 2) {
    let errorNs = pulses[i] - clockNs - periodNs;
    if (errorNs < -periodNs / 2) continue;
    for (; errorNs > periodNs / 2; errorNs -= periodNs) {
      bits[count] = 0;
      timesNs[count++] = clockNs += periodNs;
    }
    bits[count] = 1;
    timesNs[count++] = clockNs += periodNs + PHASE_GAIN * errorNs;
    periodNs += PERIOD_GAIN * errorNs;
    if (periodNs < shortestNs) periodNs = shortestNs;
    else if (periodNs > longestNs) periodNs = longestNs;
  }
  cells.count = count;
}
