/* A raw sector image: the sectors in order, and nothing else. */
import { MARK } from "../disk/encoding.js";
import type { ImageSector, ImageTrack } from "../disk/image.js";
import type { DiskFormat } from "../disk/layout.js";
import { InputError } from "../signal/errors.js";
import { range } from "../signal/statistics.js";
import { grouped } from "../signal/units.js";

export function imgBytes({ tracks, sectors, sectorBytes }: DiskFormat): number {
  return tracks * sectors * sectorBytes;
}

export function readImg(bytes: Uint8Array, format: DiskFormat): ImageTrack[] {
  const { tracks, sectors, sectorBytes, encoding, bitsPerSecond } = format;
  if (bytes.length !== imgBytes(format)) {
    throw new InputError(
      `it has ${grouped(bytes.length)} bytes, but an image of this drive's disk has ${grouped(imgBytes(format))} ` +
        `(${tracks} × ${sectors} × ${sectorBytes}). Choose the drive with --drive, or give a whole image.`,
    );
  }
  const sectorAt = (track: number, sector: number): ImageSector => {
    const offset = (track * sectors + sector - 1) * sectorBytes;
    const data = { mark: MARK.data, bytes: bytes.subarray(offset, offset + sectorBytes), isGood: true };
    return { track, side: 0, sector, sizeBytes: sectorBytes, data };
  };
  return range(0, tracks - 1).map((cylinder) => ({
    cylinder,
    head: 0,
    encoding,
    bitsPerSecond,
    sectors: range(1, sectors).map((sector) => sectorAt(cylinder, sector)),
  }));
}

/** A sector that is not good is left as zeros, and counted. */
export function writeImg(
  image: readonly ImageTrack[],
  format: DiskFormat,
): { bytes: Uint8Array; holes: number } {
  const bytes = new Uint8Array(imgBytes(format));
  const filled = new Set<number>();
  for (const { cylinder, sectors } of image) {
    for (const { sector, data } of sectors) {
      if (!data?.isGood || cylinder >= format.tracks || sector < 1 || sector > format.sectors) continue;
      const offset = (cylinder * format.sectors + sector - 1) * format.sectorBytes;
      bytes.set(data.bytes.subarray(0, format.sectorBytes), offset);
      filled.add(offset);
    }
  }
  return { bytes, holes: format.tracks * format.sectors - filled.size };
}
