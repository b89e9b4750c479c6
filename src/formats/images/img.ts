/* A raw sector image: the sectors in order, and nothing else. */
import { MARK } from "../../disk/encoding.js";
import type { ImageSector, ImageTrack, SectorImage } from "../../disk/image.js";
import { sizeCodeOf, STANDARD_DISKS, type StandardDisk } from "../../disk/layout.js";
import { InputError } from "../../signal/errors.js";
import { maxBy, range, sum } from "../../signal/statistics.js";
import { grouped, plural } from "../../signal/units.js";
import { geometryOf, type TrackGrid } from "./geometry.js";
import { faultOf, Listing } from "./listing.js";

function imgBytes({ tracks, heads, sectors, sectorBytes }: StandardDisk): number {
  return tracks * heads * sectors * sectorBytes;
}

export function readImg(bytes: Uint8Array): SectorImage {
  const disk = STANDARD_DISKS.find((each) => imgBytes(each) === bytes.length);
  if (!disk) {
    const [mini, ibm] = STANDARD_DISKS.map((each) => `${grouped(imgBytes(each))} (${each.name})`);
    throw new InputError(
      `it has ${grouped(bytes.length)} bytes, but a raw image has ${mini}, ${ibm} or a PC disk's size. ` +
        "Give a whole image, or an IMD, which states its geometry.",
    );
  }
  const { tracks, heads, sectors, sectorBytes, encoding, bitsPerSecond } = disk;
  const sizeCode = disk.idBytes === 2 ? undefined : sizeCodeOf(sectorBytes);
  const sectorAt = (track: number, side: number, sector: number): ImageSector => {
    const offset = ((track * heads + side) * sectors + sector - 1) * sectorBytes;
    const data = { mark: MARK.data, bytes: bytes.subarray(offset, offset + sectorBytes), isGood: true };
    return { track, side, sector, sizeCode, sizeBytes: sectorBytes, data };
  };
  const trackAt = (cylinder: number, head: number): ImageTrack => ({
    cylinder,
    head,
    encoding,
    bitsPerSecond,
    sectors: range(1, sectors).map((sector) => sectorAt(cylinder, head, sector)),
  });
  return {
    tracks: range(0, tracks * heads - 1).map((i) => trackAt(Math.floor(i / heads), i % heads)),
    warnings: [],
  };
}

/** Of sectors with one number, that whose ID suits the place, and then that which was read best. */
function chooseTwin(twins: readonly ImageSector[], grid: TrackGrid): ImageSector | undefined {
  return maxBy(
    twins,
    ({ track, sizeBytes, data }) =>
      8 * Number(track === grid.cylinder) +
      4 * Number(sizeBytes === grid.sectorBytes) +
      (data ? 1 + Number(data.isGood) : 0),
  );
}

function holeOf(sector: ImageSector | undefined, sectorBytes: number): string | undefined {
  if (!sector) return "not seen, filled with zeros";
  const fault = faultOf(sector);
  if (fault) return `${fault}, ${sector.data ? "with the best bytes kept in place" : "filled with zeros"}`;
  return sector.sizeBytes > sectorBytes ? `too long, cut to ${sectorBytes} bytes` : undefined;
}

export function writeImg(tracks: readonly ImageTrack[]): { bytes: Uint8Array; warnings: string[] } {
  const { grids, description, isStandard } = geometryOf(tracks);
  const bytes = new Uint8Array(sum(grids.map(({ sectors, sectorBytes }) => sectors * sectorBytes)));
  const hasSides = grids.some(({ head }) => head > 0);
  const [holes, losses] = [new Listing(hasSides), new Listing(hasSides)];
  let offset = 0;
  for (const grid of grids) {
    const { firstSector, sectorBytes } = grid;
    const all =
      tracks.find(({ cylinder, head }) => cylinder === grid.cylinder && head === grid.head)?.sectors ?? [];
    const numbers = range(firstSector, firstSector + grid.sectors - 1);
    for (const { sector } of all)
      if (!numbers.includes(sector)) losses.add("outside the numbering, left out", grid, sector);
    for (const number of numbers) {
      const twins = all.filter(({ sector }) => sector === number);
      const chosen = chooseTwin(twins, grid);
      const hole = holeOf(chosen, sectorBytes);
      if (hole) holes.add(hole, grid, number);
      if (twins.length > 1) losses.add("with a twin of the same number, which is left out", grid, number);
      if (chosen?.data) {
        bytes.set(chosen.data.bytes.subarray(0, sectorBytes), offset);
        if (chosen.sizeBytes < sectorBytes) losses.add("short, padded with zeros", grid, number);
        if (chosen.data.mark !== MARK.data)
          losses.add("with a deleted or other mark, which a .img cannot show", grid, number);
        if (chosen.track !== grid.cylinder)
          losses.add("with another track in the ID, placed where found", grid, number);
      }
      offset += sectorBytes;
    }
  }
  const summary =
    holes.count > 0 ? `it has ${plural(holes.count, "hole")}, which a .img cannot mark. Its` : "its";
  const heading =
    holes.count > 0 || !isStandard ? [`${summary} geometry is taken to be ${description}.`] : [];
  return { bytes, warnings: [...heading, ...holes.lines(), ...losses.lines()] };
}
