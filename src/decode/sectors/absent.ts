/* Finds the sectors whose IDs were never read, from the numbering and spacing of the others. */
import { IBM_3740, NEC_MINI } from "../../disk/layout.js";
import { pulseCount } from "../../signal/line.js";
import { median, mostCommon, range, sum } from "../../signal/statistics.js";
import { lengthNs, type Span } from "../../signal/trace.js";
import { lineOf, type Address, type Density, type Visit } from "../model.js";
import { nominalBitRate } from "../read/density.js";
import { angleBetween, wrap, type Circle, type Era } from "./circle.js";
import { SAME_PLACE, type Slot } from "./slots.js";

/** A place is free if no sector starts within this many pitches of it. */
const FREE_PITCHES = 0.7;
/** With a wider hole in it, a numbering is taken to be odd and not incomplete. */
const WIDEST_HOLE = 32;

export interface Absentee {
  address: Address;
  /** The fields without a good ID that lie at its place, if that is beyond doubt. */
  slot?: Slot;
  where?: { visit: Visit; span: Span };
}

export interface TrackView {
  eras: readonly Era[];
  circle: Circle;
  slots: readonly Slot[];
  density: Density;
  /** The numbers that most other tracks of this kind have. */
  siblingNumbers: readonly number[];
}

function watchedSpans({ visit, span }: Era): Span[] {
  const fromNs = Math.max(span.startNs, visit.unsettledUntilNs);
  const spans: Span[] = [];
  for (const { startNs, endNs } of visit.stretches) {
    const last = spans.at(-1);
    if (last?.endNs === startNs) last.endNs = endNs;
    else if (endNs > fromNs) spans.push({ startNs: Math.max(startNs, fromNs), endNs });
  }
  return spans;
}

/** A gap of FM holds one byte over and over, so nearly all its intervals are alike. */
function isBlank(visit: Visit, span: Span, density: Density): boolean {
  const line = lineOf(visit.capture, "readData");
  const expected = lengthNs(span) / density.halfCellNs;
  return line !== undefined && Math.abs(pulseCount(line, span) / expected - 1) < 0.02;
}

function standardNumbers(model: Address, density: Density): number[] {
  if (model.sizeCode === undefined) return range(1, NEC_MINI.sectors);
  const is3740 =
    density.encoding === "fm" && nominalBitRate(density) === IBM_3740.bitsPerSecond && model.sizeCode === 0;
  return is3740 ? range(1, IBM_3740.sectors) : [];
}

class Numbering {
  readonly angles = new Map<number, number>();
  /** From one sector to the next around the track. */
  readonly pitch: number;
  /** From one number to the next, which interleave makes several pitches. */
  private readonly stride: number;
  private readonly taken: number[];
  /** The stride holds for most sectors, so a number whose place is taken was left out on purpose. */
  readonly isRegular: boolean;

  constructor(slots: readonly Slot[]) {
    this.taken = slots
      .flatMap(({ address, angle }) => (address && angle !== undefined ? angle : []))
      .sort((a, b) => a - b);
    for (const { address, angle } of slots)
      if (address && angle !== undefined) this.angles.set(address.sector, angle);
    const spacings = this.taken
      .map((angle, i) => wrap(angle - (this.taken.at(i - 1) ?? 0)))
      .filter((each) => each > SAME_PLACE);
    const closest = Math.min(...spacings);
    this.pitch = median(spacings.filter((each) => each < 1.5 * closest));
    const strides = [...this.angles].flatMap(([number, angle]) => {
      const next = this.angles.get(number + 1);
      return next === undefined ? [] : wrap(next - angle);
    });
    this.stride = median(strides);
    const usual = strides.filter((each) => Math.abs(each - this.stride) < this.pitch / 4);
    this.isRegular = usual.length > 0.7 * strides.length;
  }

  /** The free places at which the nearest numbers below and above put this one. */
  placesOf(number: number): number[] {
    return [-1, 1].flatMap((direction) => {
      const distance =
        range(1, WIDEST_HOLE).find((each) => this.angles.has(number + direction * each)) ?? NaN;
      const angle = wrap(
        (this.angles.get(number + direction * distance) ?? NaN) - direction * distance * this.stride,
      );
      return this.isFree(angle) ? angle : [];
    });
  }

