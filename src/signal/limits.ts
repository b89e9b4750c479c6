import { InputError } from "./errors.js";
import { grouped } from "./units.js";

/** Each is well above real use: a double-sided HD disk at five turns has 160 million edges. */
export const LIMITS = {
  edges: 400_000_000,
  channels: 4096,
  lineBytes: 1 << 20,
  /** 160 tracks of five turns, sampled at 100 MHz in two bytes, make 32 GB. */
  inflatedBytes: 64 * 2 ** 30,
  /** For formats that must be held whole. */
  wholeFileBytes: 2 ** 30,
};

/** Counts the edges of all channels of a capture against one limit. */
export class EdgeBudget {
  private spent = 0;

  constructor(private readonly maxEdges: number = LIMITS.edges) {}

  spend(edges: number): void {
    this.spent += edges;
    if (this.spent <= this.maxEdges) return;
    const cause = this.maxEdges < LIMITS.edges ? "that fit in the memory available" : "allowed";
    throw new InputError(
      `it has more than the ${grouped(this.maxEdges)} edges ${cause}. ` +
        "Leave out clock channels, or capture fewer tracks at a time.",
    );
  }
}
