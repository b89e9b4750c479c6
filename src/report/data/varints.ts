/* Whole numbers from 0 to 2^53, seven bits a byte, the lowest first. */

const MORE = 0x80;
const MOST_BYTES = 8;

export function packVarints(values: ArrayLike<number>): Uint8Array {
  const bytes = new Uint8Array(values.length * MOST_BYTES);
  let length = 0;
  for (let i = 0; i < values.length; i++) {
    let value = values[i];
    // Shifts would cut it to 32 bits, which last only 4 s in nanoseconds.
    for (; value >= MORE; value = Math.floor(value / MORE)) bytes[length++] = MORE + (value % MORE);
    bytes[length++] = value;
  }
  return bytes.subarray(0, length);
}

function isAllShort(bytes: Uint8Array): boolean {
  let bits = 0;
  for (let i = 0; i < bytes.length; i++) bits |= bytes[i];
  return bits < MORE;
}

export function unpackVarints(bytes: Uint8Array): Float64Array {
  // The largest block, the summary of intervals, holds only small numbers, and a plain copy is much the faster.
  if (isAllShort(bytes)) return new Float64Array(bytes);
  const values = new Float64Array(bytes.length);
  let count = 0;
  for (let i = 0, weight = 1; i < bytes.length; i++) {
    values[count] += (bytes[i] & (MORE - 1)) * weight;
    weight *= MORE;
    if (bytes[i] >= MORE) continue;
    count++;
    weight = 1;
  }
  return values.subarray(0, count);
}
