/* How far the pulses of a field lie from the clock that their neighbours keep. */
import type { Density } from "../../decode/model.js";
import type { Pulses } from "../../signal/line.js";
import { momentOf, samplePeriodNs, type Measurement, type Rule } from "../judge.js";
import { pulsesOf, soundFields } from "./samples.js";

/** On either side: enough to average out jitter, and few enough to follow the spindle. */
const NEIGHBOURS = 16;
/** The third worst pulse of a field counts. The very worst of thousands is chance, even on a sound disk. */
const RANK = 3;

interface Shift {
  atNs: number;
  shiftNs: number;
  /** FM's pulses are clock and data by turns; in MFM all count as clocks. */
  isClock: boolean;
}

/** One for the clock pulses and one for the data pulses. The first of `pulses` is a clock. */
function worstShifts(pulses: Pulses, { encoding, halfCellNs }: Density): Shift[] {
  const count = pulses.length / 2;
  const cells = new Int32Array(count);
  const offsetSumsNs = new Float64Array(count + 1);
  for (let i = 1; i < count; i++) {
    cells[i] = cells[i - 1] + Math.round((pulses[2 * i] - pulses[2 * i - 2]) / halfCellNs);
    offsetSumsNs[i + 1] = offsetSumsNs[i] + pulses[2 * i] - pulses[0] - cells[i] * halfCellNs;
  }
  const [clocks, data]: Shift[][] = [[], []];
  for (let i = NEIGHBOURS; i < count - NEIGHBOURS; i++) {
    const meanNs = (offsetSumsNs[i + NEIGHBOURS + 1] - offsetSumsNs[i - NEIGHBOURS]) / (2 * NEIGHBOURS + 1);
    const shiftNs = Math.abs(offsetSumsNs[i + 1] - offsetSumsNs[i] - meanNs);
    const isClock = encoding === "mfm" || cells[i] % 2 === 0;
    const worst = isClock ? clocks : data;
    if (worst.length === RANK && shiftNs <= worst[RANK - 1].shiftNs) continue;
    worst.push({ atNs: pulses[2 * i], shiftNs, isClock });
    worst.sort((a, b) => b.shiftNs - a.shiftNs).splice(RANK);
  }
  return [clocks, data].flatMap((worst) => worst.slice(RANK - 1));
}

export const bitShift: Rule = {
  id: "bit-shift",
  title: "Bit shift",
  unit: "ns",
  needs: ["readData"],
  idle: "No field was read, so there is no clock to measure against.",
  measure: ({ capture }, { decoding, limits }) =>
    soundFields(capture, decoding).flatMap((field) =>
      worstShifts(pulsesOf(capture, field), field).map(({ atNs, shiftNs, isClock }): Measurement => {
        const share = isClock ? limits.clockShift : limits.dataShift;
        const kind = field.encoding === "mfm" ? "pulses" : isClock ? "clock pulses" : "data pulses";
        return {
          value: shiftNs,
          limit: { ...share, most: (share.most ?? 0) * field.halfCellNs },
          slack: samplePeriodNs(capture),
          at: momentOf(capture, { startNs: atNs - field.halfCellNs, endNs: atNs + field.halfCellNs }),
          tell: (value, limit) =>
            `The worst ${kind} lie ${value} from their places; ${limits.name} allows ${limit}.`,
          cause: [
            "disk",
            "The recording is weak or worn. If other disks show it too, clean the head and check its alignment.",
          ],
        };
      }),
    ),
};
