import { readTraceFrom } from "../formats/read.js";
import type { ReadSettings, Source } from "../formats/source.js";
import type { Trace } from "../signal/trace.js";
import { chunksOf, fileStore, memoryStore, type ByteStore } from "./byte-store.js";
import { explain } from "./system-errors.js";
import type { Progress } from "./zip.js";

function sourceOf(name: string, store: ByteStore, onProgress?: Progress): Source {
  return {
    name,
    async *chunks() {
      let doneBytes = 0;
      for await (const chunk of chunksOf(store)) {
        yield chunk;
        onProgress?.((doneBytes += chunk.length) / store.sizeBytes);
      }
    },
    openArchive: async () => (await import("./zip.js")).openZip(store, onProgress),
  };
}

export async function readInput(
  input: string | Uint8Array,
  settings: ReadSettings,
  onProgress?: Progress,
): Promise<Trace> {
  const name = typeof input === "string" ? input : "capture";
  let store: ByteStore | undefined;
  try {
    store = typeof input === "string" ? await fileStore(input) : memoryStore(input);
    return await readTraceFrom(sourceOf(name, store, onProgress), settings);
  } catch (error) {
    throw explain(name, error);
  } finally {
    await store?.close();
  }
}
