/* Flux has no cable, so its tracks are laid end to end on two made-up lines: READ DATA and INDEX. */
import { InputError } from "../../signal/errors.js";
import type { EdgeBudget } from "../../signal/limits.js";
import { CABLE_NAMES } from "../../signal/line.js";
import type { FluxTrack } from "../../signal/trace.js";
import { MS, US } from "../../signal/units.js";
import type { Recording } from "../source.js";

const PULSE_NS = 200;
const INDEX_PULSE_NS = MS;
/** Keeps one track's last index pulse apart from the next one's first. */
const BETWEEN_TRACKS_NS = 2 * MS;
/** So that a pulse at either end is inside its track. */
const MARGIN_NS = 10 * US;

export class FluxLines {
  private readonly edgesNs: Float64Array;
  private edgeCount = 0;
  private readonly indexEdgesNs: number[] = [];
  private readonly tracks: FluxTrack[] = [];

  constructor(mostPulses: number, budget: EdgeBudget) {
    budget.spend(2 * mostPulses);
    this.edgesNs = new Float64Array(2 * mostPulses);
  }

  /** Times count from the start of the track, in rising order, and in units of `tickNs`. */
  addTrack(
    cylinder: number,
    head: number,
    tickNs: number,
    pulses: Float64Array,
    indexes: readonly number[],
  ): void {
    const startNs = (this.tracks.at(-1)?.endNs ?? -BETWEEN_TRACKS_NS) + BETWEEN_TRACKS_NS;
    const zeroNs = startNs + MARGIN_NS;
    this.addPulses(zeroNs, tickNs, pulses);
    for (const index of indexes) {
      const atNs = zeroNs + index * tickNs;
      if (atNs > (this.indexEdgesNs.at(-1) ?? 0)) this.indexEdgesNs.push(atNs, atNs + INDEX_PULSE_NS);
    }
    const endNs = zeroNs + Math.max(pulses.at(-1) ?? 0, indexes.at(-1) ?? 0) * tickNs + MARGIN_NS;
    this.tracks.push({ cylinder, head, startNs, endNs });
  }

  finish(format: string, sampleRateHz: number | null): Recording {
    const last = this.tracks.at(-1);
    if (!last) throw new InputError("it holds no track. Read the disk again.");
    return {
      format,
      sampleRateHz,
      durationNs: last.endNs + INDEX_PULSE_NS,
      channels: [
        { name: CABLE_NAMES.readData, firstLevel: 1, edgesNs: this.edgesNs.subarray(0, this.edgeCount) },
        { name: CABLE_NAMES.index, firstLevel: 1, edgesNs: Float64Array.from(this.indexEdgesNs) },
      ],
      fluxTracks: this.tracks,
    };
  }

  private addPulses(zeroNs: number, tickNs: number, pulses: Float64Array): void {
    const { edgesNs } = this;
    let count = this.edgeCount;
    let latestNs = zeroNs - MARGIN_NS;
    for (let i = 0; i < pulses.length; i++) {
      const atNs = zeroNs + pulses[i] * tickNs;
      if (atNs <= latestNs) continue;
      if (atNs <= latestNs + PULSE_NS) edgesNs[count - 1] = (latestNs + atNs) / 2;
      edgesNs[count++] = latestNs = atNs;
      edgesNs[count++] = atNs + PULSE_NS;
    }
    this.edgeCount = count;
  }
}
