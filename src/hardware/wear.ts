/** What is wrong with a drive and its disk. All zero is perfect. */
export interface Wear {
  /** The standard deviation of each pulse's time, new at each read. */
  jitterNs: number;
  /** How far a pulse between a short and a long interval moves into the long one. */
  peakShiftNs: number;
  /** 0.02 is a spindle 2 % fast. */
  speedError: number;
  /** The speed's swing about its mean, once a turn. */
  speedSwing: number;
  /** The share of reversals that give no pulse. */
  lostPulses: number;
  /** The share of intervals that get a pulse too many. */
  extraPulses: number;
}

export const NO_WEAR: Readonly<Wear> = {
  jitterNs: 0,
  peakShiftNs: 0,
  speedError: 0,
  speedSwing: 0,
  lostPulses: 0,
  extraPulses: 0,
};
