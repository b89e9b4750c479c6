/* A channel's edges into blocks, and out again. */
import { lowerBound } from "../../signal/statistics.js";
import type { Channel, Level, Span } from "../../signal/trace.js";
import { SECOND, US } from "../../signal/units.js";
import type { BlockReader, BlockWriter } from "./blocks.js";
import type { EdgeBlock, PageChannel } from "./model.js";

/** Even, so that every block starts at the channel's first level. */
const BLOCK_EDGES = 16384;
/** Above any interval within a track, so that a track is one burst. */
const LEAST_BURST_GAP_NS = 64 * US;
const MOST_BURSTS = 20_000;
const OFF_GRID_NS = 0.5;

export interface Burst extends Span {
  levelAfter: Level;
}

/** A file may state a rate and still have times between its samples. */
function tickOf(edgesNs: Float64Array, sampleRateHz: number | null): number {
  if (sampleRateHz === null) return 1;
  const tickNs = SECOND / sampleRateHz;
  for (let i = 0; i < edgesNs.length; i++) {
    if (Math.abs(edgesNs[i] - Math.round(edgesNs[i] / tickNs) * tickNs) > OFF_GRID_NS) return 1;
  }
  return tickNs;
}

/** Pulses are alike and pauses are alike, so deflate does better with each kind in its own half. */
function slotOf(edge: number, count: number): number {
  return (edge >> 1) + (edge & 1) * Math.ceil(count / 2);
}

function packBlock(edgesNs: Float64Array, tickNs: number, writer: BlockWriter): EdgeBlock {
  const count = edgesNs.length;
  const deltas = new Float64Array(count);
  for (let i = 0, lastTick = 0; i < count; i++) {
    const tick = Math.round(edgesNs[i] / tickNs);
    deltas[slotOf(i, count)] = tick - lastTick;
    lastTick = tick;
  }
  return { block: writer.add(deltas), firstNs: Math.round(edgesNs[0] / tickNs) * tickNs, count };
}

function packBursts({ edgesNs, firstLevel }: Channel, writer: BlockWriter): PageChannel["bursts"] {
  for (let gapNs = LEAST_BURST_GAP_NS; ; gapNs *= 4) {
    const values: number[] = [];
    for (let i = 0, first = 0; i < edgesNs.length && values.length <= 3 * MOST_BURSTS; i++) {
      if (i + 1 < edgesNs.length && edgesNs[i + 1] - edgesNs[i] < gapNs) continue;
      values.push(Math.round(edgesNs[first]), Math.round(edgesNs[i]), firstLevel ^ ((i + 1) & 1));
      first = i + 1;
    }
    if (values.length <= 3 * MOST_BURSTS) return { gapNs, block: writer.add(values) };
  }
}

export function packChannel(channel: Channel, sampleRateHz: number | null, writer: BlockWriter): PageChannel {
  const { name, firstLevel, edgesNs } = channel;
  const tickNs = tickOf(edgesNs, sampleRateHz);
  const blocks: EdgeBlock[] = [];
  for (let i = 0; i < edgesNs.length; i += BLOCK_EDGES) {
    blocks.push(packBlock(edgesNs.subarray(i, i + BLOCK_EDGES), tickNs, writer));
  }
  return { name, firstLevel, tickNs, blocks, bursts: packBursts(channel, writer) };
}

export class PackedChannel {
  private readonly firstsNs: number[];

  constructor(
    readonly info: PageChannel,
    private readonly reader: BlockReader,
  ) {
    this.firstsNs = info.blocks.map(({ firstNs }) => firstNs);
  }

  /** How many edges `around` would give, without the work. */
  countAround(span: Span): number {
    return this.blocksAround(span).reduce((total, { count }) => total + count, 0);
  }

  /** The whole blocks that cover `span`, and at least an edge on either side where there is one. */
  around(span: Span): Channel {
    const edgesNs = new Float64Array(this.countAround(span));
    let filled = 0;
    for (const { block, count } of this.blocksAround(span)) {
      edgesNs.set(
        this.reader.read(block, (deltas) => this.unpack(deltas)),
        filled,
      );
      filled += count;
    }
    return { name: this.info.name, firstLevel: this.info.firstLevel, edgesNs };
  }

  bursts(): Burst[] {
    return this.reader.read(this.info.bursts.block, (values) =>
      Array.from({ length: values.length / 3 }, (_, i) => ({
        startNs: values[3 * i],
        endNs: values[3 * i + 1],
        levelAfter: values[3 * i + 2] as Level,
      })),
    );
  }

  private blocksAround({ startNs, endNs }: Span): EdgeBlock[] {
    const first = Math.max(0, lowerBound(this.firstsNs, startNs) - 1);
    return this.info.blocks.slice(first, lowerBound(this.firstsNs, endNs) + 1);
  }

  private unpack(deltas: Float64Array): Float64Array {
    const edgesNs = new Float64Array(deltas.length);
    for (let i = 0, tick = 0; i < deltas.length; i++) {
      tick += deltas[slotOf(i, deltas.length)];
      edgesNs[i] = tick * this.info.tickNs;
    }
    return edgesNs;
  }
}
