/* Turns volts into edges, in two passes: a survey finds the two levels, and a slicer cuts between them. */
import { ChannelBuilder } from "./edge-list.js";
import type { EdgeBudget } from "./limits.js";
import { maxBy } from "./statistics.js";
import type { Channel, Level } from "./trace.js";

/** A line changes level once it passes the outer threshold. The edge is dated at the middle one. */
export interface Thresholds {
  lowVolts: number;
  middleVolts: number;
  highVolts: number;
}

const TTL = { lowVolts: 0.4, middleVolts: 1.4, highVolts: 2.4 };
/** Less than 3.3 V logic through a forgotten 10:1 probe, and more than one step of a scope's converter. */
const LEAST_SWING_VOLTS = 0.25;
/** No noise is this large, so the levels need not be flat. */
const SURE_SWING_VOLTS = 1.5;
/** Noise cut in half gives levels about twice their summed spreads apart. */
const LEAST_SWING_IN_SPREADS = 4;
const HYSTERESIS_OF_SWING = 0.12;
const HYSTERESIS_WITHOUT_LEVELS_VOLTS = 0.05;
/** Beyond this a value is a scope's mark for over range, such as 9.9e37. */
const LARGEST_VOLTS = 1e6;

// Bins widen with the voltage, so one histogram serves any range: 0.5 mV at 0 V, and 25 mV at 5 V.
const KNEE_VOLTS = 0.1;
const BINS_PER_E_FOLD = 200;
const ZERO_BIN = Math.ceil(Math.log1p(LARGEST_VOLTS / KNEE_VOLTS) * BINS_PER_E_FOLD);

function binOf(volts: number): number {
  return ZERO_BIN + Math.sign(volts) * Math.round(Math.log1p(Math.abs(volts) / KNEE_VOLTS) * BINS_PER_E_FOLD);
}

function voltsOf(bin: number): number {
  return Math.sign(bin - ZERO_BIN) * Math.expm1(Math.abs(bin - ZERO_BIN) / BINS_PER_E_FOLD) * KNEE_VOLTS;
}

interface Bin {
  volts: number;
  count: number;
}

interface Cluster extends Bin {
  /** Half the distance between its quartiles. */
  spreadVolts: number;
}

interface Levels {
  low: Cluster;
  high: Cluster;
}

/** Medians, unlike means, ignore overshoot and the samples taken on an edge. */
function clusterOf(bins: readonly Bin[]): Cluster {
  const count = bins.reduce((total, bin) => total + bin.count, 0);
  const quantile = (fraction: number): number => {
    let seen = 0;
    return bins.find((bin) => (seen += bin.count) >= count * fraction)?.volts ?? NaN;
  };
  return { count, volts: quantile(0.5), spreadVolts: (quantile(0.75) - quantile(0.25)) / 2 };
}

/** Moves a cut to midway between the levels on its two sides, until it rests. */
function settle(bins: readonly Bin[], startVolts: number): Levels | undefined {
  let levels: Levels | undefined;
  let cutVolts = startVolts;
  for (let round = 0; round < 30; round++) {
    const firstHigh = bins.findIndex(({ volts }) => volts > cutVolts);
    if (firstHigh <= 0) return undefined;
    levels = { low: clusterOf(bins.slice(0, firstHigh)), high: clusterOf(bins.slice(firstHigh)) };
    const middleVolts = (levels.low.volts + levels.high.volts) / 2;
    if (middleVolts === cutVolts) break;
    cutVolts = middleVolts;
  }
  return levels;
}

function areDistinct({ low, high }: Levels): boolean {
  const swingVolts = high.volts - low.volts;
  if (swingVolts >= SURE_SWING_VOLTS) return true;
  // Small dips in a line that stays high are crosstalk.
  if (swingVolts < LEAST_SWING_VOLTS || low.volts > TTL.highVolts) return false;
  return swingVolts >= LEAST_SWING_IN_SPREADS * (low.spreadVolts + high.spreadVolts);
}

/** Cuts start far out on both sides, since rare pulses have no weight to pull one from the middle. */
function findLevels(bins: readonly Bin[]): Levels | undefined {
  if (bins.length < 2) return undefined;
  const usualVolts = clusterOf(bins).volts;
  const candidates = [bins[0], bins[bins.length - 1]]
    .flatMap(({ volts }) => [2, 4, 8, 16, 64, 256].map((part) => usualVolts + (volts - usualVolts) / part))
    .flatMap((startVolts) => settle(bins, startVolts) ?? [])
    .filter(areDistinct);
  return maxBy(candidates, ({ low, high }) => Math.min(low.count, high.count) * (high.volts - low.volts));
}

