/**
 * Half of a 74123. It is retriggerable: each trigger starts the whole period again.
 * Left out: the clear input, propagation delay, and the shortest time between triggers.
 */
export class OneShot {
  /** When the output falls, or fell. */
  fallsNs = -Infinity;

  constructor(readonly periodNs: number) {}

  trigger(atNs: number): void {
    this.fallsNs = atNs + this.periodNs;
  }

  /** For times since the latest trigger. */
  isHigh(atNs: number): boolean {
    return atNs < this.fallsNs;
  }
}
