import type { Trace } from "../signal/trace.js";
import { findDwells, findSteps, findWrites } from "./bus.js";
import type { Capture, DecodeSettings, Decoding } from "./model.js";
import { LineReader } from "./read/line-reader.js";
import { assignRoles } from "./roles/assign.js";
import { assembleTracks } from "./sectors/tracks.js";
import { readVisits } from "./visits.js";

/** Is told the fraction of the work that is done. */
type Progress = (fraction: number) => void;

function readCapture(trace: Trace, settings: DecodeSettings, onProgress: Progress): Capture {
  const probed = { trace, assignments: assignRoles(trace, settings) };
  const writes = findWrites(probed);
  const capture: Capture = { ...probed, writes, steps: findSteps(probed, writes), visits: [] };
  const reader = new LineReader(settings);
  for (const dwell of findDwells(probed, capture.steps)) {
    capture.visits.push(...readVisits(dwell, capture, reader));
    onProgress(dwell.endNs / trace.durationNs);
  }
  return capture;
}

/** Several traces are taken as reads of one disk, in the order given. */
export function decodeTraces(
  traces: readonly Trace[],
  settings: DecodeSettings,
  onProgress?: Progress,
): Decoding {
  const captures = traces.map((trace, i) =>
    readCapture(trace, settings, (fraction) => onProgress?.((i + fraction) / traces.length)),
  );
  return { settings, captures, tracks: assembleTracks(captures) };
}
