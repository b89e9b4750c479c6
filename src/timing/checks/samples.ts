/* The parts of READ DATA that the checks of pulses look at. */
import {
  defeatsBoard,
  lineOf,
  type Capture,
  type Decoding,
  type Density,
  type Field,
} from "../../decode/model.js";
import { guessDensities, nominalBitRate } from "../../decode/read/density.js";
import { pulsesIn, type Line, type Pulses } from "../../signal/line.js";
import { groupBy, maxBy, median } from "../../signal/statistics.js";
import type { Span } from "../../signal/trace.js";

/** Spread over the capture. More would cost time on a whole disk, and show little else. */
const MOST_FIELDS = 40;
const MOST_PULSES = 20_000;
/** A field further from the usual speed passed while the disk ran up or down. */
const AT_SPEED = 0.05;
/** Noise fits a density up to about 0.15 by chance. */
const LEAST_FIT = 0.5;

function spread<Item>(items: readonly Item[]): Item[] {
  const stride = Math.ceil(items.length / MOST_FIELDS);
  return items.filter((_, i) => i % stride === 0);
}

/**
 * Fields whose bits are known, so that no splice is in them: for each sector, the one nearest to the usual speed.
 * Those that gave trouble are sampled apart.
 */
export function soundFields(capture: Capture, decoding: Decoding): Field[] {
  const [easy, hard]: Field[][] = [[], []];
  const densities = groupBy(
    decoding.tracks.map(({ density }) => density),
    nominalBitRate,
  );
  for (const { sectors, density } of decoding.tracks) {
    const alike = densities
      .get(nominalBitRate(density))
      ?.filter(({ encoding }) => encoding === density.encoding);
    const usualNs = median((alike ?? []).map(({ halfCellNs }) => halfCellNs));
    const speedError = ({ halfCellNs }: Field): number => Math.abs(halfCellNs / usualNs - 1);
    for (const sector of sectors) {
      const fields = sector.reads
        .filter(({ visit, pass }) => visit.capture === capture && !pass.isWritten && !visit.isCoasting)
        .flatMap(({ pass }) => [pass.data ?? [], pass.id ?? []].flat())
        .filter((field) => field.crc === "ok" && speedError(field) < AT_SPEED);
      const field = maxBy(fields, (each) => Number(each.kind === "data") - speedError(each));
      if (field) (sector.status === "ok" && !defeatsBoard(sector) ? easy : hard).push(field);
    }
  }
  return [...spread(easy), ...spread(hard)];
}

export function pulsesOf(capture: Capture, span: Span): Pulses {
  return pulsesIn(lineOf(capture, "readData") as Line, span);
}

export function middlePulses(capture: Capture): Pulses {
  const pulses = pulsesOf(capture, { startNs: 0, endNs: capture.trace.durationNs });
  const first = 2 * Math.max(0, Math.floor(pulses.length / 4 - MOST_PULSES / 2));
  return pulses.subarray(first, first + 2 * MOST_PULSES);
}

export function guessedDensity(capture: Capture): Density | undefined {
  return guessDensities(middlePulses(capture)).find(({ fit }) => fit > LEAST_FIT);
}
