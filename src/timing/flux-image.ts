/* Cuts one real turn of each track out of the captures. */
import { lineOf, type Density, type Visit } from "../decode/model.js";
import { byteNs, guessDensities, nominalBitRate } from "../decode/read/density.js";
import { wrap } from "../decode/sectors/circle.js";
import { recurrences } from "../decode/turns.js";
import type { FluxImage } from "../disk/image.js";
import { turnNsAt } from "../disk/layout.js";
import { InputError } from "../signal/errors.js";
import { pulsesIn, type Line } from "../signal/line.js";
import { groupBy, maxBy, median } from "../signal/statistics.js";
import { contains, lengthNs, type Span } from "../signal/trace.js";
import { findSpells } from "./index-pulses.js";
import type { Analysis, Timeline } from "./model.js";

const NOMINAL_TURNS_NS = [300, 360].map(turnNsAt);
/** Where no index shows, a turn is cut and begun this far before an ID: in the gap, clear of its sync bytes. */
const LEAD_BYTES = { fm: 10, mfm: 24 };

interface Cut extends Span {
  visit: Visit;
  /** Any time at which the index passes. */
  indexNs: number;
}

function leadNs(density: Density): number {
  return LEAD_BYTES[density.encoding] * byteNs(density);
}

/** A capture of little more than a turn is cut from an ID to its return, and joined there. */
function cutsByIds(visit: Visit): Cut[] {
  const first = maxBy(visit.passes, ({ address }) => -(address?.sector ?? Infinity))?.id;
  if (!first) return [];
  const pulses = findSpells(visit.capture).flatMap((spell) =>
    spell.drive === visit.drive ? spell.pulses : [],
  );
  const indexNs =
    pulses.find(({ startNs }) => contains(visit, startNs))?.startNs ?? first.startNs - leadNs(first);
  return recurrences(visit.passes)
    .filter(({ periodNs }) => Math.abs(periodNs / (visit.turnNs ?? NaN) - 1) < 0.1)
    .map(({ startNs, periodNs }) => ({
      visit,
      indexNs,
      startNs: startNs - leadNs(first),
      endNs: startNs - leadNs(first) + periodNs,
    }));
}

function cutsOf(visit: Visit, { turns }: Timeline): Cut[] {
  const fromNs = Math.max(visit.startNs, visit.writes.at(-1)?.endNs ?? 0);
  const isClear = ({ startNs, endNs }: Span): boolean => startNs >= fromNs && endNs <= visit.endNs;
  const byIndex = turns.filter(
    (turn) => turn.source === "index" && isClear(turn) && turn.startNs >= visit.unsettledUntilNs,
  );
  if (byIndex.length > 0)
    return byIndex.map(({ startNs, endNs }) => ({ visit, startNs, endNs, indexNs: startNs }));
  return cutsByIds(visit).filter(isClear);
}

function goodPasses(cut: Cut): number {
  return cut.visit.passes.filter(
    (pass) => pass.address && pass.data?.crc === "ok" && contains(cut, pass.startNs),
  ).length;
}

/** Turned so that it begins at the index, and stretched to the nominal speed. */
function recordOf(cut: Cut, turnNs: number): Omit<FluxImage["tracks"][number], "cylinder" | "head"> {
  const { visit, indexNs } = cut;
  const pulses = pulsesIn(lineOf(visit.capture, "readData") as Line, cut);
  const fluxNs = new Float64Array(pulses.length / 2).map(
    (_, i) => wrap((pulses[2 * i] - indexNs) / lengthNs(cut)) * turnNs,
  );
  const { encoding, halfCellNs } = visit.stretches.find(({ density }) => density)?.density ??
    guessDensities(pulses).at(0) ?? { encoding: "mfm", halfCellNs: 2000 };
  const bitsPerSecond = nominalBitRate({ encoding, halfCellNs: (halfCellNs * turnNs) / lengthNs(cut) });
  return { encoding, bitsPerSecond, fluxNs: fluxNs.sort() };
}

/** Of each track, the turn since its last write that read best. `warn` is told of the tracks that have none. */
export function fluxImageOf({ timelines }: Analysis, warn?: (message: string) => void): FluxImage {
  const stays = timelines.flatMap((timeline) =>
    timeline.capture.visits.flatMap((visit) => {
      const position = timeline.positions.find(
        (each) => each.drive === visit.drive && contains(each, visit.startNs),
      );
      const cylinder = visit.cylinder ?? visit.idTrack ?? position?.track;
      const head = visit.head ?? Math.min(1, visit.idSide ?? 0);
      return cylinder === undefined ? [] : { cylinder, head, visit, cuts: cutsOf(visit, timeline) };
    }),
  );
  if (new Set(stays.flatMap(({ cuts, visit }) => (cuts.length > 0 ? visit.drive : []))).size > 1) {
    throw new InputError("the capture shows the disks of several drives. Capture one at a time.");
  }
  const tracks = [...groupBy(stays, ({ cylinder, head }) => `${cylinder}/${head}`).values()].map((same) => {
    const current = same.slice(
      Math.max(
        0,
        same.findLastIndex(({ visit }) => visit.writes.length > 0),
      ),
    );
    const cut = maxBy(
      current.flatMap(({ cuts }) => cuts),
      goodPasses,
    );
    return { ...same[0], cut, isRead: same.some(({ visit }) => visit.passes.length > 0) };
  });
  const lengthsNs = tracks.flatMap(({ cut }) => (cut ? lengthNs(cut) : []));
  if (lengthsNs.length === 0) {
    throw new InputError("no track is read for a whole turn. Capture 450 ms of each, or write .imd instead.");
  }
  const partial = tracks.filter(({ cut, isRead }) => isRead && !cut).map(({ cylinder }) => cylinder);
  if (partial.length > 0)
    warn?.(`no whole turn was read of track ${[...new Set(partial)].join(", ")}, so it is left out.`);
  const turnNs = maxBy(NOMINAL_TURNS_NS, (nominalNs) => -Math.abs(nominalNs - median(lengthsNs))) as number;
  return {
    turnNs,
    tracks: tracks.flatMap(({ cylinder, head, cut }) =>
      cut ? { cylinder, head, ...recordOf(cut, turnNs) } : [],
    ),
  };
}
