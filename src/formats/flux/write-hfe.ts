import { halfCellNsAt } from "../../disk/encoding.js";
import type { FluxImage } from "../../disk/image.js";
import { InputError } from "../../signal/errors.js";
import { range } from "../../signal/statistics.js";
import { viewOf } from "../bytes.js";
import { encodeText } from "../text.js";
import { HFE, hfeOffset } from "./hfe.js";

type Track = FluxImage["tracks"][number];

const ENCODING_CODES = { mfm: 0, fm: 2 };
const SHUGART_INTERFACE = 7;
/** Evenly spaced pulses, which hold no mark. */
const BLANK_BYTE = 0x88;
/** The table takes one block. */
const MOST_CYLINDERS = HFE.blockBytes / 4;

/** FM is doubled, so that it shares a rate with the MFM of the same drive. */
function statedRate({ encoding, bitsPerSecond }: Track): number {
  return encoding === "fm" ? 2 * bitsPerSecond : bitsPerSecond;
}

/** Each interval is rounded to whole half cells, which takes out jitter and an error of speed. */
function bitsOf({ fluxNs, bitsPerSecond }: Track, turnNs: number, bitNs: number): Uint8Array {
  const halfCellNs = halfCellNsAt(bitsPerSecond);
  const places = new Int32Array(fluxNs.length);
  let [cells, latestNs] = [0, -halfCellNs / 2];
  fluxNs.forEach((atNs, i) => {
    const run = Math.max(i === 0 ? 1 : 0, Math.round((atNs - latestNs) / halfCellNs));
    if (run > 0) [cells, latestNs] = [cells + run, atNs];
    places[i] = Math.round((cells * halfCellNs) / bitNs) - 1;
  });
  const restNs = turnNs - latestNs - halfCellNs / 2;
  const bitCount = Math.max(places[places.length - 1] + 1, Math.round((cells * halfCellNs + restNs) / bitNs));
  const bytes = new Uint8Array(Math.ceil(bitCount / 8));
  for (const place of places) bytes[place >> 3] |= 1 << (place & 7);
  return bytes;
}

export function encodeHfe({ turnNs, tracks }: FluxImage): Uint8Array[] {
  const recorded = tracks.filter(({ fluxNs }) => fluxNs.length > 0);
  if (recorded.length === 0) throw new InputError("the disk holds no flux to write. Format a track first.");
  const cylinders = Math.max(...tracks.map(({ cylinder }) => cylinder)) + 1;
  if (cylinders > MOST_CYLINDERS) {
    throw new InputError(
      `HFE holds cylinders up to ${MOST_CYLINDERS - 1}, not ${cylinders - 1}. Write .imd instead.`,
    );
  }
  const rate = Math.max(...recorded.map(statedRate));
  const bitNs = halfCellNsAt(rate);
  const header = new Uint8Array(2 * HFE.blockBytes).fill(0xff);
  const view = viewOf(header);
  const encoding = recorded.every((track) => track.encoding === "fm") ? "fm" : "mfm";
  const sideCount = recorded.some(({ head }) => head > 0) ? 2 : 1;
  header.set([...encodeText(HFE.magic), 0, cylinders, sideCount, ENCODING_CODES[encoding]]);
  view.setUint16(12, Math.round(rate / 1000), true);
  header.set([0, 0, SHUGART_INTERFACE, 1, 1, 0], 14);

  let block = header.length / HFE.blockBytes;
  const bodies = range(0, cylinders - 1).map((cylinder) => {
    const sides = [0, 1].map((head) => {
      const track = recorded.find((each) => each.cylinder === cylinder && each.head === head);
      return track ? bitsOf(track, turnNs, bitNs) : new Uint8Array();
    });
    const sideBytes = Math.max(...sides.map(({ length }) => length)) || Math.ceil(turnNs / bitNs / 8);
    if (2 * sideBytes > 0xffff)
      throw new InputError(`cylinder ${cylinder} has more cells than HFE can hold. Write .scp instead.`);
    const body = new Uint8Array(Math.ceil(sideBytes / HFE.halfBlockBytes) * HFE.blockBytes).fill(BLANK_BYTE);
    sides.forEach((bytes, head) => bytes.forEach((byte, i) => (body[hfeOffset(head, i)] = byte)));
    view.setUint16(HFE.blockBytes + 4 * cylinder, block, true);
    view.setUint16(HFE.blockBytes + 4 * cylinder + 2, 2 * sideBytes, true);
    block += body.length / HFE.blockBytes;
    return body;
  });
  return [header, ...bodies];
}
