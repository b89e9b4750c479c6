/* Scratches a sector, wherever a format has put it. */
import { dataOf, HALF_CELLS_PER_BYTE, halfCellNsAt, kindOfMark, markWords } from "../disk/encoding.js";
import { HalfCells } from "../disk/half-cells.js";
import { Conditioner, conditionerTimes } from "../hardware/conditioner.js";
import type { Drive } from "../hardware/drive.js";
import { InputError } from "../signal/errors.js";
import type { Random } from "../signal/random.js";

/** The start of the data, so that the shortest sector is hit too. No repair can guess so many, unless all bytes are alike. */
const SCRATCH_BYTES = 6;

function halfCellsOf({ medium, model }: Drive, track: number): HalfCells {
  const cells = new HalfCells();
  const conditioner = new Conditioner(conditionerTimes(model.format.bitsPerSecond), cells);
  for (const atNs of medium.fluxNs(track)) conditioner.pulse(atNs, atNs + model.readPulseNs);
  return cells;
}

/** The place of the first data byte. */
function findData(drive: Drive, track: number, sector: number): number | undefined {
  const cells = halfCellsOf(drive, track);
  const sectorByte = drive.model.format.idBytes === 2 ? 2 : 3;
  let isAfterItsId = false;
  for (let at = 0; at + (sectorByte + 1) * HALF_CELLS_PER_BYTE < cells.count; at++) {
    const word = cells.wordAt(at);
    const kind = kindOfMark(dataOf(word));
    if (!kind || word !== markWords("fm", dataOf(word))[0]) continue;
    if (kind === "data" && isAfterItsId) return cells.timesNs[at + HALF_CELLS_PER_BYTE];
    isAfterItsId = kind === "id" && dataOf(cells.wordAt(at + sectorByte * HALF_CELLS_PER_BYTE)) === sector;
  }
  return undefined;
}

export function spoil(drive: Drive, track: number, sector: number, random: Random): void {
  const fromNs = findData(drive, track, sector);
  if (fromNs === undefined) {
    throw new InputError(
      `the disk has no sector ${sector} on track ${track} to spoil. Format that track first.`,
    );
  }
  const halfCellNs = halfCellNsAt(drive.model.format.bitsPerSecond);
  const toNs = fromNs + SCRATCH_BYTES * HALF_CELLS_PER_BYTE * halfCellNs;
  const noiseNs: number[] = [];
  for (let atNs = fromNs; atNs < toNs; atNs += halfCellNs * (0.5 + 2 * random.uniform())) noiseNs.push(atNs);
  drive.medium.record(track, fromNs, toNs, Float64Array.from(noiseNs));
}
