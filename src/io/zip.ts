/* ZIP archives: yauzl reads the directory, and zlib inflates members on the thread pool. */
import { Readable } from "node:stream";
import { promisify } from "node:util";
import { createGunzip, gunzip } from "node:zlib";
import yauzl from "yauzl";
import { concat, viewOf } from "../formats/bytes.js";
import type { Archive, Chunks } from "../formats/source.js";
import { InputError } from "../signal/errors.js";
import { LIMITS } from "../signal/limits.js";
import { sum } from "../signal/statistics.js";
import { chunksOf, copies, type ByteStore } from "./byte-store.js";

/** Members up to this size are inflated whole, ahead of their use. sigrok's are 4 MiB. */
const WHOLE_MEMBER_BYTES = 16 << 20;
const MEMBERS_AHEAD = 3;
const STREAM_CHUNK_BYTES = 1 << 20;
const LOCAL_HEADER_BYTES = 30;
const METHOD = { stored: 0, deflated: 8 };
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0);

/** Is told how far the reading has got, from 0 to 1. */
export type Progress = (fraction: number) => void;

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
  if (error instanceof InputError) return error;
  const detail = error instanceof Error ? error.message.split(/[.:]/)[0].toLowerCase() : "unreadable";
  return new InputError(`the ZIP archive is damaged or incomplete (${detail}). Copy or save it again.`);
}

function listEntries(store: ByteStore): Promise<yauzl.Entry[]> {
  return new Promise((resolve, reject) => {
    yauzl.fromRandomAccessReader(
      new StoreReader(store),
      store.sizeBytes,
      { autoClose: false },
      (error, zip) => {
        if (error) return reject(damaged(error));
        const entries: yauzl.Entry[] = [];
        zip.on("entry", (entry: yauzl.Entry) => entries.push(entry));
        zip.on("end", () => resolve(entries));
        zip.on("error", (fault) => reject(damaged(fault)));
      },
    );
  });
}

async function dataOffset(store: ByteStore, entry: yauzl.Entry): Promise<number> {
  const isReadable = Object.values(METHOD).includes(entry.compressionMethod) && !entry.isEncrypted();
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
function gzipTrailer(entry: yauzl.Entry): Uint8Array {
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(entry.crc32, 0);
  trailer.writeUInt32LE(entry.uncompressedSize % 2 ** 32, 4);
  return trailer;
}

async function inflateWhole(store: ByteStore, entry: yauzl.Entry): Promise<Uint8Array> {
  const packed = await store.read(await dataOffset(store, entry), new Uint8Array(entry.compressedSize));
  if (entry.compressionMethod === METHOD.stored) return packed;
  const room = entry.uncompressedSize + 64;
  return promisify(gunzip)(concat([GZIP_HEADER, packed, gzipTrailer(entry)]), {
    chunkSize: room,
    maxOutputLength: room,
  });
}

async function* inflateStream(store: ByteStore, entry: yauzl.Entry): Chunks {
  const offset = await dataOffset(store, entry);
  const packed = chunksOf(store, offset, offset + entry.compressedSize);
  if (entry.compressionMethod === METHOD.stored) {
    yield* packed;
    return;
  }
  async function* dressed(): Chunks {
    yield GZIP_HEADER;
    yield* copies(packed);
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

async function* inflateAll(store: ByteStore, entries: readonly yauzl.Entry[]): Chunks {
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
    if (whole) yield await whole;
    else yield* inflateStream(store, entries[i]);
  }
}

export async function openZip(store: ByteStore, onProgress?: Progress): Promise<Archive> {
  const entries = await listEntries(store);
  const totalBytes = sum(entries.map((entry) => entry.uncompressedSize));
  if (totalBytes > LIMITS.inflatedBytes) {
    throw new InputError(
      `it inflates to more than ${LIMITS.inflatedBytes / 2 ** 30} GiB, the limit. Capture less at a time.`,
    );
  }
  const byName = new Map(entries.map((entry) => [entry.fileName, entry]));
  let doneBytes = 0;
  return {
    memberNames: [...byName.keys()],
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
