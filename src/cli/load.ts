import { decodeTraces } from "../decode/decode.js";
import { readInput } from "../io/read-trace.js";
import type { Trace } from "../signal/trace.js";
import { analyze } from "../timing/analyze.js";
import type { Analysis } from "../timing/model.js";
import { decodeSettings, readSettings, type DecodeOptions, type ReadOptions } from "./options.js";
import { warn, withProgress } from "./terminal.js";

export async function loadTraces(paths: readonly string[], options: ReadOptions): Promise<Trace[]> {
  const traces: Trace[] = [];
  for (const path of paths) {
    const trace = await withProgress(`reading ${path}`, (onProgress) =>
      readInput(path, readSettings(options), onProgress),
    );
    trace.warnings.forEach(warn);
    traces.push(trace);
  }
  return traces;
}

export async function loadAnalysis(paths: readonly string[], options: DecodeOptions): Promise<Analysis> {
  const traces = await loadTraces(paths, options);
  return withProgress("decoding", (onProgress) =>
    analyze(decodeTraces(traces, decodeSettings(options), onProgress), options.drive),
  );
}
