/*
 * One side of a diskette. A place on a track is the time from the index hole at the nominal speed.
 * Left out: the width of the head, and the erase coils that trim a track.
 */
import { lowerBound } from "../signal/statistics.js";

const NO_FLUX = new Float64Array();

function copyShifted(fromNs: Float64Array, shiftNs: number, toNs: Float64Array): void {
  for (let i = 0; i < fromNs.length; i++) toNs[i] = fromNs[i] + shiftNs;
}

export class Medium {
  isProtected = false;

  /** `tracks` holds the places of the flux reversals, in order. A track that was never written has none. */
  constructor(
    readonly turnNs: number,
    private readonly tracks: Float64Array[] = [],
  ) {}

  fluxNs(track: number): Float64Array {
    return this.tracks[track] ?? NO_FLUX;
  }

  /** Replaces all between two places, which count on from turn to turn. Both ends are splices. */
  record(track: number, fromNs: number, toNs: number, reversalsNs: Float64Array): void {
    const { turnNs } = this;
    const startNs = Math.max(fromNs, toNs - turnNs);
    for (let turn = Math.floor(startNs / turnNs); turn * turnNs < toNs; turn++) {
      const indexNs = turn * turnNs;
      const [firstNs, lastNs] = [Math.max(startNs, indexNs), Math.min(toNs, indexNs + turnNs)];
      const written = reversalsNs.subarray(lowerBound(reversalsNs, firstNs), lowerBound(reversalsNs, lastNs));
      const old = this.fluxNs(track);
      const before = old.subarray(0, lowerBound(old, firstNs - indexNs));
      const after = old.subarray(lowerBound(old, lastNs - indexNs));
      const fluxNs = new Float64Array(before.length + written.length + after.length);
      fluxNs.set(before);
      copyShifted(written, -indexNs, fluxNs.subarray(before.length));
      fluxNs.set(after, before.length + written.length);
      this.tracks[track] = fluxNs;
    }
  }
}