function around(middleVolts: number, marginVolts: number): Thresholds {
  return { lowVolts: middleVolts - marginVolts, middleVolts, highVolts: middleVolts + marginVolts };
}

/** A histogram of one channel's samples. */
export class LevelSurvey {
  private readonly counts = new Float64Array(2 * ZERO_BIN + 1);
  private overRange = 0;
  private underRange = 0;

  /** NaN is a missing sample. */
  add(volts: number): void {
    if (Math.abs(volts) <= LARGEST_VOLTS) this.counts[binOf(volts)]++;
    else if (volts > 0) this.overRange++;
    else if (volts < 0) this.underRange++;
  }

  /** Undefined for a channel that is flat or merely noisy, unless the user has chosen a threshold. */
  thresholds(chosenVolts?: number): Thresholds | undefined {
    const bins = this.bins();
    const levels = findLevels(bins);
    if (!levels) {
      if (chosenVolts === undefined) return undefined;
      const rangeVolts = (bins.at(-1)?.volts ?? 0) - (bins.at(0)?.volts ?? 0);
      return around(chosenVolts, Math.min(HYSTERESIS_WITHOUT_LEVELS_VOLTS, rangeVolts * HYSTERESIS_OF_SWING));
    }
    const [lowVolts, highVolts] = [levels.low.volts, levels.high.volts];
    const middleVolts = chosenVolts ?? (lowVolts + highVolts) / 2;
    // A threshold chosen near one level must leave that level outside the hysteresis.
    const roomVolts = Math.min(Math.abs(middleVolts - lowVolts), Math.abs(highVolts - middleVolts));
    return around(middleVolts, Math.min((highVolts - lowVolts) * HYSTERESIS_OF_SWING, roomVolts / 2));
  }

  /** Samples out of range count as the furthest one in range, and at least as a valid TTL level. */
  private bins(): Bin[] {
    const bins: Bin[] = [];
    this.counts.forEach((count, bin) => {
      if (count > 0) bins.push({ volts: voltsOf(bin), count });
    });
    const under = { volts: Math.min(bins.at(0)?.volts ?? Infinity, TTL.lowVolts), count: this.underRange };
    const over = { volts: Math.max(bins.at(-1)?.volts ?? -Infinity, TTL.highVolts), count: this.overRange };
    return [under, ...bins, over].filter(({ count }) => count > 0);
  }
}

/** Builds a channel from samples given in order of time. Without thresholds it has no edges. */
export class Slicer {
  private readonly builder: ChannelBuilder;
  private level: Level | undefined;
  private lastNs = 0;
  private lastVolts = NaN;
  private crossingNs = 0;
  private highSamplesOverLow = 0;

  constructor(
    private readonly thresholds: Thresholds | undefined,
    budget: EdgeBudget,
  ) {
    this.builder = new ChannelBuilder(budget);
  }

  /** NaN is a missing sample. */
  push(atNs: number, volts: number): void {
    if (Number.isNaN(volts)) return;
    if (!this.thresholds) {
      this.highSamplesOverLow += volts > TTL.middleVolts ? 1 : -1;
      return;
    }
    const { lowVolts, middleVolts, highVolts } = this.thresholds;
    const isAbove = volts > middleVolts;
    if (this.level === undefined) this.change(isAbove ? 1 : 0);
    else if (isAbove !== this.lastVolts > middleVolts) {
      const stepVolts = volts - this.lastVolts;
      const fraction = Math.abs(stepVolts) < LARGEST_VOLTS ? (middleVolts - this.lastVolts) / stepVolts : 0.5;
      this.crossingNs = this.lastNs + (atNs - this.lastNs) * fraction;
    }
    if (this.level === 0 && volts > highVolts) this.change(1);
    else if (this.level === 1 && volts < lowVolts) this.change(0);
    this.lastNs = atNs;
    this.lastVolts = volts;
  }

  finish(name: string): Channel {
    if (this.highSamplesOverLow < 0) this.change(0);
    return this.builder.finish(name);
  }

  private change(level: Level): void {
    this.level = level;
    this.builder.set(this.crossingNs, level);
  }
}
