/* KryoFlux streams: a file for each side of each track, which only its name tells. */
import { InputError } from "../../signal/errors.js";
import { LIMITS } from "../../signal/limits.js";
import { lowerBound, sum } from "../../signal/statistics.js";
import { grouped, SECOND } from "../../signal/units.js";
import { readWhole, viewOf } from "../bytes.js";
import { baseName, type ReadContext, type Recording, type Source } from "../source.js";
import { batchesOf, FluxLines } from "./flux-lines.js";

const USUAL_CLOCK_HZ = 24_027_428.571_428_6;
const CODE = { lastHighByte: 0x07, lastPadding: 0x0a, overflow: 0x0b, word: 0x0c, block: 0x0d } as const;
const BLOCK = { position: 1, index: 2, streamEnd: 3, text: 4, fileEnd: 13 } as const;
const BLOCK_HEADER_BYTES = 4;
const NAME = /(\d\d)\.([01])\.raw(\.gz)?$/i;

interface Stream {
  clockHz: number;
  /** Ticks from the start. */
  pulses: Float64Array;
  indexes: number[];
  isWhole: boolean;
  /** The offset of the first block that states another position than the bytes before it give. */
  outOfStepAt: number | undefined;
}

export function isKryoFluxName(name: string): boolean {
  return NAME.test(name);
}

/** A stream has no magic number, but its writers begin with a block. */
export function isKryoFlux(head: Uint8Array, name: string): boolean {
  const isBlock = head[0] === CODE.block && head[1] >= BLOCK.position && head[1] <= BLOCK.text && head[3] < 4;
  return isBlock || isKryoFluxName(name);
}

class StreamParser {
  private clockHz = USUAL_CLOCK_HZ;
  private isWhole = false;
  private outOfStepAt: number | undefined;
  private readonly pulses: Float64Array;
  /** For each pulse, the stream position after its code. Positions leave the blocks out. */
  private readonly positions: Uint32Array;
  private count = 0;
  private readonly indexBlocks: { position: number; ticks: number }[] = [];

  constructor(private readonly bytes: Uint8Array) {
    this.pulses = new Float64Array(bytes.length);
    this.positions = new Uint32Array(bytes.length);
  }

  parse(): Stream {
    const { bytes } = this;
    let [at, blockBytes, nowTicks] = [0, 0, 0];
    while (at < bytes.length) {
      const code = bytes[at];
      if (code === CODE.block) {
        const length = this.takeBlock(at, at - blockBytes);
        at += length;
        blockBytes += length;
      } else if (code === CODE.overflow) {
        nowTicks += 0x10000;
        at++;
      } else if (code > CODE.lastHighByte && code <= CODE.lastPadding) at += code - CODE.lastHighByte;
      else {
        at += code > CODE.block ? 1 : code === CODE.word ? 3 : 2;
        if (at > bytes.length) break;
        this.pulses[this.count] = nowTicks += code > CODE.block ? code : (bytes[at - 2] << 8) | bytes[at - 1];
        this.positions[this.count++] = at - blockBytes;
      }
    }
    return {
      clockHz: this.clockHz,
      pulses: this.pulses.slice(0, this.count),
      indexes: this.indexes(),
      isWhole: this.isWhole,
      outOfStepAt: this.outOfStepAt,
    };
  }

  /** Returns its length. */
  private takeBlock(at: number, position: number): number {
    const { bytes } = this;
    const type = bytes[at + 1];
    this.isWhole ||= type === BLOCK.streamEnd || type === BLOCK.fileEnd;
    if (type === BLOCK.fileEnd || at + BLOCK_HEADER_BYTES > bytes.length) return bytes.length;
    const length = BLOCK_HEADER_BYTES + viewOf(bytes).getUint16(at + 2, true);
    const body = bytes.subarray(at + BLOCK_HEADER_BYTES, at + length);
    if (type === BLOCK.index && body.length >= 8) {
      this.indexBlocks.push({
        position: viewOf(body).getUint32(0, true),
        ticks: viewOf(body).getUint32(4, true),
      });
    } else if ((type === BLOCK.position || type === BLOCK.streamEnd) && body.length >= 4) {
      if (viewOf(body).getUint32(0, true) !== position) this.outOfStepAt ??= at;
    } else if (type === BLOCK.text) {
      const statedHz = Number(/\bsck=([\d.]+)/.exec(new TextDecoder().decode(body))?.[1]);
      if (statedHz >= 1e6 && statedHz <= 1e9) this.clockHz = statedHz;
    }
    return length;
  }

  /** An index block names the interval in which the index came, and how far into it. */
  private indexes(): number[] {
    const positions = this.positions.subarray(0, this.count);
    return this.indexBlocks
      .map(({ position, ticks }) => {
        const next = lowerBound(positions, position + 1);
        const fromTicks = next > 0 ? this.pulses[next - 1] : 0;
        return Math.min(fromTicks + ticks, next < this.count ? this.pulses[next] : fromTicks + this.clockHz);
      })
      .sort((a, b) => a - b);
  }
}

export async function readKryoFlux(sources: readonly Source[], context: ReadContext): Promise<Recording> {
  const sets = new Set(sources.map(({ name }) => baseName(name).replace(NAME, "")));
  if (sets.size > 1) {
    throw new InputError(`it holds the streams of ${sets.size} disks. Give each disk a folder of its own.`);
  }
  const tracks: (Stream & { cylinder: number; head: number })[] = [];
  for (const source of sources) {
    const name = baseName(source.name);
    const stream = new StreamParser(
      await readWhole(source.chunks(), LIMITS.wholeFileBytes / 16, name),
    ).parse();
    context.budget.spend(stream.pulses.length);
    const subject = sources.length > 1 ? name : "it";
    if (!stream.isWhole) context.warn(`${subject} is cut short. What came before is used.`);
    if (stream.outOfStepAt !== undefined) {
      context.warn(
        `${subject} has lost or gained bytes before byte ${grouped(stream.outOfStepAt)}, so its times are off from there on. Copy or read the track again.`,
      );
    }
    const [, cylinder = 0, head = 0] = NAME.exec(name) ?? [];
    tracks.push({ ...stream, cylinder: Number(cylinder), head: Number(head) });
  }
  const lines = new FluxLines(sum(tracks.map(({ pulses }) => pulses.length)), context.budget);
  for (const { cylinder, head, clockHz, pulses, indexes } of tracks.sort(
    (a, b) => a.cylinder - b.cylinder || a.head - b.head,
  )) {
    lines.addTrack(cylinder, head, SECOND / clockHz, batchesOf(pulses), indexes);
  }
  return lines.finish("kryoflux", tracks[0].clockHz);
}
