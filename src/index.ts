/* The library. All that is exported here is a promise to users, so it stays small. */
import { decodeTraces } from "./decode/decode.js";
import type { DecodeSettings } from "./decode/model.js";
import type { ReadSettings } from "./formats/source.js";
import { readInput } from "./io/read-trace.js";
import { decodeResult, type DecodeResult } from "./report/json.js";
import type { Trace } from "./signal/trace.js";

export { InputError } from "./signal/errors.js";
export type { DecodeResult, DecodeSettings, ReadSettings, Trace };

/** Reads a capture from a path or from its bytes. The format is recognised by content. */
export function readTrace(input: string | Uint8Array, settings: ReadSettings = {}): Promise<Trace> {
  return readInput(input, settings);
}

/** Gives what `flopscope decode --json` prints. Several traces are taken as reads of one disk. */
export function decode(traces: Trace | Trace[], settings: DecodeSettings = {}): DecodeResult {
  return decodeResult(decodeTraces([traces].flat(), settings));
}
