/* Gathers visits into tracks, and their passes into one row for each sector. */
import { MINI_SECTOR_BYTES } from "../../disk/layout.js";
import { groupBy, maxBy, median, mostCommon } from "../../signal/statistics.js";
import { MS } from "../../signal/units.js";
import {
  addressKey,
  type Address,
  type Capture,
  type Density,
  type Field,
  type Sector,
  type Track,
  type Visit,
} from "../model.js";
import { statedBytes } from "../read/passes.js";
import { findAbsentees, type Absentee } from "./absent.js";
import { Circle, type Era } from "./circle.js";
import { sortIntoSlots, type Slot } from "./slots.js";
import { markStale } from "./staleness.js";
import { boardResultOf, verdictOf } from "./verdict.js";

/** 300 rpm, for a capture too short to show a turn. */
const GUESSED_TURN_NS = 200 * MS;

interface Survey {
  track: Track;
  eras: Era[];
  circle: Circle;
  slots: Slot[];
  /** What the track held before it was last formatted. */
  formerSlots: Slot[];
}

/** Neighbouring cylinders of a flux file may show one wide track; distant ones only share their IDs. */
function splitByCylinder(visits: Visit[]): Visit[][] {
  const cylinders = new Set(visits.map(({ cylinder }) => cylinder));
  const isWideTrack =
    cylinders.has(undefined) ||
    Math.max(...(cylinders as Set<number>)) - Math.min(...(cylinders as Set<number>)) <= 2;
  return isWideTrack ? [visits] : [...groupBy(visits, ({ cylinder }) => cylinder).values()];
}

function eraOf(visit: Visit, startNs: number, endNs: number): Era {
  return {
    visit,
    span: { startNs, endNs },
    passes: visit.passes.filter((pass) => pass.startNs >= startNs && pass.startNs < endNs),
  };
}

function splitAtLastFormat(visits: readonly Visit[]): { former: Era[]; current: Era[] } {
  const eras = visits.map((visit) => eraOf(visit, visit.startNs, visit.endNs));
  const last = visits.findLastIndex(({ writes }) => writes.some(({ kind }) => kind === "format"));
  const format = visits[last]?.writes.findLast(({ kind }) => kind === "format");
  if (!format) return { former: [], current: eras };
  const visit = visits[last];
  return {
    former: [...eras.slice(0, last), eraOf(visit, visit.startNs, format.startNs)],
    current: [eraOf(visit, format.startNs, visit.endNs), ...eras.slice(last + 1)],
  };
}

function goodIds(eras: readonly Era[]): Field[] {
  return eras.flatMap(({ passes }) => passes.flatMap(({ id, address }) => (id && address ? id : [])));
}

function densityOf(ids: readonly Field[], visits: readonly Visit[]): Density {
  const encoding = mostCommon(ids.map((id) => id.encoding)) ?? "fm";
  const measured = visits.flatMap(({ stretches }) => stretches.flatMap(({ density }) => density ?? []));
  const alike = [measured, ids]
    .map((list) => list.filter((each) => each.encoding === encoding))
    .find((list) => list.length > 0);
  return { encoding, halfCellNs: median((alike ?? []).map(({ halfCellNs }) => halfCellNs)) };
}

function survey(visits: Visit[], diskTurnNs: number): Survey | undefined {
  const { former, current } = splitAtLastFormat(visits);
  const ids = [goodIds(current), goodIds(former)].find((list) => list.length > 0);
  if (!ids) return undefined;
  const turnNs = median(visits.flatMap((visit) => visit.turnNs ?? [])) || diskTurnNs;
  const circle = new Circle(current, turnNs);
  const [{ drive, head, idSide, idTrack }] = visits;
  const track: Track = {
    drive,
    head: head ?? idSide ?? 0,
    number: idTrack ?? 0,
    density: densityOf(ids, visits),
    idBytes: mostCommon(ids.map(({ bytes }) => bytes.length)) === 2 ? 2 : 4,
    visits,
    sectors: [],
  };
  const formerSlots = sortIntoSlots(former, new Circle(former, turnNs));
  return { track, eras: current, circle, slots: sortIntoSlots(current, circle), formerSlots };
}

