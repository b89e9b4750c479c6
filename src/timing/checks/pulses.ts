/* The pulses on READ DATA: how true they are, and whether the conditioner and the analyzer can tell them. */
import {
  isGood,
  lineOf,
  sectorsOf,
  type Capture,
  type Decoding,
  type Density,
  type Field,
} from "../../decode/model.js";
import { circuitTimes } from "../../decode/read/circuit-reader.js";
import { guessDensities } from "../../decode/read/density.js";
import { deadZoneEndNs } from "../../hardware/conditioner.js";
import { pulsesIn, type Line, type Pulses } from "../../signal/line.js";
import { quantile } from "../../signal/statistics.js";
import type { Span } from "../../signal/trace.js";
import { formatDuration, SECOND, US } from "../../signal/units.js";
import { momentOf, samplePeriodNs, type Measurement, type Rule } from "../judge.js";
import { assumed } from "../limits.js";
import { worstShifts } from "./shifts.js";

/** Spread over the capture. More would cost time on a whole disk, and show little else. */
const MOST_FIELDS = 40;
const MOST_PULSES = 20_000;
/** Noise fits a density up to about 0.15 by chance. */
const LEAST_FIT = 0.5;
/** Assumed: sampling then displaces a pulse by a quarter of what a reader can bear, and loses none. */
const SAMPLES_PER_HALF_CELL = 8;
const SAMPLES_PER_PULSE = 1.5;
/** Of FM at 125 kbit/s, the slowest in use. */
const LONGEST_HALF_CELL_NS = 4 * US;

function spread<Item>(items: readonly Item[]): Item[] {
  const stride = Math.ceil(items.length / MOST_FIELDS);
  return items.filter((_, i) => i % stride === 0);
}

/** Fields whose bits are known, so that no splice is in them. Those that gave trouble are sampled apart. */
function soundFields(capture: Capture, decoding: Decoding): Field[] {
  const [easy, hard]: Field[][] = [[], []];
  for (const { status, reads, best } of sectorsOf(decoding)) {
    const read = [best ?? [], reads]
      .flat()
      .find(({ visit, pass }) => visit.capture === capture && !pass.isWritten);
    const field = [read?.pass.data, read?.pass.id].find((each) => each?.crc === "ok");
    if (field) (isGood(status) && field.reader === "upd372" ? easy : hard).push(field);
  }
  return [...spread(easy), ...spread(hard)];
}

function pulsesOf(capture: Capture, span: Span): Pulses {
  return pulsesIn(lineOf(capture, "readData") as Line, span);
}

function middlePulses(capture: Capture): Pulses {
  const pulses = pulsesOf(capture, { startNs: 0, endNs: capture.trace.durationNs });
  const first = 2 * Math.max(0, Math.floor(pulses.length / 4 - MOST_PULSES / 2));
  return pulses.subarray(first, first + 2 * MOST_PULSES);
}

function guessedDensity(capture: Capture): Density | undefined {
  return guessDensities(middlePulses(capture)).find(({ fit }) => fit > LEAST_FIT);
}

export const bitShift: Rule = {
  id: "bit-shift",
  title: "Bit shift",
  unit: "ns",
  needs: ["readData"],
  idle: "No field was read, so there is no clock to measure against.",
  measure: ({ capture }, { decoding, limits }) =>
    soundFields(capture, decoding).flatMap((field) =>
      worstShifts(pulsesOf(capture, field), field).map(({ atNs, shiftNs, isClock }): Measurement => {
        const share = isClock ? limits.clockShift : limits.dataShift;
        const kind = field.encoding === "mfm" ? "pulse" : isClock ? "clock pulse" : "data pulse";
        return {
          value: shiftNs,
          limit: { ...share, most: (share.most ?? 0) * field.halfCellNs },
          slack: samplePeriodNs(capture),
          at: momentOf(capture, { startNs: atNs - field.halfCellNs, endNs: atNs + field.halfCellNs }),
          tell: (value, limit) => `A ${kind} lies ${value} from its place; ${limits.name} allows ${limit}.`,
          cause: [
            "disk",
            "The recording is weak or worn. If other disks show it too, clean the head and check its alignment.",
          ],
        };
      }),
    ),
};