  /** How many more sectors would fit between those that were found. */
  get room(): number {
    const gaps = this.taken.map((angle, i) => wrap(angle - (this.taken.at(i - 1) ?? 0)));
    return sum(gaps.map((gap) => Math.max(0, Math.floor(gap / this.pitch - FREE_PITCHES))));
  }

  private isFree(angle: number): boolean {
    return (
      !Number.isNaN(angle) &&
      this.taken.every((other) => angleBetween(angle, other) > FREE_PITCHES * this.pitch)
    );
  }
}

/** Where the head passed over the whole of a place. */
function sighting({ eras, circle }: TrackView, angle: number, pitch: number): Absentee["where"] {
  for (const era of eras) {
    const pitchNs = pitch * circle.turnNs(era.visit);
    for (const { startNs, endNs } of watchedSpans(era)) {
      const [atNs] = circle.timesAt(
        era.visit,
        { startNs: startNs + pitchNs / 8, endNs: endNs - pitchNs / 2 },
        angle,
      );
      if (atNs !== undefined)
        return { visit: era.visit, span: { startNs: atNs, endNs: atNs + 0.8 * pitchNs } };
    }
  }
  return undefined;
}

function wholeTurn({ eras, circle }: TrackView): Absentee["where"] {
  for (const era of eras) {
    const span = watchedSpans(era).find((each) => lengthNs(each) > circle.turnNs(era.visit));
    if (span) return { visit: era.visit, span };
  }
  return undefined;
}

export function findAbsentees(view: TrackView): Absentee[] {
  const addresses = view.slots.flatMap(({ address }) => address ?? []);
  const numbering = new Numbering(view.slots);
  if (numbering.angles.size < 2 || !(numbering.pitch > 0)) return [];
  const model: Omit<Address, "sector"> = {
    track: mostCommon(addresses.map(({ track }) => track)) ?? 0,
    side: mostCommon(addresses.map(({ side }) => side)) ?? 0,
    sizeCode: mostCommon(addresses.map(({ sizeCode }) => sizeCode)),
  };
  const present = [...new Set(addresses.map(({ sector }) => sector))].sort((a, b) => a - b);
  const holes = present.flatMap((number, i) =>
    i > 0 && number - present[i - 1] <= WIDEST_HOLE ? range(present[i - 1] + 1, number - 1) : [],
  );
  const inner =
    holes.length <= numbering.room
      ? holes
      : holes.filter((number) => numbering.placesOf(number).length === 2);
  const standard = standardNumbers({ ...model, sector: 0 }, view.density);
  const nameless = view.slots.filter(({ address }) => !address);
  const slotsAt = (places: number[]): Slot[] =>
    nameless.filter(({ angle }) =>
      places.some((place) => angleBetween(place, angle ?? NaN) < numbering.pitch / 4),
    );

  const absentee = (number: number, places: number[]): Absentee => ({
    address: { ...model, sector: number },
    slot: slotsAt(places).length === 1 ? slotsAt(places)[0] : undefined,
    where: places.map((place) => sighting(view, place, numbering.pitch)).find(Boolean),
  });
  const found = inner.flatMap((number) => {
    const places = numbering.placesOf(number);
    if (places.length > 0) return absentee(number, places);
    return numbering.isRegular ? [] : { ...absentee(number, []), where: wholeTurn(view) };
  });

  // Beyond the ends of the numbering, a sector needs fields at its place, or other tracks or a standard to vouch for it.
  for (const direction of [-1, 1]) {
    for (
      let number = (direction < 0 ? present[0] : present[present.length - 1]) + direction;
      number >= 0;
      number += direction
    ) {
      const candidate = absentee(number, numbering.placesOf(number));
      const { slot, where } = candidate;
      const isStandard =
        standard.includes(number) && where && !isBlank(where.visit, where.span, view.density);
      const isVouchedFor = view.siblingNumbers.includes(number) || isStandard;
      const isUnclaimed = slot && !found.some((other) => other.slot === slot);
      const isEvident = isUnclaimed && (number > 0 || !standard.length) && view.siblingNumbers.length === 0;
      if (found.length >= numbering.room || !(isVouchedFor || isEvident)) break;
      found.push(candidate);
    }
  }

  const isContested = ({ slot }: Absentee): boolean =>
    found.filter((other) => other.slot === slot).length > 1;
  return found
    .map((each) => (isContested(each) ? { ...each, slot: undefined } : each))
    .filter(({ slot, where }) => slot ?? where);
}
