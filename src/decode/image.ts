import type { ImageSector, ImageTrack } from "../disk/image.js";
import { isGood, type Decoding, type Sector } from "./model.js";
import { nominalBitRate } from "./read/density.js";

function imageSector({ track, side, sector, sizeCode, sizeBytes, status, best }: Sector): ImageSector {
  const field = best?.pass.data;
  const data = field && { mark: field.mark, bytes: field.bytes, isGood: isGood(status) };
  return { track, side, sector, sizeCode, sizeBytes, data };
}

export function imageOf({ tracks }: Decoding): ImageTrack[] {
  return tracks.map(({ number, head, density, sectors }) => ({
    cylinder: number,
    head,
    encoding: density.encoding,
    bitsPerSecond: nominalBitRate(density),
    sectors: sectors.map(imageSector),
  }));
}
