/* Bytes as deflated base64, which holds nothing that HTML could take for markup. */
import { deflateSync, inflateSync } from "fflate";
import { packVarints, unpackVarints } from "./varints.js";

const CHARACTERS_PER_CALL = 8192;
const CACHED_BLOCKS = 256;

export function packBytes(bytes: Uint8Array): string {
  const deflated = deflateSync(bytes, { level: 6 });
  let binary = "";
  for (let i = 0; i < deflated.length; i += CHARACTERS_PER_CALL) {
    binary += String.fromCharCode(...deflated.subarray(i, i + CHARACTERS_PER_CALL));
  }
  return btoa(binary);
}

export function unpackBytes(text: string): Uint8Array {
  const binary = atob(text);
  const deflated = new Uint8Array(binary.length);
  for (let i = 0; i < binary.length; i++) deflated[i] = binary.charCodeAt(i);
  return inflateSync(deflated);
}

/** Collects blocks of whole numbers, a line of text each. */
export class BlockWriter {
  private readonly lines: string[] = [];
  private numbers = 0;

  /** `onAdded` is told how many numbers there are by now. */
  constructor(private readonly onAdded?: (numbers: number) => void) {}

  /** Gives the block's number. */
  add(values: ArrayLike<number>): number {
    this.numbers += values.length;
    this.onAdded?.(this.numbers);
    return this.lines.push(packBytes(packVarints(values))) - 1;
  }

  get text(): string {
    return this.lines.join("\n");
  }
}

export class BlockReader {
  private readonly lines: string[];
  private readonly cache = new Map<number, unknown>();

  constructor(text: string) {
    this.lines = text.split("\n");
  }

  /** What `parse` makes of a block is kept for a while, so each block must always get the same `parse`. */
  read<Parsed>(block: number, parse: (values: Float64Array) => Parsed): Parsed {
    const parsed = this.cache.get(block) ?? parse(unpackVarints(unpackBytes(this.lines[block])));
    this.cache.delete(block);
    this.cache.set(block, parsed);
    if (this.cache.size > CACHED_BLOCKS) this.cache.delete(this.cache.keys().next().value ?? block);
    return parsed as Parsed;
  }
}
