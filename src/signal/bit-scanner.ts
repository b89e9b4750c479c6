import type { EdgeBudget } from "./limits.js";
import { lowestBit, SET_BITS } from "./sample-scanner.js";
import { SampledEdges } from "./sampled-edges.js";
import type { Channel, Level } from "./trace.js";

/** The bits of `byte` that differ from the bit before them. */
function changes(byte: number, levelBefore: number): number {
  return (byte ^ ((byte << 1) | levelBefore)) & 0xff;
}

/** Turns one channel's samples, eight to a byte and the earliest in bit 0, into edges. */
export class BitScanner {
  private readonly edges: SampledEdges;
  private firstLevel: Level = 1;
  private level = 1;
  private samplesSeen = 0;

  /** Bits past `mostSamples` are padding. */
  constructor(
    periodNs: number,
    private readonly mostSamples: number,
    budget: EdgeBudget,
  ) {
    this.edges = new SampledEdges(periodNs, budget);
  }

  get sampleCount(): number {
    return Math.min(this.samplesSeen, this.mostSamples);
  }

  push(bytes: Uint8Array): void {
    if (this.samplesSeen === 0 && bytes.length > 0) this.level = this.firstLevel = (bytes[0] & 1) as Level;
    let { level } = this;
    for (let i = 0; i < bytes.length; i++) {
      for (let changed = changes(bytes[i], level); changed !== 0; changed &= changed - 1) {
        const sample = this.samplesSeen + i * 8 + lowestBit(changed);
        if (sample < this.mostSamples) this.edges.push(sample);
      }
      level = bytes[i] >> 7;
    }
    this.level = level;
    this.samplesSeen += bytes.length * 8;
  }

  counter(): (bytes: Uint8Array) => number {
    let level: number = this.firstLevel;
    return (bytes) => {
      let count = 0;
      for (let i = 0; i < bytes.length; i++) {
        count += SET_BITS[changes(bytes[i], level)];
        level = bytes[i] >> 7;
      }
      return count;
    };
  }

  finish(name: string): Channel {
    return this.edges.finish(name, this.firstLevel);
  }
}
