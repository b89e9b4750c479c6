/* Flux has no cable, so its tracks are laid end to end on two made-up lines. */
import type { FluxImage } from "../disk/image.js";
import { EdgeList } from "../signal/edge-list.js";
import { CABLE_NAMES } from "../signal/line.js";
import type { Trace } from "../signal/trace.js";

const PULSE_NS = 200;
/** Two turns show a sector that lies across the index. */
const TURNS = 2;

export function traceOfFlux(file: string, { turnNs, tracks }: FluxImage): Trace {
  const edges = new EdgeList();
  const fluxTracks = tracks.map(({ cylinder, head, fluxNs }, i) => {
    const startNs = i * TURNS * turnNs;
    for (let turn = 0; turn < TURNS; turn++) {
      for (const placeNs of fluxNs) {
        edges.push(startNs + turn * turnNs + placeNs);
        edges.push(startNs + turn * turnNs + placeNs + PULSE_NS);
      }
    }
    return { cylinder, head, startNs, endNs: startNs + TURNS * turnNs };
  });
  return {
    file,
    format: "flux",
    sampleRateHz: null,
    durationNs: tracks.length * TURNS * turnNs,
    channels: [{ name: CABLE_NAMES.readData, firstLevel: 1, edgesNs: edges.finish() }],
    fluxTracks,
    warnings: [],
  };
}