/** The numbers that more than half of the other tracks of the same make have. */
function siblingNumbers(own: Survey, surveys: readonly Survey[]): number[] {
  const makeOf = ({ track, slots }: Survey): string =>
    `${track.drive} ${track.density.encoding} ${slots.find(({ address }) => address)?.address?.sizeCode}`;
  const make = makeOf(own);
  const siblings = surveys.filter(
    (other) => other !== own && other.track.head === own.track.head && makeOf(other) === make,
  );
  const numbers = siblings.flatMap(({ slots }) => [
    ...new Set(slots.flatMap(({ address }) => address?.sector ?? [])),
  ]);
  return [...groupBy(numbers, (number) => number)].flatMap(([number, all]) =>
    all.length > siblings.length / 2 ? number : [],
  );
}

function sectorsOn(
  { track, eras, circle, slots, formerSlots }: Survey,
  absentees: readonly Absentee[],
): Sector[] {
  const written = markStale(slots, eras, circle);
  const sizes = slots.flatMap(({ reads }) =>
    reads.flatMap(({ pass: { data } }) => (data?.crc === "ok" ? data.bytes.length : [])),
  );
  const usualBytes = mostCommon(sizes) ?? MINI_SECTOR_BYTES.most;
  const row = (address: Address, reads: Slot["reads"], wasWritten: boolean): Sector => {
    const verdict = verdictOf(reads, wasWritten);
    const shown =
      verdict.best ?? maxBy(reads, ({ pass, isStale }) => Number(!pass.isCut) + 2 * Number(!isStale));
    return {
      ...address,
      ...verdict,
      reads,
      board: boardResultOf(reads),
      encoding: (shown?.pass.id ?? shown?.pass.data ?? track.density).encoding,
      sizeBytes: verdict.data?.bytes.length ?? statedBytes(address) ?? usualBytes,
      where: shown && { capture: shown.visit.capture, span: shown.pass },
    };
  };

  const sectors = slots.flatMap((slot) =>
    slot.address ? row(slot.address, slot.reads, written.has(slot)) : [],
  );
  for (const { address, slot, where } of absentees) {
    const sector = row(address, slot?.reads ?? [], slot !== undefined && written.has(slot));
    if (sector.status === "truncated") sector.status = "missing";
    sector.where ??= where && { capture: where.visit.capture, span: where.span };
    sectors.push(sector);
  }

  const isNewFormatKnown = eras.some(
    ({ visit, passes }) =>
      passes.some((pass) => pass.isWritten && pass.id) || (visit.turnNs && passes.length > slots.length),
  );
  const byKey = groupBy(sectors, addressKey);
  for (const { address, reads } of formerSlots) {
    if (!address) continue;
    const stale = reads.map((read) => ({ ...read, isStale: true }));
    const successor = byKey.get(addressKey(address))?.[0];
    if (successor?.status === "truncated") successor.status = "overwritten";
    if (successor) successor.reads = [...stale, ...successor.reads];
    else if (!isNewFormatKnown) sectors.push(row(address, stale, true));
  }
  return sectors.sort((a, b) => a.sector - b.sector);
}

export function assembleTracks(captures: readonly Capture[]): Track[] {
  const visits = captures.flatMap((capture) => capture.visits).filter(({ idTrack }) => idTrack !== undefined);
  const diskTurnNs = median(visits.flatMap(({ turnNs }) => turnNs ?? [])) || GUESSED_TURN_NS;
  const groups = groupBy(
    visits,
    ({ drive, head, idSide, idTrack }) => `${drive}/${head ?? idSide}/${idTrack}`,
  );
  const surveys = [...groups.values()]
    .flatMap(splitByCylinder)
    .flatMap((group) => survey(group, diskTurnNs) ?? []);
  for (const each of surveys) {
    const view = { ...each, density: each.track.density, siblingNumbers: siblingNumbers(each, surveys) };
    each.track.sectors = sectorsOn(each, findAbsentees(view));
  }
  return surveys
    .map(({ track }) => track)
    .sort((a, b) => a.drive - b.drive || a.number - b.number || a.head - b.head);
}
