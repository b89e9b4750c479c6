/* Tells whether a quick read has left anything that a careful one could mend. */
import { HALF_CELLS_PER_BYTE } from "../../disk/encoding.js";
import type { HalfCells } from "../../disk/half-cells.js";
import { collect, lowerBound, median } from "../../signal/statistics.js";
import { lengthNs, subtract, type Span } from "../../signal/trace.js";
import { addressKey, isWhole, type Stretch } from "../model.js";

/** A gap changes its byte about this often at most: at splices, and around an index mark. */
const MOST_CHANGES_IN_A_GAP = 12;

function isPlainGap(cells: HalfCells, span: Span): boolean {
  const timesNs = cells.timesNs.subarray(0, cells.count);
  const end = lowerBound(timesNs, span.endNs) - 2 * HALF_CELLS_PER_BYTE;
  let changes = 0;
  for (let at = lowerBound(timesNs, span.startNs); at < end; at += HALF_CELLS_PER_BYTE) {
    if (cells.wordAt(at) !== cells.wordAt(at + HALF_CELLS_PER_BYTE) && ++changes > MOST_CHANGES_IN_A_GAP)
      return false;
  }
  return true;
}

/** `cells` are those that the stretch was read from. What fails while the head arrives is no flaw. */
export function hasFlaws(stretch: Stretch, cells: HalfCells, unsettledUntilNs: number): boolean {
  const whole = stretch.passes.filter(isWhole);
  if (whole.length === 0) return true;
  const pitchNs = 1.4 * median(whole.map(lengthNs));
  const fromNs = Math.min(whole[0].startNs, Math.max(unsettledUntilNs, stretch.startNs));
  const keys = new Set(collect(whole, ({ address }) => address && addressKey(address)));
  const hasFailed = stretch.passes.some((pass) => {
    const isFirstData = !pass.id && pass === stretch.passes[0];
    return !isWhole(pass) && !pass.isCut && !isFirstData && pass.startNs >= fromNs;
  });
  if (hasFailed) return true;
  // Once a sector has come round again, a lost one would show between the others as well as at the ends.
  const inner =
    keys.size < whole.length
      ? { startNs: whole[0].startNs, endNs: whole[whole.length - 1].endNs }
      : { startNs: fromNs + pitchNs / 2, endNs: stretch.endNs - pitchNs / 2 };
  return subtract(inner, stretch.passes).some(
    (gap) => lengthNs(gap) > pitchNs / 2 && !isPlainGap(cells, gap),
  );
}
