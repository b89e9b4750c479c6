import { MARK } from "../../disk/encoding.js";
import { hasTwoByteIds } from "./fit.js";
import type { ImageSector, ImageTrack } from "../../disk/image.js";
import { bytesOfSizeCode } from "../../disk/layout.js";
import { maxBy, range } from "../../signal/statistics.js";
import { concat } from "../bytes.js";
import { geometryOf, usualSizeCode } from "./geometry.js";
import {
  END_OF_COMMENT,
  HAS_MAP,
  IMD_MAGIC,
  LARGEST_IMD_SIZE_CODE,
  MODES,
  NOTE,
  RECORD,
} from "./imd-layout.js";
import { faultOf, Listing } from "./listing.js";

/** Readers look for a date here. A fixed one makes the same disk give the same bytes. */
const HEADER = `${IMD_MAGIC}1.18: 01/01/1980 00:00:00`;
const MOST_SECTORS = 255;
/** It sets FB and FA apart from F9 and F8. */
const NORMAL_MARK_BIT = 0x02;

type Remark = (text: string) => void;

function modeOf({ encoding, bitsPerSecond }: ImageTrack): number {
  const nearness = (mode: number): number =>
    MODES[mode].encoding === encoding ? -Math.abs(MODES[mode].bitsPerSecond - bitsPerSecond) : -Infinity;
  return maxBy(range(0, MODES.length - 1), nearness) ?? 0;
}

function isShort({ sizeCode, sizeBytes, data }: ImageSector): boolean {
  return data !== undefined && sizeCode === undefined && sizeBytes < bytesOfSizeCode(0);
}

function recordOf(sector: ImageSector, sizeBytes: number, remark: Remark): Uint8Array {
  const { data } = sector;
  const fault = faultOf(sector);
  if (fault) remark(`${fault}, marked ${data ? "bad" : "absent"}`);
  if (!data) return Uint8Array.of(0);
  const isDeleted = !(data.mark & NORMAL_MARK_BIT);
  if (data.mark !== MARK.data && data.mark !== MARK.deleted) {
    remark(
      isDeleted
        ? "with mark F9, which IMD lacks, marked deleted"
        : "with mark FA, which IMD lacks, marked normal",
    );
  }
  const isMisfit = data.bytes.length !== sizeBytes && !isShort(sector);
  if (isMisfit)
    remark(`of a size that IMD cannot hold there, padded or cut to ${sizeBytes} bytes and marked bad`);
  if (isShort(sector)) remark("short, padded with zeros");
  const bytes = new Uint8Array(sizeBytes);
  bytes.set(data.bytes.subarray(0, sizeBytes));
  const isFilled = bytes.every((byte) => byte === bytes[0]);
  const kind =
    1 +
    (isFilled ? RECORD.filled : 0) +
    (isDeleted ? RECORD.deleted : 0) +
    (fault || isMisfit ? RECORD.bad : 0);
  return concat([Uint8Array.of(kind), isFilled ? bytes.subarray(0, 1) : bytes]);
}

function encodeTrack(track: ImageTrack, listing: Listing): Uint8Array[] {
  const { cylinder, head } = track;
  const sectors = track.sectors.slice(0, MOST_SECTORS);
  for (const { sector } of track.sectors.slice(MOST_SECTORS))
    listing.add("more than IMD holds on a track, left out", track, sector);
  const mode = modeOf(track);
  if (MODES[mode].bitsPerSecond !== track.bitsPerSecond) {
    const remark = `at ${track.bitsPerSecond / 1000} kbit/s, which IMD lacks, recorded as ${MODES[mode].bitsPerSecond / 1000}`;
    for (const { sector } of sectors) listing.add(remark, track, sector);
  }
  const sizeCode = Math.min(usualSizeCode(track), LARGEST_IMD_SIZE_CODE);
  const cylinders = sectors.some((each) => each.track !== cylinder) ? sectors.map((each) => each.track) : [];
  const heads = sectors.some(({ side }) => side !== head) ? sectors.map(({ side }) => side) : [];
  const headByte =
    head | (cylinders.length > 0 ? HAS_MAP.cylinders : 0) | (heads.length > 0 ? HAS_MAP.heads : 0);
  return [
    Uint8Array.of(mode, cylinder, headByte, sectors.length, sizeCode),
    Uint8Array.of(...sectors.map(({ sector }) => sector), ...cylinders, ...heads),
    ...sectors.map((each) =>
      recordOf(each, bytesOfSizeCode(sizeCode), (text) => listing.add(text, track, each.sector)),
    ),
  ];
}

function notesOf(tracks: readonly ImageTrack[]): string[] {
  if (!tracks.some(hasTwoByteIds)) return [];
  const short = tracks.flatMap(({ cylinder, head, sectors }) =>
    sectors.flatMap((sector, place) =>
      isShort(sector) ? `${NOTE.shortSector} ${cylinder}/${head}/${place} ${sector.sizeBytes}` : [],
    ),
  );
  return [NOTE.twoByteIds, ...short];
}

function listUnseen(tracks: readonly ImageTrack[], listing: Listing): void {
  for (const grid of geometryOf(tracks).grids) {
    const seen = tracks.find(
      ({ cylinder, head }) => cylinder === grid.cylinder && head === grid.head,
    )?.sectors;
    for (const number of range(grid.firstSector, grid.firstSector + grid.sectors - 1)) {
      if (!seen?.some(({ sector }) => sector === number)) listing.add("not seen, left out", grid, number);
    }
  }
}

export function writeImd(tracks: readonly ImageTrack[]): { bytes: Uint8Array; warnings: string[] } {
  const listing = new Listing(tracks.some(({ head }) => head > 0));
  const comment = [HEADER, "Written by flopscope", ...notesOf(tracks), ""].join("\r\n");
  const records = tracks.flatMap((track) => encodeTrack(track, listing));
  listUnseen(tracks, listing);
  return {
    bytes: concat([new TextEncoder().encode(comment), Uint8Array.of(END_OF_COMMENT), ...records]),
    warnings: listing.lines(),
  };
}
