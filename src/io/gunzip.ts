import { createGunzip } from "node:zlib";
import type { Chunks } from "../formats/source.js";
import { InputError } from "../signal/errors.js";
import { LIMITS } from "../signal/limits.js";
import { tooMuchInflated } from "../formats/refusals.js";
import { errorCode } from "./system-errors.js";

/** Deflate packs up to 1032 to 1, so a step yields 16 MiB at most. */
const STEP_BYTES = 1 << 14;
const CHUNK_BYTES = 1 << 18;

/** Feeds zlib step by step, since a piped stream drops what it has buffered when the input ends early. */
export async function* gunzipChunks(packed: Chunks, onCut: () => void): Chunks {
  const stream = createGunzip({ chunkSize: CHUNK_BYTES });
  const ready: Uint8Array[] = [];
  let fault: Error | undefined;
  let isOver = false;
  let wake = (): void => undefined;
  let inflatedBytes = 0;
  const stop = (error?: Error): void => {
    fault ??= error;
    isOver = true;
    wake();
  };
  stream.on("error", stop).on("end", stop);
  stream.on("data", (chunk: Uint8Array) => {
    ready.push(chunk);
    inflatedBytes += chunk.length;
  });
  /** Without bytes, it ends the input. */
  const step = (bytes?: Uint8Array): Promise<void> =>
    new Promise((resolve) => {
      wake = resolve;
      if (isOver) resolve();
      else if (bytes) stream.write(bytes, () => resolve());
      else stream.end();
    });

  try {
    for await (const chunk of packed) {
      for (let at = 0; at < chunk.length && !isOver; at += STEP_BYTES) {
        await step(chunk.subarray(at, at + STEP_BYTES));
        if (inflatedBytes > LIMITS.inflatedBytes) throw tooMuchInflated();
        yield* ready.splice(0);
      }
      if (isOver) break;
    }
    await step();
    if (fault && (errorCode(fault) !== "Z_BUF_ERROR" || inflatedBytes === 0)) {
      throw new InputError(`its gzip packing is damaged (${fault.message}). Copy or compress it again.`);
    }
    if (fault) onCut();
    yield* ready;
  } finally {
    stream.destroy();
  }
}
