/* The grid of a raw image, worked out so that no offset depends on what happened to be read. */
import { controllerRate, hasTwoByteIds } from "./fit.js";
import type { ImageTrack } from "../../disk/image.js";
import { bytesOfSizeCode, STANDARD_DISKS, type StandardDisk } from "../../disk/layout.js";
import { groupBy, maxBy, mostCommon, range } from "../../signal/statistics.js";
import { viewOf } from "../bytes.js";

/** Numbers further apart than this do not belong to one numbering. */
const WIDEST_HOLE = 32;
/** A number that fewer of the tracks have is an extra, as of a copy protection. */
const LEAST_SHARE = 0.1;
/** Amstrad and others count from 41 or C1. */
const NUMBERING_STRIDE = 0x40;
/** Formatters may go a few tracks past the standard. */
const SPARE_TRACKS = 4;
/** The boot sector of a FAT disk. */
const BOOT = { sectorBytesAt: 11, totalAt: 19, sectorsAt: 24, headsAt: 26 } as const;

export interface TrackGrid {
  cylinder: number;
  head: number;
  firstSector: number;
  sectors: number;
  sectorBytes: number;
}

export interface Geometry {
  /** In the order of the file. */
  grids: TrackGrid[];
  description: string;
  /** All of it is as the standard of that name has it. */
  isStandard: boolean;
}

type Shape = Omit<TrackGrid, "cylinder" | "head">;

/** The room that most of its sectors take. */
export function usualSizeCode({ sectors }: ImageTrack): number {
  return mostCommon(sectors.map(({ sizeCode }) => sizeCode ?? 0)) ?? 0;
}

function makeOf(track: ImageTrack): string {
  return `${track.encoding} ${usualSizeCode(track)}`;
}

function numbersOf(tracks: readonly ImageTrack[]): number[] {
  const all = tracks.flatMap(({ sectors }) => [...new Set(sectors.map(({ sector }) => sector))]);
  const counts = [...groupBy(all, (number) => number).values()];
  const most = Math.max(...counts.map(({ length }) => length));
  const usual = counts
    .flatMap((same) => (same.length >= LEAST_SHARE * most ? same[0] : []))
    .sort((a, b) => a - b);
  const runs: number[][] = [];
  usual.forEach((number, i) => {
    if (i === 0 || number - usual[i - 1] > WIDEST_HOLE) runs.push([]);
    runs[runs.length - 1].push(number);
  });
  return maxBy(runs, ({ length }) => length) ?? [];
}

function shapeOf(tracks: readonly ImageTrack[]): Shape {
  const numbers = numbersOf(tracks);
  const firstSector = Math.min(numbers[0], numbers[0] - (numbers[0] % NUMBERING_STRIDE) + 1);
  const sectorBytes = bytesOfSizeCode(usualSizeCode(tracks[0]) & 7);
  return { firstSector, sectors: Math.max(...numbers) - firstSector + 1, sectorBytes };
}

/** On some disks side 1 counts on from side 0. */
function countsOn(tracks: readonly ImageTrack[]): boolean {
  const [front, back] = [0, 1].map((side) => numbersOf(tracks.filter(({ head }) => head === side)));
  return front.length > 1 && back.length > 1 && back[0] === Math.max(...front) + 1 && tracks.length > 2;
}

function standardOf(
  model: ImageTrack,
  shape: Shape,
  cylinders: number,
  heads: number,
): StandardDisk | undefined {
  // A disk made at 300 rpm comes a fifth faster out of a drive at 360.
  const rate = controllerRate(model) === 300_000 ? 250_000 : controllerRate(model);
  const isAlike = (disk: StandardDisk): boolean =>
    disk.encoding === model.encoding &&
    (disk.idBytes === 2 ? hasTwoByteIds(model) : !hasTwoByteIds(model) && controllerRate(disk) === rate) &&
    disk.sectorBytes === shape.sectorBytes;
  // Eight sectors are rare, so they are believed only where the eighth is the last.
  const holds = (disk: StandardDisk): boolean =>
    (disk.sectors === 8 ? shape.sectors === 8 : disk.sectors >= shape.sectors) &&
    disk.heads >= heads &&
    disk.tracks + SPARE_TRACKS >= cylinders;
  return shape.firstSector === 1 ? STANDARD_DISKS.find((disk) => isAlike(disk) && holds(disk)) : undefined;
}

function statedByBootSector(
  tracks: readonly ImageTrack[],
): { tracks: number; heads: number; sectors: number } | undefined {
  const first = tracks.find(({ cylinder, head }) => cylinder === 0 && head === 0);
  const data = first?.sectors.find(({ sector }) => sector === 1)?.data;
  if (!data?.isGood || data.bytes.length !== 512) return undefined;
  const word = (offset: number): number => viewOf(data.bytes).getUint16(offset, true);
  const [sectors, heads] = [word(BOOT.sectorsAt), word(BOOT.headsAt)];
  const cylinders = word(BOOT.totalAt) / sectors / heads;
  const isSane = heads <= 2 && sectors >= 8 && sectors <= 36 && range(35, 84).includes(cylinders);
  return isSane && word(BOOT.sectorBytesAt) === 512 ? { tracks: cylinders, heads, sectors } : undefined;
}

/** Every track must have a sector, and there must be a track. */
export function geometryOf(tracks: readonly ImageTrack[]): Geometry {
  // Track 0 is often of another make, so it loses a tie.
  const makes = groupBy(tracks, makeOf).values();
  const usual = maxBy(makes, (alike) => alike.length - (alike[0].cylinder === 0 ? 0.5 : 0)) ?? tracks;
  const isCountedOn = countsOn(usual);
  const seen = shapeOf(isCountedOn ? usual.filter(({ head }) => head === 0) : usual);
  const seenCylinders = Math.max(...tracks.map(({ cylinder }) => cylinder)) + 1;
  const seenHeads = Math.max(...tracks.map(({ head }) => head)) + 1;
  const standard = standardOf(usual[0], seen, seenCylinders, seenHeads);
  const known = statedByBootSector(usual) ?? standard;
  const cylinders = Math.max(seenCylinders, known?.tracks ?? 0);
  const heads = Math.max(seenHeads, known?.heads ?? 0);
  const shape = { ...seen, sectors: Math.max(seen.sectors, known?.sectors ?? 0) };

  const remarks: string[] = [];
  const gridAt = (cylinder: number, head: number): TrackGrid => {
    const odd =
      cylinder === 0 &&
      tracks.find((track) => track.cylinder === 0 && track.head === head && !usual.includes(track));
    if (!odd)
      return {
        cylinder,
        head,
        ...shape,
        firstSector: shape.firstSector + (isCountedOn ? head * shape.sectors : 0),
      };
    const own = shapeOf([odd]);
    own.sectors = standardOf(odd, own, 1, 1)?.sectors ?? own.sectors;
    remarks.push(`, but ${own.sectors} × ${own.sectorBytes} on side ${head} of track 0`);
    return { cylinder, head, ...own };
  };
  const grids = range(0, cylinders - 1).flatMap((cylinder) =>
    range(0, heads - 1).map((head) => gridAt(cylinder, head)),
  );
  const isStandard =
    standard?.tracks === cylinders &&
    standard.heads === heads &&
    standard.sectors === shape.sectors &&
    remarks.length === 0;
  const size = `${cylinders} × ${heads} × ${shape.sectors} × ${shape.sectorBytes} (tracks, sides, sectors, bytes)`;
  return { grids, isStandard, description: `${size} from sector ${shape.firstSector}${remarks.join("")}` };
}
