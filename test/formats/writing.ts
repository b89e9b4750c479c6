import type { Trace } from "../../src/signal/trace.js";

/** All channels start high. */
export function traceOf(durationNs: number, edgesByName: Record<string, number[]>): Trace {
  const channels = Object.entries(edgesByName).map(([name, edgesNs]) => ({
    name,
    firstLevel: 1 as const,
    edgesNs: Float64Array.from(edgesNs),
  }));
  return { file: "made", format: "made", sampleRateHz: null, durationNs, channels, warnings: [] };
}
