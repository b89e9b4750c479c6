/* What the reader and the writer of ImageDisk files share. */
import type { ImageTrack } from "../../disk/image.js";

export const IMD_MAGIC = "IMD ";
export const END_OF_COMMENT = 0x1a;
export const LARGEST_IMD_SIZE_CODE = 6;

/** By mode. ImageDisk names the controller's setting, which for FM is twice the bit rate. */
export const MODES: readonly Pick<ImageTrack, "encoding" | "bitsPerSecond">[] = [
  { encoding: "fm", bitsPerSecond: 250_000 },
  { encoding: "fm", bitsPerSecond: 150_000 },
  { encoding: "fm", bitsPerSecond: 125_000 },
  { encoding: "mfm", bitsPerSecond: 500_000 },
  { encoding: "mfm", bitsPerSecond: 300_000 },
  { encoding: "mfm", bitsPerSecond: 250_000 },
];

/** In a track's head byte. */
export const HAS_MAP = { cylinders: 0x80, heads: 0x40 } as const;

/** A sector's record starts with 0 if it has no data, and else with 1 plus these. */
export const RECORD = { filled: 1, deleted: 2, bad: 4, largest: 8 } as const;

/** Lines of the comment, for what the format has no field for. The second goes on "TRACK/SIDE/PLACE BYTES". */
export const NOTE = {
  twoByteIds: "flopscope: two-byte IDs",
  shortSector: "flopscope: short sector",
} as const;
