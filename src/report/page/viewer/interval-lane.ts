/* Intervals against time: a dot for each pulse on READ DATA, as high as the time since the one before. */
import { deadZoneEndNs } from "../../../hardware/conditioner.js";
import { pulsesIn, type Pulses } from "../../../signal/line.js";
import { lowerBound, range } from "../../../signal/statistics.js";
import { overlaps, type Span } from "../../../signal/trace.js";
import { formatDuration, US } from "../../../signal/units.js";
import type { BlockReader } from "../../data/blocks.js";
import type { PackedChannel } from "../../data/edges.js";
import { MOST_DRAWN_EDGES } from "../../data/intervals.js";
import type { IntervalMap, PageCapture } from "../../data/model.js";
import { faded } from "../palette.js";
import { nsPerPx, xOf, type Frame, type Lane } from "./lane.js";

const HEIGHT_PX = 92;
const MARGIN_PX = 4;
const ROWS = HEIGHT_PX - 2 * MARGIN_PX;
/** With fewer pulses than this to a pixel, each is a dot of its own. */
const MOST_DOTS_PER_PX = 5;
/** One stray interval must show beside thousands of sound ones. */
const OPACITY = { least: 140, perShade: 20 };

/** A cell for each pixel, by column. A shade is the number of binary digits in the count. */
type Shades = Uint8Array;

function shadesOfPulses(frame: Frame, pulses: Pulses, longestNs: number): Shades {
  const counts = new Uint32Array(frame.widthPx * ROWS);
  const pxPerNs = 1 / nsPerPx(frame);
  for (let i = 2; i < pulses.length; i += 2) {
    const column = Math.floor((pulses[i] - frame.view.startNs) * pxPerNs);
    const row = Math.min(ROWS - 1, Math.floor(((pulses[i] - pulses[i - 2]) / longestNs) * ROWS));
    if (column >= 0 && column < frame.widthPx) counts[column * ROWS + row]++;
  }
  const shades = new Uint8Array(counts.length);
  for (let i = 0; i < counts.length; i++) shades[i] = 32 - Math.clz32(counts[i]);
  return shades;
}

function shadesOfSummary(
  frame: Frame,
  summary: Required<IntervalMap>["summary"],
  blocks: BlockReader,
): Shades {
  const { columnNs, rows, block } = summary;
  const stored = blocks.read(block, (values) => new Uint8Array(values));
  const shades = new Uint8Array(frame.widthPx * ROWS);
  const columnAt = (xPx: number): number =>
    Math.floor((frame.view.startNs + xPx * nsPerPx(frame)) / columnNs);
  for (let xPx = 0; xPx < frame.widthPx; xPx++) {
    const first = columnAt(xPx);
    const end = Math.max(first + 1, columnAt(xPx + 1));
    for (let i = first * rows; i < Math.min(stored.length, end * rows); i++) {
      if (stored[i] === 0) continue;
      const cell = xPx * ROWS + Math.floor(((i % rows) * ROWS) / rows);
      shades[cell] = Math.max(shades[cell], stored[i]);
    }
  }
  return shades;
}

function drawShades({ context, palette, widthPx }: Frame, shades: Shades): void {
  const image = new ImageData(widthPx, ROWS);
  const colour = [1, 3, 5].map((at) => parseInt(palette.ink.slice(at, at + 2), 16));
  for (let i = 0; i < shades.length; i++) {
    if (shades[i] === 0) continue;
    const at = 4 * ((ROWS - 1 - (i % ROWS)) * widthPx + Math.floor(i / ROWS));
    image.data.set(colour, at);
    image.data[at + 3] = OPACITY.least + OPACITY.perShade * shades[i];
  }
  // Pixels put straight on the canvas would ignore its scale, and wipe out what is under them.
  const sheet = Object.assign(document.createElement("canvas"), { width: widthPx, height: ROWS });
  sheet.getContext("2d")?.putImageData(image, 0, 0);
  context.imageSmoothingEnabled = false;
  context.drawImage(sheet, 0, MARGIN_PX);
}

export function intervalLane(readData: PackedChannel, capture: PageCapture, blocks: BlockReader): Lane {
  const { longestNs, summary } = capture.intervals;
  const yOf = (intervalNs: number): number => MARGIN_PX + ROWS * (1 - Math.min(1, intervalNs / longestNs));
  const pulsesAround = ({ startNs, endNs }: Span): Pulses => {
    const span = { startNs: startNs - longestNs, endNs: endNs + longestNs };
    return pulsesIn({ channel: readData.around(span), activeLow: readData.info.activeLow ?? true }, span);
  };
  const stepNs = 2 ** Math.floor(Math.log2(longestNs / 2.5 / US)) * US;
  const scale = range(1, Math.ceil(longestNs / stepNs) - 1).map((i) => ({
    yPx: Math.round(yOf(i * stepNs)),
    label: formatDuration(i * stepNs),
  }));

  const drawDeadZones = (frame: Frame): void => {
    const { context, palette } = frame;
    for (const { startNs, endNs, times } of capture.conditioned) {
      const [fromPx, toPx] = [Math.max(0, xOf(frame, startNs)), xOf(frame, endNs)];
      const [topPx, bottomPx] = [yOf(deadZoneEndNs(times)), yOf(times.oneShotNs)];
      context.fillStyle = faded(palette.fault, 0.13);
      context.fillRect(fromPx, topPx, toPx - fromPx, bottomPx - topPx);
    }
    if (!capture.conditioned.some((span) => overlaps(span, frame.view))) return;
    context.fillRect(8, HEIGHT_PX - 14, 16, 8);
    context.fillStyle = palette.muted;
    context.textAlign = "left";
    context.fillText("dead zone", 28, HEIGHT_PX - 10);
  };
  const drawDots = (frame: Frame, pulses: Pulses): void => {
    const sizePx = pulses.length < frame.widthPx / 4 ? 4 : 2;
    frame.context.fillStyle = frame.palette.ink;
    for (let i = 2; i < pulses.length; i += 2) {
      const [xPx, yPx] = [xOf(frame, pulses[i]), yOf(pulses[i] - pulses[i - 2])];
      frame.context.fillRect(Math.round(xPx - sizePx / 2), Math.round(yPx - sizePx / 2), sizePx, sizePx);
    }
  };
  return {
    name: "Intervals",
    heightPx: HEIGHT_PX,
    scale,
    draw(frame) {
      frame.context.fillStyle = faded(frame.palette.rule, 0.6);
      for (const { yPx } of scale) frame.context.fillRect(0, yPx, frame.widthPx, 1);
      drawDeadZones(frame);
      if (summary && readData.countAround(frame.view) > MOST_DRAWN_EDGES) {
        return drawShades(frame, shadesOfSummary(frame, summary, blocks));
      }
      const pulses = pulsesAround(frame.view);
      if (pulses.length / 2 < MOST_DOTS_PER_PX * frame.widthPx) drawDots(frame, pulses);
      else drawShades(frame, shadesOfPulses(frame, pulses, longestNs));
    },
    describe(atNs) {
      const startsNs = pulsesAround({ startNs: atNs, endNs: atNs }).filter((_, i) => i % 2 === 0);
      const next = lowerBound(startsNs, atNs);
      if (next === 0 || next === startsNs.length) return undefined;
      return `${formatDuration(startsNs[next] - startsNs[next - 1])} from pulse to pulse`;
    },
  };
}
