/* The readings of a field that its pulses make likely enough to put to the CRC. docs/recovery.md has the reasoning. */
import type { Fork, Trellis } from "./trellis.js";

/** A CRC passes one wrong reading in 65,536, so a reading that passes is then wrong once in 300 at the very worst. */
const LEAST_CHANCE = 1 / 200;
const MOST_CANDIDATES = 16;
/** Paths that differ only after the CRC are the same reading, so more may be walked than are offered. */
const MOST_PATHS = 3 * MOST_CANDIDATES;

/** The likeliest first. Each holds the mark, the data and the CRC. */
export function* candidatesOf(trellis: Trellis): Iterable<Uint8Array> {
  const mostRegret = trellis.bestLogChance - Math.log(LEAST_CHANCE);
  let waiting: { taken: Fork[]; regret: number }[] = mostRegret >= 0 ? [{ taken: [], regret: 0 }] : [];
  const seen = new Set<string>();
  for (let walked = 0; waiting.length > 0 && walked < MOST_PATHS && seen.size < MOST_CANDIDATES; walked++) {
    const [{ taken, regret }, ...rest] = waiting;
    const { bytes, forks } = trellis.walk(taken, mostRegret - regret);
    const offspring = forks.map((fork) => ({ taken: [...taken, fork], regret: regret + fork.regret }));
    waiting = [...rest, ...offspring].sort((a, b) => a.regret - b.regret).slice(0, MOST_PATHS);
    const key = bytes.join();
    if (!seen.has(key)) yield bytes;
    seen.add(key);
  }
}
