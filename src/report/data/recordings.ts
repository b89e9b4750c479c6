/* Sorts the stretches of READ DATA by how they were recorded, those that gave no sector too. */
import { lineOf, type Capture, type Density, type Stretch, type Visit } from "../../decode/model.js";
import { circuitTimes } from "../../decode/read/circuit-reader.js";
import { guessDensities, nominalBitRate } from "../../decode/read/density.js";
import { halfCellNsAt } from "../../disk/encoding.js";
import type { ConditionerTimes } from "../../hardware/conditioner.js";
import { pulsesIn, type Line } from "../../signal/line.js";
import { groupBy } from "../../signal/statistics.js";

/** Noise fits a density up to about 0.15 by chance. */
const LEAST_FIT = 0.5;

export interface Part {
  visit: Visit;
  stretch: Stretch;
  readData: Line;
}

export interface Recording {
  name: string;
  /** The nominal one. Without it the pulses keep no clock. */
  density?: Density;
  /** Only for FM, which is all that the conditioner is made for. */
  times?: ConditionerTimes;
  /** In order of capture and time. */
  parts: Part[];
}

function nominalDensity({ stretch, readData }: Part): Density | undefined {
  const found =
    stretch.density ?? guessDensities(pulsesIn(readData, stretch)).find(({ fit }) => fit > LEAST_FIT);
  return found && { encoding: found.encoding, halfCellNs: halfCellNsAt(nominalBitRate(found)) };
}

function nameOf(density: Density | undefined): string {
  return density
    ? `${density.encoding.toUpperCase()} at ${nominalBitRate(density) / 1000} kbit/s`
    : "no clock";
}

export function recordingsOf(captures: readonly Capture[], oneShotNs?: number): Recording[] {
  const parts = captures.flatMap((capture) => {
    const readData = lineOf(capture, "readData");
    if (!readData) return [];
    return capture.visits.flatMap((visit) =>
      visit.stretches.map((stretch) => ({ visit, stretch, readData })),
    );
  });
  // Guesses count only where nothing was read: a scrap of gap between two steps fits many a density.
  const isAnyRead = parts.some(({ stretch }) => stretch.density);
  const judged = parts.map((part) => ({
    part,
    density: isAnyRead && !part.stretch.density ? undefined : nominalDensity(part),
  }));
  return [...groupBy(judged, ({ density }) => nameOf(density))].map(([name, same]) => {
    const { density } = same[0];
    const times = density?.encoding === "fm" ? circuitTimes(density, oneShotNs) : undefined;
    return { name, density, times, parts: same.map(({ part }) => part) };
  });
}
