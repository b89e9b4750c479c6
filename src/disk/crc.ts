/** The CRC of IBM 3740: polynomial 1021, preset FFFF, high bit first. */
export const CRC_PRESET = 0xffff;
export const CRC_BYTES = 2;

export function crcStep(crc: number, byte: number): number {
  // Eight steps at once, for x^16 + x^12 + x^5 + 1.
  let quotient = (crc >> 8) ^ byte;
  quotient ^= quotient >> 4;
  return ((crc << 8) ^ (quotient << 12) ^ (quotient << 5) ^ quotient) & 0xffff;
}

/** Over a field and its own CRC this gives 0. */
export function crcOf(bytes: ArrayLike<number>, preset: number = CRC_PRESET): number {
  let crc = preset;
  for (let i = 0; i < bytes.length; i++) crc = crcStep(crc, bytes[i]);
  return crc;
}
