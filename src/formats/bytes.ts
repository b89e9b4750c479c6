import { InputError } from "../signal/errors.js";
import { LIMITS } from "../signal/limits.js";
import type { Chunks, Source } from "./source.js";

export function concat(parts: readonly Uint8Array[]): Uint8Array {
  if (parts.length === 1) return parts[0];
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

/** Up to `count` bytes from the start. */
export async function readHead(chunks: Chunks, count: number): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    parts.push(new Uint8Array(chunk.subarray(0, count - length)));
    length += chunk.length;
    if (length >= count) break;
  }
  return concat(parts);
}

export async function readWhole(chunks: Chunks, maxBytes: number, what: string): Promise<Uint8Array> {
  const bytes = await readHead(chunks, maxBytes + 1);
  if (bytes.length <= maxBytes) return bytes;
  throw new InputError(`${what} is larger than ${maxBytes / 2 ** 20} MiB, the limit. Save less at a time.`);
}

/** For formats that must be held whole. */
export function readFile(source: Source): Promise<Uint8Array> {
  const fits = (source.sizeBytes ?? Infinity) <= LIMITS.wholeFileBytes;
  return fits && source.whole ? source.whole() : readWhole(source.chunks(), LIMITS.wholeFileBytes, "it");
}

export function startsWith(bytes: Uint8Array, magic: string, offset: number = 0): boolean {
  return [...magic].every((letter, i) => bytes[offset + i] === letter.charCodeAt(0));
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
