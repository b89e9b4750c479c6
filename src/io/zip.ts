/* ZIP archives: yauzl reads the directory, and zlib inflates members on the thread pool. */
import { Readable } from "node:stream";
import { promisify } from "node:util";
import { createGunzip, gunzip } from "node:zlib";
import yauzl from "yauzl";
import { concat, viewOf } from "../formats/bytes.js";
import { tooMuchInflated } from "../formats/refusals.js";
import type { Archive, Chunks } from "../formats/source.js";
import { InputError } from "../signal/errors.js";
import { explainShortage, LIMITS } from "../signal/limits.js";
import { sum } from "../signal/statistics.js";
import { grouped } from "../signal/units.js";
import { chunksOf, copies, type ByteStore } from "./byte-store.js";

/** Members up to this size are inflated whole, ahead of their use. sigrok's are 4 MiB. */
const WHOLE_MEMBER_BYTES = 16 << 20;
const MEMBERS_AHEAD = 3;
const STREAM_CHUNK_BYTES = 1 << 20;
const LOCAL_HEADER_BYTES = 30;
const METHOD = { stored: 0, deflated: 8 };
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0);
const STORED_BLOCK_BYTES = 0xffff;
const LAST_BLOCK = Uint8Array.of(1, 0, 0, 0xff, 0xff);

/** Is told how far the reading has got, from 0 to 1. */
export type Progress = (fraction: number) => void;

/** The little that is kept of an entry, since an archive may have very many. */
type Member = Pick<
  yauzl.Entry,
  | "fileName"
  | "compressionMethod"
  | "compressedSize"
  | "uncompressedSize"
  | "crc32"
  | "relativeOffsetOfLocalHeader"
> & { isEncrypted: boolean };

function memberOf(entry: yauzl.Entry): Member {
  return {
    fileName: entry.fileName,
    compressionMethod: entry.compressionMethod,
    compressedSize: entry.compressedSize,
    uncompressedSize: entry.uncompressedSize,
    crc32: entry.crc32,
    relativeOffsetOfLocalHeader: entry.relativeOffsetOfLocalHeader,
    isEncrypted: entry.isEncrypted(),
  };
}

class StoreReader extends yauzl.RandomAccessReader {
  constructor(private readonly store: ByteStore) {
    super();
  }

  override read(
    buffer: Buffer,
    offset: number,
    length: number,
    position: number,
    done: (error: Error | null, count?: number) => void,
  ): void {
    this.store
      .read(position, buffer.subarray(offset, offset + length))
      .then((part) => done(null, part.length), done);
  }
}

function damaged(error: unknown): InputError {
  const known = explainShortage(error);
  if (known instanceof InputError) return known;
  const detail = error instanceof Error ? error.message.split(/[.:]/)[0].toLowerCase() : "unreadable";
  return new InputError(`the ZIP archive is damaged or incomplete (${detail}). Copy or save it again.`);
}

function listEntries(store: ByteStore): Promise<Member[]> {
  return new Promise((resolve, reject) => {
    yauzl.fromRandomAccessReader(
      new StoreReader(store),
      store.sizeBytes,
      { autoClose: false },
      (error, zip) => {
        if (error) return reject(damaged(error));
        if (zip.entryCount > LIMITS.archiveMembers) {
          const limit = grouped(LIMITS.archiveMembers);
          return reject(
            new InputError(`it has more than ${limit} members, the limit. Capture less at a time.`),
          );
        }
        const entries: Member[] = [];
        zip.on("entry", (entry: yauzl.Entry) => entries.push(memberOf(entry)));
        zip.on("end", () => resolve(entries));
        zip.on("error", (fault) => reject(damaged(fault)));
      },
    );
  });
}

async function dataOffset(store: ByteStore, entry: Member): Promise<number> {
  const isReadable = Object.values(METHOD).includes(entry.compressionMethod) && !entry.isEncrypted;
  if (!isReadable) throw new InputError("the archive is encrypted or oddly packed. Save the capture again.");
  const header = viewOf(
    await store.read(entry.relativeOffsetOfLocalHeader, new Uint8Array(LOCAL_HEADER_BYTES)),
  );
  return (
    entry.relativeOffsetOfLocalHeader +
    LOCAL_HEADER_BYTES +
    header.getUint16(26, true) +
    header.getUint16(28, true)
  );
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

async function inflateWhole(store: ByteStore, entry: Member): Promise<Uint8Array> {
  const packed = await store.read(await dataOffset(store, entry), new Uint8Array(entry.compressedSize));
  const blocks = entry.compressionMethod === METHOD.stored ? [...storedBlocks(packed), LAST_BLOCK] : [packed];
  const room = entry.uncompressedSize + 64;
  return promisify(gunzip)(concat([GZIP_HEADER, ...blocks, gzipTrailer(entry)]), {
    chunkSize: room,
    maxOutputLength: room,
  });
}

async function* inflateStream(store: ByteStore, entry: Member): Chunks {
  const offset = await dataOffset(store, entry);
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

async function* inflateAll(store: ByteStore, entries: readonly Member[]): Chunks {
  const ahead = new Map<number, Promise<Uint8Array>>();
  for (let i = 0; i < entries.length; i++) {
    for (let next = i; next < Math.min(entries.length, i + MEMBERS_AHEAD); next++) {
      const { compressedSize, uncompressedSize } = entries[next];
      if (ahead.has(next) || Math.max(compressedSize, uncompressedSize) > WHOLE_MEMBER_BYTES) continue;
      const member = inflateWhole(store, entries[next]);
      // A failure is reported when its member's turn comes.
      member.catch(() => undefined);
      ahead.set(next, member);
    }
    const whole = ahead.get(i);
    ahead.delete(i);
    if (whole) {
      const bytes = await whole;
      yield bytes;
      release(bytes);
    } else yield* inflateStream(store, entries[i]);
  }
}

export async function openZip(store: ByteStore, onProgress?: Progress): Promise<Archive> {
  const entries = await listEntries(store);
  const totalBytes = sum(entries.map((entry) => entry.uncompressedSize));
  if (totalBytes > LIMITS.inflatedBytes) throw tooMuchInflated();
  const byName = new Map(entries.map((entry) => [entry.fileName, entry]));
  let doneBytes = 0;
  return {
    memberNames: [...byName.keys()],
    sizeBytes: (names) => sum(names.map((name) => byName.get(name)?.uncompressedSize ?? 0)),
    async *chunks(names) {
      try {
        for await (const chunk of inflateAll(
          store,
          names.flatMap((name) => byName.get(name) ?? []),
        )) {
          yield chunk;
          onProgress?.(Math.min(1, (doneBytes += chunk.length) / totalBytes));
        }
      } catch (error) {
        throw damaged(error);
      }
    },
  };
}
