/* A logic analyzer with no sample clock, clipped to the board. */
import type { Probe, Wire } from "../hardware/cable.js";
import { TEST_POINTS, type Tap } from "../hardware/conditioner.js";
import { ChannelBuilder } from "../signal/edge-list.js";
import { EdgeBudget } from "../signal/limits.js";
import { lowerBound } from "../signal/statistics.js";
import type { Channel } from "../signal/trace.js";

export class Recorder {
  private readonly budget = new EdgeBudget();
  private readonly lines: { name: string; builder: ChannelBuilder }[] = [];
  private readonly points: { name: string; builder: ChannelBuilder; fallsNs: number }[] = [];

  /** Only `units` have their own lines probed. These are numbered if there are several. */
  constructor(
    private readonly fromNs: number,
    private readonly units: readonly number[],
  ) {}

  readonly probe: Probe = (name, unit): Wire | undefined => {
    if (unit !== undefined && !this.units.includes(unit)) return undefined;
    const builder = new ChannelBuilder(this.budget);
    this.lines.push({
      name: unit === undefined || this.units.length === 1 ? name : `${name} ${unit}`,
      builder,
    });
    return { set: (atNs, level) => builder.set(atNs - this.fromNs, level) };
  };

  /** Adds the conditioner's test points, which are active high. */
  tapConditioner(): Tap {
    const points = TEST_POINTS.map((name) => ({
      name,
      builder: new ChannelBuilder(this.budget),
      fallsNs: -Infinity,
    }));
    this.points.push(...points);
    return (name, riseNs, fallNs) => {
      const point = points[TEST_POINTS.indexOf(name)];
      if (riseNs - this.fromNs > point.fallsNs) point.builder.set(point.fallsNs, 0);
      point.builder.set(riseNs - this.fromNs, 1);
      point.fallsNs = Math.max(point.fallsNs, fallNs - this.fromNs);
    };
  }

  finish(untilNs: number): Channel[] {
    for (const { builder, fallsNs } of this.points) builder.set(fallsNs, 0);
    return [...this.lines, ...this.points].map(({ name, builder }) => {
      const { firstLevel, edgesNs } = builder.finish(name);
      return { name, firstLevel, edgesNs: edgesNs.subarray(0, lowerBound(edgesNs, untilNs - this.fromNs)) };
    });
  }
}
