import { packedChannel, PIECE_EDGES, type Piece } from "./edges.js";
import type { EdgeBudget } from "./limits.js";
import type { Channel, Level } from "./trace.js";

const LONGEST_STEP = 0xffff;
const FIRST_BLOCK_EDGES = 64;
const LARGEST_BLOCK_EDGES = 64 * PIECE_EDGES;

class SampledPiece implements Piece {
  readonly firstNs: number;
  readonly count: number;

  /** Each step leads from one edge to the next. */
  constructor(
    private readonly firstSample: number,
    private readonly steps: Uint16Array,
    private readonly periodNs: number,
  ) {
    this.firstNs = firstSample * periodNs;
    this.count = steps.length + 1;
  }

  unpack(into: Float64Array): void {
    const { steps, periodNs, firstSample } = this;
    into[0] = this.firstNs;
    for (let i = 0, later = 0; i < steps.length; i++) {
      later += steps[i];
      into[i + 1] = (firstSample + later) * periodNs;
    }
  }
}

/** A growing list of edges that lie on samples, in two bytes each. */
export class SampledEdges {
  private readonly pieces: Piece[] = [];
  private steps = new Uint16Array(FIRST_BLOCK_EDGES);
  /** The open piece has the steps from `start` to `used`, and may grow to `end`. */
  private start = 0;
  private used = 0;
  private end = 0;
  private firstSample = NaN;
  private latestSample = NaN;

  constructor(
    private readonly periodNs: number,
    private readonly budget: EdgeBudget,
  ) {}

  push(sample: number): void {
    const step = sample - this.latestSample;
    this.latestSample = sample;
    if (this.used < this.end && step <= LONGEST_STEP) this.steps[this.used++] = step;
    else this.openPiece();
  }

  finish(name: string, firstLevel: Level): Channel {
    this.closePiece();
    return packedChannel(name, firstLevel, this.pieces);
  }

  private openPiece(): void {
    this.closePiece();
    if (this.used === this.steps.length) {
      this.steps = new Uint16Array(Math.min(2 * this.used, LARGEST_BLOCK_EDGES));
      this.used = 0;
    }
    this.firstSample = this.latestSample;
    this.start = this.used;
    this.end = Math.min(this.steps.length, this.used + PIECE_EDGES - 1);
  }

  private closePiece(): void {
    if (Number.isNaN(this.firstSample)) return;
    const piece = new SampledPiece(
      this.firstSample,
      this.steps.subarray(this.start, this.used),
      this.periodNs,
    );
    this.budget.spend(piece.count);
    this.pieces.push(piece);
  }
}
