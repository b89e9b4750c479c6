import { InputError } from "../signal/errors.js";
import { LIMITS } from "../signal/limits.js";
import { concat, readHead, startsWith } from "./bytes.js";
import type { Chunks, Source } from "./source.js";

export const LF = 0x0a;
export const CR = 0x0d;
const SNIFF_BYTES = 4096;

const utf8 = new TextDecoder("utf-8", { fatal: true });

/** Text that is no valid UTF-8 is taken as Windows-1252, which tools on Windows write. */
export function decodeText(bytes: Uint8Array): string {
  try {
    return utf8.decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

export function encodeText(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}

/** Without a byte-order mark, UTF-16 shows in the zero half of each ASCII character. */
function utf16Order(head: Uint8Array): string | undefined {
  const zeroAt = (first: number): boolean =>
    head.length >= 8 && [0, 2, 4, 6].every((i) => head[first + i] === 0);
  if (startsWith(head, "\xff\xfe") || (zeroAt(1) && !zeroAt(0))) return "utf-16le";
  if (startsWith(head, "\xfe\xff") || (zeroAt(0) && !zeroAt(1))) return "utf-16be";
  return undefined;
}

/** A whole text file, in whichever encoding an editor has saved it. */
export function decodeTextFile(bytes: Uint8Array): string {
  const order = utf16Order(bytes);
  return order ? new TextDecoder(order).decode(bytes) : decodeText(bytes);
}

async function* withoutMark(source: Source): Chunks {
  const head = await readHead(source.chunks(), 8);
  const order = utf16Order(head);
  const decoder = order && new TextDecoder(order);
  let skip = startsWith(head, "\xef\xbb\xbf") ? 3 : 0;
  for await (const chunk of source.chunks()) {
    yield decoder ? encodeText(decoder.decode(chunk, { stream: true })) : chunk.subarray(skip);
    skip = Math.max(0, skip - chunk.length);
  }
}

/** The file as ASCII-compatible bytes with no byte-order mark, whose lines end in LF or CR LF. */
export async function* textChunks(source: Source): Chunks {
  const head = await readHead(withoutMark(source), SNIFF_BYTES);
  const endsLinesInCr = head.subarray(0, -1).includes(CR) && !head.includes(LF);
  for await (const chunk of withoutMark(source)) {
    yield endsLinesInCr ? chunk.map((byte) => (byte === CR ? LF : byte)) : chunk;
  }
}

/** Blocks of whole lines. Only the last block may lack its line end. */
export async function* lineBlocks(chunks: Chunks, currentLine: () => number): Chunks {
  let carried: Uint8Array = new Uint8Array();
  for await (const chunk of chunks) {
    const firstEnd = chunk.indexOf(LF) + 1;
    carried = concat([carried, chunk.subarray(0, firstEnd || chunk.length)]);
    if (carried.length > LIMITS.lineBytes) {
      throw new InputError(
        `line ${currentLine()} is longer than 1 MiB, the limit. Export the capture again.`,
      );
    }
    if (firstEnd === 0) continue;
    yield carried;
    const lastEnd = chunk.lastIndexOf(LF) + 1;
    if (lastEnd > firstEnd) yield chunk.subarray(firstEnd, lastEnd);
    carried = new Uint8Array(chunk.subarray(lastEnd));
  }
  if (carried.length > 0) yield carried;
}
