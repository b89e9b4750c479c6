import type { EdgeBudget } from "./limits.js";
import { SampledEdges } from "./sampled-edges.js";
import type { Channel, Level } from "./trace.js";

export interface Probe {
  name: string;
  /** Its place in a sample, counted from bit 0 of the first byte. */
  bit: number;
}

/** How many bits of each byte value are 1. */
export const SET_BITS = new Uint8Array(256);
for (let byte = 1; byte < 256; byte++) SET_BITS[byte] = SET_BITS[byte >> 1] + (byte & 1);

const WORD_BYTES = 4;

export function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}

/** A little-endian word that holds this sample over and over. */
function asWord(sample: ArrayLike<number>): number {
  return [0, 1, 2, 3].reduce((word, byte) => word | (sample[byte % sample.length] << (8 * byte)), 0);
}

/** The first place from `from` on that holds another word. Four tests a round take half the time of one. */
function skipEqual(words: Int32Array, from: number, word: number): number {
  let i = from;
  for (const end = words.length - 3; i < end; i++) {
    if (words[i] !== word || words[++i] !== word || words[++i] !== word || words[++i] !== word) return i;
  }
  while (i < words.length && words[i] === word) i++;
  return i;
}

/** Turns a stream of packed samples into edges. The stream may be split anywhere. */
export class SampleScanner {
  private readonly edgesByBit: SampledEdges[] = [];
  private readonly masks: Uint8Array;
  private readonly first: Uint8Array;
  private readonly latest: Uint8Array;
  private bytesSeen = 0;

  constructor(
    private readonly probes: readonly Probe[],
    private readonly sampleBytes: number,
    periodNs: number,
    budget: EdgeBudget,
  ) {
    this.masks = new Uint8Array(sampleBytes);
    this.first = new Uint8Array(sampleBytes);
    this.latest = new Uint8Array(sampleBytes);
    for (const { bit } of probes) {
      this.edgesByBit[bit] = new SampledEdges(periodNs, budget);
      this.masks[bit >> 3] |= 1 << (bit & 7);
    }
  }

  get sampleCount(): number {
    return Math.floor(this.bytesSeen / this.sampleBytes);
  }

  push(bytes: Uint8Array): void {
    const { sampleBytes, bytesSeen } = this;
    // Words begin after the first sample, at a place that suits both the memory and the samples.
    const head = WORD_BYTES + (-bytes.byteOffset & (WORD_BYTES - 1));
    const fitsWords = WORD_BYTES % sampleBytes === 0 && (bytesSeen + head) % sampleBytes === 0;
    const wordCount = fitsWords ? Math.max(0, Math.floor((bytes.length - head) / WORD_BYTES)) : 0;
    this.takeBytes(bytes.subarray(0, head));
    if (wordCount > 0) this.takeWords(new Int32Array(bytes.buffer, bytes.byteOffset + head, wordCount));
    this.takeBytes(bytes.subarray(head + wordCount * WORD_BYTES));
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
    return this.probes.map(({ name, bit }) =>
      this.edgesByBit[bit].finish(name, ((this.first[bit >> 3] >> (bit & 7)) & 1) as Level),
    );
  }

  private takeBytes(bytes: Uint8Array): void {
    const { sampleBytes, latest, masks } = this;
    let sample = this.sampleCount;
    for (let i = 0, lane = (this.bytesSeen % sampleBytes) | 0; i < bytes.length; i++) {
      if (sample === 0) this.first[lane] = latest[lane] = bytes[i];
      for (let changed = (bytes[i] ^ latest[lane]) & masks[lane]; changed !== 0; changed &= changed - 1) {
        this.edgesByBit[8 * lane + lowestBit(changed)].push(sample);
      }
      latest[lane] = bytes[i];
      if (++lane < sampleBytes) continue;
      lane = 0;
      sample++;
    }
    this.bytesSeen += bytes.length;
  }

  /** Each word holds whole samples, and most words repeat the latest sample throughout. */
  private takeWords(words: Int32Array): void {
    const { sampleBytes, edgesByBit, sampleCount } = this;
    const sampleBits = 8 * sampleBytes;
    const samplesPerWord = WORD_BYTES / sampleBytes;
    const bitsShift = lowestBit(sampleBits);
    const repeater = asWord([1, 0, 0, 0].slice(0, sampleBytes));
    const mask = asWord(this.masks);
    let idle = asWord(this.latest);
    for (let i = skipEqual(words, 0, idle); i < words.length; i = skipEqual(words, i + 1, idle)) {
      const word = words[i];
      // In two steps, since a shift by 32 would be none.
      const before = ((word << (sampleBits - 1)) << 1) | (idle >>> (32 - sampleBits));
      for (let changed = (word ^ before) & mask; changed !== 0; changed &= changed - 1) {
        const bit = lowestBit(changed);
        edgesByBit[bit & (sampleBits - 1)].push(sampleCount + i * samplesPerWord + (bit >> bitsShift));
      }
      idle = Math.imul(word >>> (32 - sampleBits), repeater);
    }
    this.latest.forEach((_, lane) => (this.latest[lane] = idle >> (8 * lane)));
    this.bytesSeen += words.byteLength;
  }
}
