/* Inflates the members of a ZIP archive on the thread pool, ahead of their use. */
import { Readable } from "node:stream";
import { promisify } from "node:util";
import { createGunzip, gunzip } from "node:zlib";
import type yauzl from "yauzl";
import { concat, viewOf } from "../formats/bytes.js";
import type { Chunks } from "../formats/source.js";
import { InputError } from "../signal/errors.js";
import { chunksOf, copies, type ByteStore } from "./byte-store.js";

/** Members up to this size are inflated whole, ahead of their use. sigrok's are 4 MiB. */
const WHOLE_MEMBER_BYTES = 16 << 20;
const MEMBERS_AHEAD = { inflated: 3, read: 8 };
const STREAM_CHUNK_BYTES = 1 << 20;
const LOCAL_HEADER_BYTES = 30;
/** Room for the name and extra fields of a local header, so that one read gets a member. */
const USUAL_NAME_BYTES = 256;
const METHOD = { stored: 0, deflated: 8 };
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0);
const STORED_BLOCK_BYTES = 0xffff;
const LAST_BLOCK = Uint8Array.of(1, 0, 0, 0xff, 0xff);

/** The little that is kept of an entry, since an archive may have very many. */
export type Member = Pick<
  yauzl.Entry,
  | "fileName"
  | "compressionMethod"
  | "compressedSize"
  | "uncompressedSize"
  | "crc32"
  | "relativeOffsetOfLocalHeader"
> & { isEncrypted: boolean };

/** Reads the local header and so many bytes after it. Gives the offset of the data, and as much of it as was read. */
async function readStart(store: ByteStore, entry: Member, moreBytes: number): Promise<[number, Uint8Array]> {
  const isReadable = Object.values(METHOD).includes(entry.compressionMethod) && !entry.isEncrypted;
  if (!isReadable) throw new InputError("the archive is encrypted or oddly packed. Save the capture again.");
  const bytes = await store.read(
    entry.relativeOffsetOfLocalHeader,
    new Uint8Array(LOCAL_HEADER_BYTES + moreBytes),
  );
  const headerBytes =
    LOCAL_HEADER_BYTES + viewOf(bytes).getUint16(26, true) + viewOf(bytes).getUint16(28, true);
  return [
    entry.relativeOffsetOfLocalHeader + headerBytes,
    bytes.subarray(headerBytes, headerBytes + entry.compressedSize),
  ];
}

/** Dressed as gzip, a member has its CRC-32 and its length checked by zlib, off the main thread. */
function gzipTrailer(entry: Member): Uint8Array {
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(entry.crc32, 0);
  trailer.writeUInt32LE(entry.uncompressedSize % 2 ** 32, 4);
  return trailer;
}

/** Deflate's own framing for unpacked bytes, so that stored members get the same check. */
function storedBlocks(bytes: Uint8Array): Uint8Array[] {
  const parts: Uint8Array[] = [];
  for (let at = 0; at < bytes.length; at += STORED_BLOCK_BYTES) {
    const block = bytes.subarray(at, at + STORED_BLOCK_BYTES);
    const { length } = block;
    parts.push(Uint8Array.of(0, length, length >> 8, ~length, ~length >> 8), block);
  }
  return parts;
}

async function readAsGzip(store: ByteStore, entry: Member): Promise<Uint8Array> {
  const [offset, start] = await readStart(store, entry, USUAL_NAME_BYTES + entry.compressedSize);
  const packed =
    start.length === entry.compressedSize
      ? start
      : await store.read(offset, new Uint8Array(entry.compressedSize));
  const blocks = entry.compressionMethod === METHOD.stored ? [...storedBlocks(packed), LAST_BLOCK] : [packed];
  return concat([GZIP_HEADER, ...blocks, gzipTrailer(entry)]);
}

async function inflateWhole(gzipped: Promise<Uint8Array>, entry: Member): Promise<Uint8Array> {
  const room = entry.uncompressedSize + 64;
  return promisify(gunzip)(await gzipped, { chunkSize: room, maxOutputLength: room });
}

async function* inflateStream(store: ByteStore, entry: Member): Chunks {
  const [offset] = await readStart(store, entry, 0);
  const packed = chunksOf(store, offset, offset + entry.compressedSize);
  async function* dressed(): Chunks {
    yield GZIP_HEADER;
    if (entry.compressionMethod === METHOD.stored) {
      for await (const chunk of packed) yield concat(storedBlocks(chunk));
      yield LAST_BLOCK;
    } else yield* copies(packed);
    yield gzipTrailer(entry);
  }
  const input = Readable.from(dressed(), { objectMode: false });
  const output = createGunzip({ chunkSize: STREAM_CHUNK_BYTES });
  input.on("error", (error) => output.destroy(error));
  let leftBytes = entry.uncompressedSize;
  for await (const chunk of input.pipe(output) as Chunks) {
    if ((leftBytes -= chunk.length) < 0) throw new Error("a member is longer than it says");
    yield chunk;
  }
}

/** Frees a member's memory for the next one. Left to the collector, each would get fresh memory, which is slow. */
function release({ buffer, length }: Uint8Array): void {
  // Smaller ones may share their buffer.
  if (length < STREAM_CHUNK_BYTES) return;
  const { port1 } = new MessageChannel();
  port1.close();
  port1.postMessage(undefined, [buffer as ArrayBuffer]);
}

/** Starts the work for the members from `first` on, as far as it is not under way. */
function lookAhead(
  started: Map<number, Promise<Uint8Array>>,
  first: number,
  count: number,
  start: (place: number) => Promise<Uint8Array> | undefined,
): void {
  started.delete(first - 1);
  for (let place = first; place < first + count; place++) {
    const work = started.has(place) ? undefined : start(place);
    // A failure is reported when its member's turn comes.
    work?.catch(() => undefined);
    if (work) started.set(place, work);
  }
}

export async function* inflateAll(store: ByteStore, entries: readonly Member[]): Chunks {
  const [packed, inflated] = [0, 1].map(() => new Map<number, Promise<Uint8Array>>());
  const isSmall = (entry?: Member): boolean =>
    entry !== undefined && Math.max(entry.compressedSize, entry.uncompressedSize) <= WHOLE_MEMBER_BYTES;
  const read = (place: number): Promise<Uint8Array> | undefined =>
    isSmall(entries[place]) ? readAsGzip(store, entries[place]) : undefined;
  lookAhead(packed, 0, MEMBERS_AHEAD.read, read);
  for (let i = 0; i < entries.length; i++) {
    lookAhead(inflated, i, MEMBERS_AHEAD.inflated, (place) => {
      const gzipped = packed.get(place);
      return gzipped && inflateWhole(gzipped, entries[place]);
    });
    // Each member needs this thread for a moment now and then. Reading comes after, or it would split the released memory.
    await new Promise(setImmediate);
    lookAhead(packed, i + 1, MEMBERS_AHEAD.read, read);
    const bytes = await inflated.get(i);
    if (bytes) {
      yield bytes;
      release(bytes);
    } else yield* inflateStream(store, entries[i]);
  }
}
