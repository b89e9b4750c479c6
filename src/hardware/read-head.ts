/* The head and its amplifier: flux reversals in, the spindle positions of pulses out. */
import type { Random } from "../signal/random.js";
import { lowerBound } from "../signal/statistics.js";
import type { Wear } from "./wear.js";

/** Assumed: two intervals that differ by less are alike, and shift no peak. */
const UNLIKE_RATIO = 1.2;

export class ReadHead {
  /** The spindle's position at the next pulse. */
  pulseAtNs = Infinity;
  private fluxNs: Float64Array = new Float64Array();
  private next = 0;
  private turnStartNs = 0;
  private extraAtNs = Infinity;

  constructor(
    private readonly turnNs: number,
    private readonly wear: Readonly<Wear>,
    private readonly random: Random,
  ) {}

  follow(fluxNs: Float64Array, positionNs: number): void {
    this.fluxNs = fluxNs;
    this.turnStartNs = Math.floor(positionNs / this.turnNs) * this.turnNs;
    this.next = lowerBound(fluxNs, positionNs - this.turnStartNs);
    this.pulseAtNs = this.extraAtNs = Infinity;
    if (fluxNs.length > 0) this.advance();
  }

  lift(): void {
    this.pulseAtNs = Infinity;
  }

  advance(): void {
    if (this.extraAtNs !== Infinity) {
      this.pulseAtNs = this.extraAtNs;
      this.extraAtNs = Infinity;
      return;
    }
    const { jitterNs, peakShiftNs, lostPulses, extraPulses } = this.wear;
    const { random } = this;
    let index = this.takeReversal();
    while (lostPulses > 0 && random.uniform() < lostPulses) index = this.takeReversal();

    const atNs = this.turnStartNs + this.fluxNs[index];
    this.pulseAtNs = atNs;
    if (peakShiftNs !== 0) this.pulseAtNs += peakShiftNs * this.sideOfLongerInterval(index);
    if (jitterNs > 0) this.pulseAtNs += jitterNs * random.normal();
    if (extraPulses > 0 && random.uniform() < extraPulses) {
      this.extraAtNs = atNs + random.uniform() * this.intervalAfterNs(index);
    }
  }

  private takeReversal(): number {
    if (this.next === this.fluxNs.length) {
      this.next = 0;
      this.turnStartNs += this.turnNs;
    }
    return this.next++;
  }

  private intervalAfterNs(index: number): number {
    const { fluxNs } = this;
    return (index + 1 < fluxNs.length ? fluxNs[index + 1] : fluxNs[0] + this.turnNs) - fluxNs[index];
  }

  private sideOfLongerInterval(index: number): number {
    const ratio = this.intervalAfterNs(index) / this.intervalAfterNs((index || this.fluxNs.length) - 1);
    return ratio > UNLIKE_RATIO ? 1 : ratio < 1 / UNLIKE_RATIO ? -1 : 0;
  }
}
