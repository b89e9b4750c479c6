/* Small arrays that share a buffer. A disk has thousands of fields, and a buffer for each is slow to get and to collect. */
const SLAB_BYTES = 1 << 16;

let slab = new ArrayBuffer(0);
let usedBytes = 0;

/** The offset of so many unused bytes in the slab, on a multiple of four. */
function claim(sizeBytes: number): number {
  if (usedBytes + sizeBytes > slab.byteLength) {
    slab = new ArrayBuffer(Math.max(SLAB_BYTES, sizeBytes));
    usedBytes = 0;
  }
  const offset = usedBytes;
  usedBytes += (sizeBytes + 3) & ~3;
  return offset;
}

export function newBytes(count: number): Uint8Array {
  const offset = claim(count);
  return new Uint8Array(slab, offset, count);
}

export function newFloats(count: number): Float32Array {
  const offset = claim(4 * count);
  return new Float32Array(slab, offset, count);
}
