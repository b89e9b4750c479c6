import { EdgeList } from "./edge-list.js";
import type { EdgeBudget } from "./limits.js";
import type { Channel, Level } from "./trace.js";

export interface Probe {
  name: string;
  /** Its place in a sample, counted from bit 0 of the first byte. */
  bit: number;
}

/** How many bits of each byte value are 1. */
export const SET_BITS = new Uint8Array(256);
for (let byte = 1; byte < 256; byte++) SET_BITS[byte] = SET_BITS[byte >> 1] + (byte & 1);

/** Turns a stream of packed samples into edges. The stream may be split anywhere. */
export class SampleScanner {
  private readonly edgesByBit: (EdgeList | undefined)[];
  private readonly masks: Uint8Array;
  private readonly first: Uint8Array;
  private readonly latest: Uint8Array;
  private bytesSeen = 0;

  constructor(
    private readonly probes: readonly Probe[],
    private readonly sampleBytes: number,
    private readonly periodNs: number,
    budget: EdgeBudget,
  ) {
    this.edgesByBit = Array.from({ length: sampleBytes * 8 }, () => undefined);
    this.masks = new Uint8Array(sampleBytes);
    this.first = new Uint8Array(sampleBytes);
    this.latest = new Uint8Array(sampleBytes);
    for (const { bit } of probes) {
      this.edgesByBit[bit] = new EdgeList(budget);
      this.masks[bit >> 3] |= 1 << (bit & 7);
    }
  }

  get sampleCount(): number {
    return Math.floor(this.bytesSeen / this.sampleBytes);
  }

  push(bytes: Uint8Array): void {
    const { sampleBytes } = this;
    const seam = Math.min(sampleBytes, bytes.length);
    for (let i = 0; i < seam; i++) this.take(bytes[i], this.bytesSeen + i);

    // Most samples repeat the one before, so compare four bytes at a time with those one sample back.
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const lastWord = bytes.length - 4;
    let i = seam;
    while (i <= lastWord) {
      const difference = view.getInt32(i, true) ^ view.getInt32(i - sampleBytes, true);
      if (difference === 0) {
        i += 4;
        continue;
      }
      i += (31 - Math.clz32(difference & -difference)) >> 3;
      this.take(bytes[i], this.bytesSeen + i);
      i++;
    }
    for (; i < bytes.length; i++) this.take(bytes[i], this.bytesSeen + i);
    this.bytesSeen += bytes.length;
  }

  /** Makes a function that counts edges from the stream's start, chunk by chunk, and keeps none. */
  counter(): (bytes: Uint8Array) => number {
    const { masks, sampleBytes } = this;
    const latest = this.first.slice();
    let lane = 0;
    return (bytes) => {
      let count = 0;
      for (let i = 0; i < bytes.length; i++) {
        count += SET_BITS[(bytes[i] ^ latest[lane]) & masks[lane]];
        latest[lane] = bytes[i];
        if (++lane === sampleBytes) lane = 0;
      }
      return count;
    };
  }

  finish(): Channel[] {
    return this.probes.map(({ name, bit }) => ({
      name,
      firstLevel: ((this.first[bit >> 3] >> (bit & 7)) & 1) as Level,
      edgesNs: this.edgesByBit[bit]?.finish() ?? new Float64Array(),
    }));
  }

  private take(byte: number, position: number): void {
    const sample = this.sampleBytes === 1 ? position : Math.floor(position / this.sampleBytes);
    const lane = (position - sample * this.sampleBytes) | 0;
    let changed = (byte ^ this.latest[lane]) & this.masks[lane];
    this.latest[lane] = byte;
    if (sample === 0) {
      this.first[lane] = byte;
      return;
    }
    while (changed !== 0) {
      const bit = 31 - Math.clz32(changed);
      this.edgesByBit[lane * 8 + bit]?.push(sample * this.periodNs);
      changed ^= 1 << bit;
    }
  }
}
