/* Ways to hand bytes to the readers, and to look at what they return. */
import { readTraceFrom } from "../../src/formats/read.js";
import type { ReadSettings } from "../../src/formats/source.js";
import { encodeText } from "../../src/formats/text.js";
import type { Trace } from "../../src/signal/trace.js";

/** Reuses one buffer for all chunks, as reading a file does. */
export function readText(
  text: string | Uint8Array,
  settings: ReadSettings = {},
  chunkBytes = 4096,
): Promise<Trace> {
  const bytes = typeof text === "string" ? encodeText(text) : text;
  async function* chunks() {
    const buffer = new Uint8Array(chunkBytes);
    for (let at = 0; at < bytes.length; at += chunkBytes) {
      const part = bytes.subarray(at, at + chunkBytes);
      buffer.fill(0).set(part);
      yield buffer.subarray(0, part.length);
    }
  }
  const openArchive = () => Promise.reject(new Error("text is no archive"));
  return readTraceFrom("a.txt", [{ name: "a.txt", chunks, openArchive }], settings);
}

/** Each channel as "name=first level", then its edges to the nearest ns. */
export function outline({ channels }: Trace): string[] {
  return channels.map(({ name, firstLevel, edgesNs }) =>
    [`${name}=${firstLevel}`, ...edgesNs.map(Math.round)].join(" "),
  );
}
