/* Traces as output files. */
import { encodeTrace } from "../formats/write/traces.js";
import { threadedGzip } from "../io/gzip.js";
import type { OutputFile } from "../io/write-files.js";
import { at } from "../signal/errors.js";
import type { Trace } from "../signal/trace.js";
import { extensionOf } from "./save-disk.js";
import { warn } from "./terminal.js";

/** For a trace that no analyzer made. */
export const USUAL_RATE_HZ = 24e6;

export function traceFile(path: string, trace: Trace, rateHz: number): OutputFile {
  const warnOf = (text: string): void => warn(`${path}: ${text}`);
  return {
    path,
    chunks: at(path, () => encodeTrace(trace, extensionOf(path), rateHz, threadedGzip, warnOf)),
  };
}
