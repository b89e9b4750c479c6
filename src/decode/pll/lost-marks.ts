/* A data mark that is past recognition still has its place: as far after its ID as on the rest of the track. */
import { HALF_CELLS_PER_BYTE, MARK, markWords, type Encoding } from "../../disk/encoding.js";
import type { HalfCells } from "../../disk/half-cells.js";
import { maxBy, median, range } from "../../signal/statistics.js";
import type { Mark } from "../read/framer.js";
import { LONGEST_GAP_2_BYTES } from "../read/passes.js";
import type { Noise } from "../recovery/evidence.js";

/** A sector that was written again lies up to a byte or so from where the format put it. */
const REACH_CELLS = 24;
const SYNC_WORD = 0xaaaa;
/** An intact gap differs from sync bytes and a mark in far more cells. */
const MOST_WRONG_CELLS = 5;

function patternOf(encoding: Encoding): number[] {
  return [SYNC_WORD, SYNC_WORD, ...markWords(encoding, MARK.data)].flatMap((word) =>
    range(0, HALF_CELLS_PER_BYTE - 1).map((cell) => (word >> (HALF_CELLS_PER_BYTE - 1 - cell)) & 1),
  );
}

export function guessDataMarks(
  cells: HalfCells,
  encoding: Encoding,
  marks: readonly Mark[],
  noise: readonly Noise[],
): Mark[] {
  const hasData = (i: number): boolean =>
    marks[i + 1]?.kind === "data" &&
    marks[i + 1].at - marks[i].at < LONGEST_GAP_2_BYTES * HALF_CELLS_PER_BYTE;
  const ids = range(0, marks.length - 1).filter((i) => marks[i].kind === "id");
  const usualCells = median(ids.filter(hasData).map((i) => marks[i + 1].at - marks[i].at));
  const pattern = patternOf(encoding);
  return ids.flatMap((i): Mark[] => {
    const expected = marks[i].at + usualCells;
    if (
      hasData(i) ||
      !(expected + REACH_CELLS + HALF_CELLS_PER_BYTE < Math.min(cells.count, marks[i + 1]?.at ?? Infinity))
    )
      return [];
    const near = noise.filter(
      ({ from, to }) => to > expected - 2 * pattern.length && from < expected + pattern.length,
    );
    const wrongCells = (at: number): number =>
      pattern.filter((bit, n) => {
        const cell = at + HALF_CELLS_PER_BYTE - pattern.length + n;
        return cells.bits[cell] !== bit && !near.some(({ from, to }) => cell >= from && cell <= to);
      }).length;
    const places = range(expected - REACH_CELLS, expected + REACH_CELLS);
    const at = maxBy(places, (place) => -wrongCells(place) - Math.abs(place - expected) / 8) ?? expected;
    return wrongCells(at) <= MOST_WRONG_CELLS ? [{ kind: "data", value: MARK.data, at }] : [];
  });
}