/** `spliceShare` of the intervals may be anywhere. */
function marginOf(
  pulses: Pulses,
  density: Density,
  oneShotNs: number | undefined,
  spliceShare: number,
): Margin {
  const times = circuitTimes(density, oneShotNs);
  const zone = { startNs: times.oneShotNs, endNs: deadZoneEndNs(times) };
  const marginsNs = new Float64Array(Math.max(0, pulses.length / 2 - 1));
  let nearest = 0;
  for (let i = 0; i < marginsNs.length; i++) {
    const intervalNs = pulses[2 * i + 2] - pulses[2 * i];
    marginsNs[i] =
      intervalNs < 1.5 * density.halfCellNs ? zone.startNs - intervalNs : intervalNs - zone.endNs;
    if (marginsNs[i] < marginsNs[nearest]) nearest = i;
  }
  if (spliceShare > 0) nearest = marginsNs.indexOf(quantile(marginsNs, spliceShare));
  return {
    zone,
    marginNs: marginsNs[nearest],
    interval: { startNs: pulses[2 * nearest], endNs: pulses[2 * nearest + 2] },
  };
}

interface Margin {
  /** Of intervals, not of times. */
  zone: Span;
  marginNs: number;
  interval: Span;
}

function marginsOf(capture: Capture, decoding: Decoding): Margin[] {
  const { oneShotNs } = decoding.settings;
  const fields = soundFields(capture, decoding);
  const guess = fields.length === 0 ? guessedDensity(capture) : undefined;
  if (guess?.encoding === "fm") return [marginOf(middlePulses(capture), guess, oneShotNs, 0.01)];
  return fields.flatMap((field) =>
    field.encoding === "fm" ? marginOf(pulsesOf(capture, field), field, oneShotNs, 0) : [],
  );
}

export const conditionerMargin: Rule = {
  id: "conditioner-margin",
  title: "Margin of the conditioner",
  unit: "ns",
  needs: ["readData"],
  idle: "There is no FM, which alone the conditioner can pass.",
  measure: ({ capture }, { decoding, limits }) =>
    marginsOf(capture, decoding).map(({ zone, marginNs, interval }) => {
      const zoneWords = `the one-shot's dead zone, ${formatDuration(zone.startNs, 3)} to ${formatDuration(zone.endNs, 3)}`;
      const length = formatDuration(interval.endNs - interval.startNs, 3);
      return {
        value: marginNs,
        limit: limits.conditionerMarginNs,
        slack: samplePeriodNs(capture),
        at: momentOf(capture, interval),
        tell: (value) =>
          marginNs >= 0
            ? `The nearest interval, ${length}, keeps ${value} from ${zoneWords}.`
            : `An interval of ${length} lies in, or on the wrong side of, ${zoneWords}.`,
        cause: [
          "host",
          "NEC's conditioner loses a bit there. Set its trimmer as the report's sweep shows, or mend the speed or the bit shift.",
        ],
      };
    }),
};

function meanWidthNs(pulses: Pulses): number {
  let totalNs = 0;
  for (let i = 0; i < pulses.length; i += 2) totalNs += pulses[i + 1] - pulses[i];
  return totalNs / (pulses.length / 2);
}

export const sampleRate: Rule = {
  id: "sample-rate",
  title: "The analyzer's sample rate",
  unit: "Hz",
  needs: ["readData"],
  idle: "The file states no sample rate, or READ DATA has no pulse.",
  measure: ({ capture }) => {
    const { sampleRateHz, fluxTracks } = capture.trace;
    const pulses = middlePulses(capture);
    if (sampleRateHz === null || pulses.length === 0) return [];
    const read = capture.visits.flatMap(({ stretches }) => stretches.flatMap(({ density }) => density ?? []));
    const densities = read.length > 0 ? read : [guessedDensity(capture) ?? []].flat();
    const halfCellNs = densities.reduce(
      (least, each) => Math.min(least, each.halfCellNs),
      LONGEST_HALF_CELL_NS,
    );
    // The pulses of a flux file were caught by their edges, and have no width.
    const perNs = Math.max(
      SAMPLES_PER_HALF_CELL / halfCellNs,
      fluxTracks ? 0 : SAMPLES_PER_PULSE / meanWidthNs(pulses),
    );
    return [
      {
        value: sampleRateHz,
        limit: assumed({ least: Number((perNs * SECOND).toPrecision(2)) }),
        at: momentOf(capture, { startNs: pulses[0], endNs: pulses[Math.min(pulses.length - 1, 21)] }),
        tell: (value, limit) => `It was sampled at ${value}; these pulses need ${limit}.`,
        cause: [
          "probing",
          "The analyzer displaces pulses or loses them, which looks like a worn disk. Capture at a higher rate.",
        ],
      },
    ];
  },
};
