import { decodeTraces } from "../decode/decode.js";
import type { ReadSettings } from "../formats/source.js";
import { groupIntoCaptures } from "../io/capture-files.js";
import { readInput } from "../io/read-trace.js";
import { InputError } from "../signal/errors.js";
import { explainShortage } from "../signal/limits.js";
import type { Trace } from "../signal/trace.js";
import { analyze } from "../timing/analyze.js";
import type { Analysis } from "../timing/model.js";
import { decodeSettings, readSettings, type DecodeOptions, type ReadOptions } from "./options.js";
import { warn, withProgress } from "./terminal.js";

export async function loadTraces(
  paths: readonly string[],
  options: ReadOptions,
  more: ReadSettings = {},
): Promise<Trace[]> {
  const traces: Trace[] = [];
  for (const files of await groupIntoCaptures(paths)) {
    const trace = await withProgress(`reading ${files[0]}`, (onProgress) =>
      readInput(files, { ...readSettings(options), ...more }, onProgress),
    );
    trace.warnings.forEach(warn);
    traces.push(trace);
  }
  return traces;
}

export async function loadAnalysis(paths: readonly string[], options: DecodeOptions): Promise<Analysis> {
  const traces = await loadTraces(paths, options);
  return withProgress("decoding", (onProgress) => {
    try {
      return analyze(decodeTraces(traces, decodeSettings(options), onProgress), options.drive);
    } catch (error) {
      const fault = explainShortage(error);
      if (fault === error || !(fault instanceof InputError)) throw error;
      throw new InputError(`${traces[0].file}: ${fault.message}`);
    }
  });
}
