/** The CRC of IBM 3740: polynomial 1021, preset FFFF, high bit first. */
export const CRC_PRESET = 0xffff;
export const CRC_BYTES = 2;
const POLYNOMIAL = 0x1021;

const TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 8;
  for (let bit = 0; bit < 8; bit++) crc = crc & 0x8000 ? (crc << 1) ^ POLYNOMIAL : crc << 1;
  return crc & 0xffff;
});

export function crcStep(crc: number, byte: number): number {
  return ((crc << 8) & 0xffff) ^ TABLE[(crc >> 8) ^ byte];
}

/** Over a field and its own CRC this gives 0. */
export function crcOf(bytes: ArrayLike<number>, preset: number = CRC_PRESET): number {
  let crc = preset;
  for (let i = 0; i < bytes.length; i++) crc = crcStep(crc, bytes[i]);
  return crc;
}
