/* HxC's HFE, version 1: a bit for each cell, with both sides of a cylinder in alternating half blocks. */
import { InputError } from "../../signal/errors.js";
import { readWhole, startsWith, viewOf } from "../bytes.js";
import type { ReadContext, Recording, Source } from "../source.js";
import { playCircles, type Circle } from "./flux-trace.js";

export const HFE = { magic: "HXCPICFE", blockBytes: 512, halfBlockBytes: 256 } as const;
/** The table's offsets reach no further. */
const MOST_BYTES = 64 << 20;

export function isHfe(head: Uint8Array): boolean {
  return startsWith(head, HFE.magic) || startsWith(head, "HXCHFEV3");
}

/** Where a side's byte lies, from the start of its cylinder. */
export function hfeOffset(head: number, byte: number): number {
  return byte + (Math.floor(byte / HFE.halfBlockBytes) + head) * HFE.halfBlockBytes;
}

function fluxOf(cylinder: Uint8Array, head: number, sideBytes: number, bitNs: number): Float64Array {
  const fluxNs = new Float64Array(8 * sideBytes);
  let count = 0;
  for (let byte = 0; byte < sideBytes; byte++) {
    const bits = cylinder[hfeOffset(head, byte)] ?? 0;
    for (let bit = 0; bit < 8; bit++) if (bits & (1 << bit)) fluxNs[count++] = (8 * byte + bit + 0.5) * bitNs;
  }
  return fluxNs.slice(0, count);
}

export async function readHfe(source: Source, context: ReadContext): Promise<Recording> {
  const bytes = await readWhole(source.chunks(), MOST_BYTES, "it");
  if (!startsWith(bytes, HFE.magic))
    throw new InputError("this is HFE version 3. Save it as version 1, or as SCP.");
  const view = viewOf(bytes);
  const kilobits = bytes.length >= HFE.blockBytes ? view.getUint16(12, true) : 0;
  if (kilobits === 0) throw new InputError("its header is cut short, or states no bit rate. Copy it again.");
  const bitNs = 1e6 / (2 * kilobits);
  const circles: Circle[] = [];
  for (let cylinder = 0; cylinder < bytes[9]; cylinder++) {
    const entry = view.getUint16(18, true) * HFE.blockBytes + 4 * cylinder;
    const start = entry + 4 <= bytes.length ? view.getUint16(entry, true) * HFE.blockBytes : Infinity;
    const sideBytes = start < bytes.length ? view.getUint16(entry + 2, true) >> 1 : 0;
    if (start + 2 * sideBytes > bytes.length) {
      context.warn(`it is cut short at cylinder ${cylinder}. What came before is used.`);
      break;
    }
    for (let head = 0; head < Math.min(2, bytes[10]); head++) {
      const fluxNs = fluxOf(bytes.subarray(start), head, sideBytes, bitNs);
      circles.push({ cylinder, head, turnNs: 8 * sideBytes * bitNs, fluxNs });
    }
  }
  return playCircles("hfe", circles, context.budget);
}
